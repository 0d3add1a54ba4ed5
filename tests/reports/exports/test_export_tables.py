"""What the exported tables hold, and that they follow each kind of change as a first export would give them."""

import pytest
from pytest import approx

from fundperf_pipeline.findings.reader import acknowledge, open_findings
from fundperf_pipeline.reports.exports.folder import export_to_folder
from fundperf_pipeline.reports.exports.tables import DATED, Current
from tests.company import Company
from tests.intake.steps import opened, revoke_delivery
from tests.reports.exports.exporting import ENDS, TODAY, anew, exported, globbed, in_database, in_folder, in_order

DAYS = [str(end) for end in ENDS]


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("tables") / "funds")
    names = ["BLEND", "GAP", "BROKEN", "SPIKE", "STEP", "USD"]
    terms = {"currency": "EUR", "standards": "sfama", "pricing": "monthly"}
    company.send("share_classes", [{"share_class": name} | terms for name in names])
    master = {"share_class": "N", "isin": "CH0012032048", "fund": "Rigi", "company": "Alpen AG"} | terms
    dated = {"": "Old", "2025-01-01": "Rigi A", "2025-06-01": "Future"}
    company.send("share_classes", [master | {"valid_from": day, "name": name} for day, name in dated.items()])
    company.send("nav", [{"share_class": name, "date": end, "nav": 100} for name in names for end in ENDS])
    company.send("nav", "share_class,date,nav\nGAP,2025-01-15,100\nSPIKE,2025-01-15,100\nSTEP,2025-01-15,100")
    assets = [{"share_class": "N", "date": end, "nav": 100 + n, "net_assets": n * 1e6} for n, end in enumerate(ENDS)]
    assets[1]["net_assets"], assets[5]["nav"], assets[11]["nav"] = "", 1050, 145
    company.send("nav", assets)
    rising = {end: 100 * 1.01**n for n, end in enumerate(ENDS)}
    company.levels("UP", rising)
    company.levels("FLAT", dict.fromkeys(ENDS, 100))
    company.levels("HOLE", {end: at for end, at in rising.items() if end != ENDS[3]} | {"2025-01-15": 113})
    company.levels("SPIKY", rising | {ENDS[11]: 135, "2025-01-15": 113})
    company.levels("STEPPED", rising | {end: rising[end] * 1.25 for end in ENDS[11:]} | {"2025-01-15": 141})
    company.levels("DOLLAR", dict.fromkeys(ENDS, 100), "USD")
    company.send(
        "fx", [{"date": end, "base": "USD", "quote": "EUR", "rate": 0.9 * 1.002**n} for n, end in enumerate(ENDS)]
    )
    company.send(
        "benchmarks",
        """share_class,valid_from,index,weight,name
        BLEND,2024-01-01,UP,0.6,Sixty-forty
        BLEND,2024-01-01,FLAT,0.4,
        BLEND,2024-07-01,UP,1,
        GAP,2024-01-01,HOLE,1,
        BROKEN,2024-01-01,HOLE,0.5,
        BROKEN,2024-01-01,FLAT,0.5,
        SPIKE,2024-01-01,SPIKY,1,
        STEP,2024-01-01,STEPPED,1,
        USD,2024-01-01,DOLLAR,1,""",
    )
    with opened(company) as warehouse:
        company.run()
        export_to_folder(Current(warehouse, TODAY, statuses=[]), "current")
    return in_folder(company.root / "current")


def series(tables, table, name, column):
    return [row[column] for row in sorted(tables[table], key=lambda row: row["date"]) if row["share_class"] == name]


def days_with(tables, table, name, column):
    return sorted(row["date"] for row in tables[table] if row["share_class"] == name and row[column] is not None)


def test_a_class_has_the_master_data_that_holds_today(tables):
    [row] = [row for row in tables["classes"] if row["share_class"] == "N"]
    assert (row["name"], row["fund"], row["company"], row["isin"]) == ("Rigi A", "Rigi", "Alpen AG", "CH0012032048")
    assert len(tables["classes"]) == 7


def test_net_assets_of_zero_are_not_known_and_those_of_a_suspect_row_say_so(tables):
    """January has none, and May's row is set aside."""
    assert series(tables, "net_assets", "N", "net_assets") == [None, *(n * 1e6 for n in range(2, 13) if n != 5)]
    assert days_with(tables, "net_assets", "N", "reason") == DAYS[:1]
    assert days_with(tables, "net_assets", "N", "caution") == DAYS[11:12]
    assert days_with(tables, "adjusted_nav", "N", "caution") == DAYS[11:12]


def test_a_blend_is_rebalanced_and_chained_at_its_change(tables):
    levels = [100 * 1.006 ** min(n, 6) * 1.01 ** max(n - 6, 0) for n in range(13)]
    assert series(tables, "benchmark_series", "BLEND", "level") == approx(levels)
    assert series(tables, "benchmark_series", "BLEND", "return_pct") == approx([None] + [0.6] * 6 + [1] * 6)
    assert series(tables, "benchmark_series", "BLEND", "benchmark") == ["Sixty-forty"] * 7 + ["UP"] * 6
    assert not days_with(tables, "benchmark_series", "BLEND", "reason")
    key = {"share_class": "BLEND", "subject": "benchmark", "metric": "return", "period": "1Y"}.items()
    assert [row["value"] for row in tables["figures"] if key <= row.items()] == approx([levels[-1] - 100])


def test_a_benchmark_is_in_the_currency_of_its_class(tables):
    assert series(tables, "benchmark_series", "USD", "level") == approx([100 * 1.002**n for n in range(13)])


def test_a_missing_level_withholds_its_day_and_the_series_reaches_the_latest_price(tables):
    levels = [None if n == 3 else 100 * 1.01**n for n in range(13)]
    assert series(tables, "benchmark_series", "GAP", "level") == approx([*levels, 113])
    assert series(tables, "benchmark_series", "GAP", "return_pct")[2:6] == approx([1, None, None, 1])
    assert days_with(tables, "benchmark_series", "GAP", "reason") == DAYS[3:5]


def test_no_level_is_chained_across_a_blend_that_could_not_be_rebalanced(tables):
    assert days_with(tables, "benchmark_series", "BROKEN", "level") == DAYS[:3]
    assert days_with(tables, "benchmark_series", "BROKEN", "reason") == DAYS[3:]
    assert series(tables, "benchmark_series", "BROKEN", "return_pct")[2:6] == approx([0.5, None, None, 0.5])


def test_what_rests_on_a_suspect_level_has_its_caution(tables):
    assert days_with(tables, "benchmark_series", "SPIKE", "caution") == DAYS[11:]
    assert days_with(tables, "benchmark_series", "STEP", "caution") == [*DAYS[11:], "2025-01-15"]
    assert "Suspect row of index_levels for STEPPED" in series(tables, "benchmark_series", "STEP", "caution")[-1]
    assert not days_with(tables, "adjusted_nav", "STEP", "caution")


def test_a_workspace_without_a_row_tells_the_columns(company):
    company.configure('[exports]\nfolder = "current"')
    assert exported(company) == {"folder": 0}
    assert all(globbed(company.root / "current", table, "share_class, caution") == [] for table in DATED)


def acknowledge_all(company):
    with opened(company) as warehouse:
        for finding in open_findings(warehouse, TODAY):
            if finding.cause == "suspect_move":
                acknowledge(warehouse, finding.finding, "A real move", TODAY)


def revoke_last(company):
    [last] = company.query("select max(delivery_id) as number from history.deliveries")
    revoke_delivery(company, last["number"])


MERGER = """share_class,date,type,absorbed_class,exchange_ratio,track_record,policy_unchanged,absorbed_was_larger
C,2024-12-31,merger,B"""
# Each change, and the tables that it must reach.
CHANGES = [
    (lambda company: company.prices({"2025-01-15": 112.5}, net_assets=7e6), DATED),
    (lambda company: company.prices({"2024-03-31": 103}, net_assets=4e6), ["net_assets"]),
    (revoke_last, ["net_assets"]),
    (lambda company: company.levels("X", {"2024-06-30": 206.5}), ["benchmark_series", "figures"]),
    (revoke_last, ["benchmark_series", "figures"]),
    (lambda company: company.prices({"2024-11-30": 135}, net_assets=5e6), ["net_assets", "findings"]),
    (
        lambda company: company.send("nav", "share_class,date,nav,net_assets\nB,2024-01-31,51,\nA,2024-11-30,135,1"),
        ["figures"],
    ),
    (acknowledge_all, ["figures", "adjusted_nav", "net_assets"]),
    (
        lambda company: company.send("benchmarks", "share_class,valid_from,index,name\nA,2024-01-01,X,World"),
        ["benchmark_series"],
    ),
    (
        lambda company: company.add_class(
            "C", {"2024-12-31": 31, "2025-01-31": 31.5}, pricing="monthly", standards="bvi"
        ),
        ["classes"],
    ),
    (lambda company: company.send("fund_events", f"{MERGER},2,absorbed,true,true"), ["adjusted_nav"]),
    (lambda company: company.send("fund_events", f"{MERGER},2.001,absorbed,true,true"), ["adjusted_nav"]),
    (lambda company: company.send("share_classes", "share_class,deleted\nA,true"), [*DATED, "classes"]),
]


@pytest.mark.slow
@pytest.mark.parametrize("database", ["postgres"], indirect=True)
def test_both_targets_follow_each_kind_of_change(states, database, tmp_path):
    company = states[0].copy(tmp_path / "funds")
    url = database.url.render_as_string(hide_password=False)
    company.configure(f'[exports]\nfolder = "current"\ndatabase = "{url}"')
    before = states[0].tables
    with opened(company):
        exported(company)
        for number, (change, reached) in enumerate(CHANGES):
            change(company)
            exported(company)
            expected = anew(company, tmp_path / f"anew-{number}")
            assert expected["figures"] == in_order(company.query("from figures")), number
            assert all(expected[table] != before[table] for table in reached), number
            assert in_folder(company.root / "current") == expected, number
            assert in_database(database) == expected, number
            before = expected
