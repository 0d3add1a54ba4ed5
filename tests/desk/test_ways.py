"""Each way that a page offers resolves its item, and an entry changes nothing but what was typed."""

import datetime
from contextlib import contextmanager
from unittest.mock import patch

import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.desk import cases, turns
from fundperf_pipeline.desk.pages import runs
from fundperf_pipeline.desk.rendering import cell
from fundperf_pipeline.desk.rows import PREFIX, to_deliver, typed_row
from fundperf_pipeline.errors import UsageError
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.intake.by_hand import entry_of
from fundperf_pipeline.reading.preview import preview
from fundperf_pipeline.runs.summary import RunSummary
from fundperf_pipeline.settings.files import FileRule
from tests.company import empty_warehouse
from tests.desk.client import ALERT, Person, found_in, open_desk, shared_by_all_threads, text_of, ways_of
from tests.desk.funds import AS_OF, DAYS, EX_DATE, from_day, prices

DAY = datetime.date.fromisoformat(EX_DATE)
CORRECT, ELSEWHERE = "Correct the value", "Mend it elsewhere"


def with_one_of_each(company):
    masters = {name: {} for name in ("REFUSED", "UNDATED", "KEPT", "BLEND", "MISSPELT", "MOVED", "LATE")} | {
        "EARLY": {"launch_date": DAYS[40]},
        "DATED": {"valid_from": DAYS[0], "launch_date": DAYS[0], "standards": "sfama", "name": "Dated Bonds"},
        "CONVERTED": {"other_currencies": "USD"},
    }
    usual = {"currency": "EUR", "standards": "bvi"}
    company.send("share_classes", [{"share_class": name} | usual | terms for name, terms in masters.items()])
    series = dict.fromkeys(masters, prices()) | {"MOVED": prices(from_day("2027-02-11", 0.95))}
    company.send("nav", [{"share_class": n, "date": day, "nav": at} for n in series for day, at in series[n].items()])
    company.send("nav", f"share_class,date,nav\nSTRANGER,{DAY},100")
    company.levels("World", prices())
    company.levels("Slow", dict(list(prices().items())[:-1]))
    rates = {day: round(at / (11.1 if day == DAY else 111), 5) for day, at in prices().items()}
    company.send("fx", [{"date": day, "base": "USD", "quote": "EUR", "rate": at} for day, at in rates.items()])
    company.send(
        "benchmarks",
        f"""share_class,valid_from,index,weight,name
        BLEND,{DAYS[0]},World,0.6,Mixed
        BLEND,{DAYS[0]},Slow,0.3,Mixed
        MISSPELT,{DAYS[0]},Wrld,1,Global
        LATE,{DAYS[0]},Slow,1,""",
    )
    company.send("texts", "share_class,language,kind,text\nKEPT,en,legal,Out of date.")
    header = "share_class,ex_date,type,amount,currency\n"
    company.send("corporate_actions", f"{header}KEPT,{DAY},income,0.01,\nMOVED,2027-02-05,income,5.02,")
    refused = f"REFUSED,{DAYS[9]},income,O.01,USD\nUNDATED,2027-13-01,income,0.01,USD\nKEPT,{DAY},income,?,"
    company.send("corporate_actions", header + refused)
    return company.run()


@pytest.fixture
def connected(company):
    company.workspace.warehouse.write_bytes(empty_warehouse())
    with shared_by_all_threads(company):
        yield


@contextmanager
def with_one_run_at_the_end(company):
    """The items are apart from each other, so their findings are read once. Yields each series' decision too."""
    with open_warehouse(company.workspace) as warehouse:
        found = cases.read_cases(warehouse)
    with (
        open_desk(company) as desk,
        patch.object(turns, "run_pipeline"),
        patch.object(runs, "run_pipeline", return_value=RunSummary()),
        patch.object(cases, "queried_findings", return_value=list(found.each.values())),
        patch.object(cases, "gathered", return_value=found.open),
    ):
        yield Person(desk), {each.share_class: f"/decisions/{each.finding}" for each in found.open[::-1]}
    company.run()


def test_each_item_is_resolved_from_its_own_page(company, connected):
    with with_one_run_at_the_end(with_one_of_each(company)) as (person, decisions):

        def follow(page, path):
            return person.get(found_in(page, f"{path}/@href")[0])

        def save(page, form="row", action="save", **typed):
            fields = {PREFIX + name: text for name, text in typed.items()}
            done = person.submit(page, form, action=action, reason="Checked", **fields)
            assert "It is saved" in text_of(done), text_of(done, ALERT)

        def item_of(share_class):
            return follow(person.get("/", params={"q": share_class}), "//li/a[contains(@href, '/items/')]")

        [late] = found_in(item_of("LATE"), "//tr[contains(., 'LATE')]//a[contains(., 'row of index_levels')]/@href")
        save(follow(item_of("DATED"), "//a[contains(., 'row of share_classes')]"), no_benchmark_reason="It has none.")
        page = person.get(decisions["REFUSED"])
        assert found_in(page, "//input[@name='row.amount']/@value") == ["O.01"]
        save(page, amount="0.01")
        save(person.get(decisions["UNDATED"]), ex_date=str(DAYS[9]))
        page = person.get(decisions["KEPT"])
        assert ways_of(page) == [CORRECT, "The earlier row still counts", "Withdraw the row", ELSEWHERE]
        save(page, "keep", "keep")
        save(follow(person.get(decisions["BLEND"]), "//tr[td='Slow']//a"), weight="0.4")
        save(person.get(decisions["MISSPELT"]), index="World")
        save(follow(person.get(decisions["MOVED"]), "//tr[td='income']//a"), ex_date="2027-02-11")
        save(person.get(decisions["EARLY"]), "withdraw", "withdraw")
        save(person.get(decisions["STRANGER"]), "accept", "accept")
        save(person.get(decisions["USD/EUR"]), rate="0.9271")
        save(person.get(f"{late}&date={DAYS[-1]}"), level="103.1")
        save(follow(person.get("/entries/texts?share_class=KEPT"), "//tr[td='legal']//a"), action="withdraw")
        assert "That is known only after a run." in text_of(person.get("/"))

    assert [row["message"] for row in company.findings()] == []
    assert company.query("from texts") == []
    events = company.query("select share_class, ex_date::text as day, amount, currency from corporate_actions")
    assert {tuple(row.values()) for row in events} == {
        ("REFUSED", str(DAYS[9]), 0.01, "USD"),
        ("UNDATED", str(DAYS[9]), 0.01, "USD"),
        ("KEPT", EX_DATE, 0.01, None),
        ("MOVED", "2027-02-11", 5.02, None),
    }
    legs = company.query("select index, weight, name from benchmarks where share_class != 'LATE' order by all")
    assert [tuple(row.values()) for row in legs] == [
        ("Slow", 0.4, "Mixed"),
        ("World", 0.6, "Mixed"),
        ("World", 1, "Global"),
    ]
    [dated] = company.query("from share_classes where share_class = 'DATED'")
    assert (dated["name"], dated["standards"], dated["valid_from"]) == ("Dated Bonds", "sfama", DAYS[0])
    assert company.cli("close", "--as-of", AS_OF).stdout.startswith("February 2027: 10 ready.")


ROWS = {
    "share_classes": {"currency": "CHF", "name": "1,5 % «A»  007", "valor": "0012", "hurdle": "true", "closed": False}
    | {"front_load_pct": 0.005, "financial_year_end": "03-31", "credit_risk_class": 2, "launch_date": DAY},
    "nav": {"date": DAY, "nav": 10_512.345678901234, "currency": "GBp", "net_assets": 1.2e16},
    "corporate_actions": {"ex_date": DAY, "type": "income", "event_id": "01", "amount": 1e-05},
    "benchmarks": {"valid_from": DAY, "index": "cash:CHF", "weight": 60.0, "spread_pct": -0.005, "hedged": False},
    "texts": {"language": "de-CH", "kind": "legal", "text": 'Eins; "zwei"\n\n=drei'},
    "holdings": {"date": DAY, "portfolio": "fund", "position": "Total", "weight": 1.234, "coupon_pct": 0.0},
    "costs": {"date": DAY, "type": "operating", "amount": -1234.0, "months": 12},
    "rates": {"currency": "CHF", "date": DAY, "rate_pct": 0.035, "month_only": True},
    "fx": {"base": "JPY", "quote": "CHF", "date": DAY, "rate": 0.1 + 0.2 - 0.294},
}


@pytest.mark.parametrize("name", ROWS)
def test_a_row_that_nobody_touches_comes_back_as_it_was(name, tmp_path):
    feed = FEEDS[name]
    stored = ROWS[name] | ({"share_class": "007"} if "share_class" in feed.key else {})
    typed = typed_row(feed, {PREFIX + column: cell(value).replace("\n", "\r\n") for column, value in stored.items()})
    entry = entry_of(feed, [to_deliver(feed, typed, stored)], tmp_path / "entry", "", "Checked")
    with preview(entry.path, entry.file, feed, FileRule(), lambda _: None) as read:
        [row] = read.rows()
    assert {column: row[column] for column in stored} == stored


def test_a_value_that_would_be_left_out_is_refused(tmp_path):
    row = {"share_class": "A", "currency": "CHF", "isin": "CH0012345679"}
    with pytest.raises(UsageError, match="check digit"):
        entry_of(FEEDS["share_classes"], [row], tmp_path / "entry", "", "Checked")


def test_a_confirmation_lasts_as_long_as_its_price():
    stored = typed_row(FEEDS["nav"], {"row.nav": "100"}) | {"confirmed": True}
    changed = (stored | {"net_assets": 5e6}, stored | {"nav": 101}, stored | {"date": DAY})
    assert [to_deliver(FEEDS["nav"], row, stored)["confirmed"] for row in changed] == [True, False, False]
