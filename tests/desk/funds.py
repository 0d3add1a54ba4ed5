"""A small company whose February has one problem of each kind."""

import datetime
import math

from fundperf_pipeline.desk.accounts import add_account
from fundperf_pipeline.desk.roles import Role
from fundperf_pipeline.feeds.calendars import DEFAULT, business_days
from tests.company import Company
from tests.intake.steps import opened, take_in

AS_OF, CLOSING, EX_DATE = "2027-02-28", "2027-02-26", "2027-02-10"
HOSTILE = "=<script>alert(1)</script>/../'é\""
PASSWORD = "correct horse"
DAYS = [day for day in business_days(DEFAULT, 2025, 2027) if "2025-12-01" <= str(day) <= CLOSING]
EVENTS = "share_class,ex_date,type,amount\n"
NAMES = {"SLIP": "Slipped Bonds", "DIST": "Paying Equities", "ACC": "Growing Equities", "ODD": "Odd Equities"}


def prices(factor=lambda day: 1):
    """From 100, they rise by 0.01 % a day, and wobble by 0.1 %."""
    return {
        day: round(100 * 1.0001**n * (1 + 0.001 * math.sin(n * 2.1)) * factor(str(day)), 2)
        for n, day in enumerate(DAYS)
    }


def from_day(first, factor):
    return lambda day: factor if day >= first else 1


RIGHT_CLOSING = prices()[datetime.date.fromisoformat(CLOSING)]
FEBRUARY = 100 * (RIGHT_CLOSING / prices()[datetime.date(2027, 1, 29)] - 1)


def with_problems(folder):
    company = Company(folder)
    classes = {
        "SOUND": prices(),
        "SLIP": prices(from_day(CLOSING, 10)),
        "DOUBLED": prices(from_day("2027-01-20", 2)),
        # The distribution of DIST was not delivered.
        "DIST": prices(from_day(EX_DATE, 0.98)),
        "ACC": prices(),
        "ODD": prices(from_day("2027-02-17", 1.05)),
        "KEPT": prices(from_day("2027-01-12", 0.999)),
        "DROPPED": prices(),
        HOSTILE: prices(from_day("2027-02-03", 3)),
    }
    master = {"currency": "EUR", "standards": "bvi", "asset_class": "equity"}
    rows = [
        {"share_class": name, "name": NAMES.get(name, name), "fund": "F" if name in ("DIST", "ACC") else name}
        for name in classes
    ]
    owners = {"SOUND": "Zürich Fonds", HOSTILE: HOSTILE}
    company.send("share_classes", [row | master | {"company": owners.get(row["share_class"], "")} for row in rows])
    company.send(
        "nav", [{"share_class": n, "date": day, "nav": nav} for n, own in classes.items() for day, nav in own.items()]
    )
    company.levels("World", prices())
    company.send("benchmarks", [{"share_class": "DIST", "valid_from": "2025-01-01", "index": "World"}])
    events = company.root / "inbox" / "corporate_actions" / "events.csv"
    events.parent.mkdir(exist_ok=True)
    events.write_text(EVENTS + "KEPT,2027-01-12,income,0.1\nDROPPED,2027-01-13,income,0.1\n")
    with opened(company):
        take_in(company)
        events.write_text(EVENTS + "SOUND,2026-03-02,income,0.01\n")
        return company.run()


def with_accounts(company):
    """Each account is named for its role."""
    for role in Role:
        add_account(company.workspace, str(role), role, PASSWORD)
    return company


def finding_of(company, share_class):
    return company.query("from finding_details where share_class = ? order by severity, cause", share_class)[0][
        "finding"
    ]
