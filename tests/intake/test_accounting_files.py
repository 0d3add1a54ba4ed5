"""Ledgers, rows that only an unread cell tells apart, and files that call for a question, from inbox to figure."""

import json

import pytest
from pytest import approx

from fundperf_pipeline.calculation.installation import open_warehouse
from tests.company import Company, month_ends

DAYS = month_ends("2023-12", 13)
NAMES = ["LEDGER", "TYPO", "GAP", "UNADDED", "TWINS", "COPIES", "PAID", "LONE", "MIXED"]
LEDGERS = """
[[files]]
pattern = "costs/ledger*"
columns = { type = "Konto" }
map = { type = { Verwaltung = "operating", Depotbank = "operating", Sollzinsen = "" } }
add_up = true
[[files]]
pattern = "ledger-unadded.csv"
add_up = false
"""
ANSWERS = """
[[files]]
pattern = "ledger-gap.csv"
map = { type = { Verwaltung = "operating", Revision = "operating" } }
[[files]]
pattern = "twins.csv"
add_up = true
[[files]]
pattern = "copies.csv"
ignore = ["Exported"]
[[files]]
pattern = "lone.csv"
values = { months = 12 }
"""


def ledger(name, accounts, more=""):
    lines = (f"{name};{day};{account};{amount}\n" for day in DAYS[1:] for account, amount in accounts)
    return f"Anteilsklasse;Buchungsdatum;Konto;Betrag\n{''.join(lines)}{more}"


def paid(ex_date):
    return f"share_class,ex_date,payment_date,dividend\nPAID,{ex_date},2024-07-03,1"


@pytest.fixture(scope="module")
def asked(tmp_path_factory):
    """Each class stays at 100, and has net assets of a million."""
    company = Company(tmp_path_factory.mktemp("asked"))
    company.configure(LEDGERS)
    master = {"currency": "EUR", "pricing": "monthly", "standards": "bvi", "asset_class": "mixed"}
    company.send("share_classes", [{"share_class": name} | master for name in NAMES])
    prices = [{"share_class": name, "date": day, "nav": 100, "net_assets": 1e6} for name in NAMES for day in DAYS]
    company.send("nav", [row | {"No": number} for number, row in enumerate(prices + prices[-1:])])
    accounts = [("Verwaltung", 400), ("Verwaltung", 400), ("Sollzinsen", 70), ("Depotbank", 200)]
    company.send("costs", ledger("LEDGER", accounts), "ledger.csv")
    company.send("costs", ledger("GAP", [("Verwaltung", 1000)], "GAP;2024-06-30;Revision;3000"), "ledger-gap.csv")
    company.send("costs", ledger("TYPO", [("Verwaltung", 1000)], "TYPO;2024-06-31;Depotbank;2000"), "ledger-typo.csv")
    company.send("costs", ledger("UNADDED", [("Verwaltung", 500), ("Depotbank", 500)]), "ledger-unadded.csv")
    company.send("costs", "share_class,date,type,amount\nLONE,2024-12-31,operating,9000", "lone.csv")
    for name, column in (("TWINS", "Description"), ("COPIES", "Exported")):
        text = f"share_class,ex_date,dividend,{column}\n{name},2024-06-30,1,one\n{name},2024-06-30,1,other"
        company.send("corporate_actions", text, f"{name.lower()}.csv")
    company.send("corporate_actions", paid("2025-01-07"), "paid.csv")
    company.send("corporate_actions", "share_class,ex_date,dividend\nPAID,2025-06-30,1", "paid2.csv")
    company.levels("World TR", {DAYS[0]: 100})
    company.send("benchmarks", "share_class,valid_from,index\nMIXED,2020-01-01,World-TR\nLONE,2020-01-01,Bonds")
    with open_warehouse(company.run("performance").workspace):
        yield company


@pytest.fixture(scope="module")
def answered(asked, tmp_path_factory):
    company = asked.copy(tmp_path_factory.mktemp("answered"))
    company.configure(LEDGERS + ANSWERS)
    company.send("costs", ledger("TYPO", [("Verwaltung", 1000)], "TYPO;2024-06-30;Depotbank;2000"), "ledger-typo.csv")
    company.send("corporate_actions", paid("2024-06-30"), "paid.csv")
    return company.run("performance")


def figure(company, name, metric):
    return company.value("2024-12-31", "bvi", metric, "1Y", share_class=name)


def errors(company, name):
    return " ".join(row["message"] for row in company.findings("error") if row["share_class"] == name)


def test_a_ledger_gives_a_ter_that_leads_to_its_lines(asked):
    assert figure(asked, "LEDGER", "ter") == approx(1.2)
    explain = ("explain", "LEDGER", "--as-of", "2024-12-31", "--metric", "ter", "--period", "1Y")
    assert "inbox/costs/ledger.csv, lines 2–3, 5" in asked.cli(*explain).stdout
    inputs = json.loads(asked.cli(*explain, "--format", "json").stdout)["inputs"]
    assert next((each["value"], each["added"]) for each in inputs if each["feed"] == "costs") == (1000, "lines 2–3, 5")
    assert not [row for row in asked.findings() if row["file"] == "inbox/costs/ledger.csv"]


def test_check_tries_the_rules(asked):
    file, entries = asked.root / "inbox/costs/ledger-gap.csv", ["map.type.Revision=operating", "ignore=Visum"]
    assert asked.cli("check", file).returncode == 3
    done = asked.cli("check", file, "--format", "csv", *(f"--set={entry}" for entry in entries))
    assert "GAP,2024-06-30,operating,4000" in done.stdout


@pytest.mark.parametrize(
    ("name", "metric", "remedy", "value"),
    [
        ("GAP", "ter", 'map = { type = { "Revision" = "operating" } }', 1.5),
        ("TYPO", "ter", "do not send it again by itself", 1.4),
        ("LONE", "ter", "values = { months = 12 }", 0.9),
        ("TWINS", "return", "add_up = true", 2),
        ("COPIES", "return", 'ignore = ["Exported"]', 1),
        ("PAID", "return", "Correct the one that is wrong", 1),
    ],
)
def test_a_question_withholds_the_figure_until_its_remedy_is_taken(asked, answered, name, metric, remedy, value):
    assert figure(asked, name, metric) is None
    assert remedy in errors(asked, name)
    assert figure(answered, name, metric) == approx(value)
    assert remedy not in errors(answered, name)


def test_equal_amounts_of_two_accounts_are_not_one_row_twice(asked):
    assert figure(asked, "UNADDED", "ter") is None
    assert "add_up = true" in errors(asked, "UNADDED")


def test_a_price_that_stands_twice_under_two_numbers_counts_once(asked):
    assert figure(asked, "MIXED", "return") == 0


def test_an_unknown_index_names_the_one_that_it_resembles(asked):
    assert "Did you mean World TR?" in errors(asked, "MIXED")
    assert "Did you mean" not in errors(asked, "LONE")


def test_a_mixed_fund_has_its_own_limit_for_nav_errors(asked):
    assert asked.query("select distinct nav_error_limit_pct as pct from nav_error_limits") == [{"pct": 0.5}]
