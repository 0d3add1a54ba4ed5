import datetime
import shutil
import subprocess
import sys

import dagster as dg
import pytest
from pytest import approx

from fundperf_pipeline import clock
from fundperf_pipeline.defs.local.instance import open_instance
from fundperf_pipeline.defs.local.running import backfill, run_pipeline
from fundperf_pipeline.errors import FundperfError, UsageError
from tests.company import Company
from tests.defs.records import (
    ASSETS,
    IN_USE,
    MONTHS,
    ODD_NAME,
    PEERS_OF_ALPHA,
    cells,
    last_event,
    materialisations,
    recorded_cells,
    revoke,
    runs,
    values,
)

pytestmark = pytest.mark.slow

EVERY_CELL = cells(ASSETS, ("Alpha", "Gamma", ODD_NAME, *PEERS_OF_ALPHA), MONTHS)


def test_the_first_run_materialises_every_cell_and_sums_up(first_run):
    company, result = first_run
    assert recorded_cells(company) == EVERY_CELL
    assert company.value("2024-12-31", "sfama", "return", "2024") == approx(12)
    assert result.stdout == ""
    assert "Read 2 files: 98 new rows.\nComputed 28 partitions of 7 funds.\n" in result.stderr
    assert "DEBUG" not in result.stderr
    assert materialisations(company, "nav")[0].metadata["dagster/row_count"].value == 7 * 13
    assert [len(materialisations(company, asset)) for asset in ("month_ends", "figures", "fx")] == [1, 1, 1]


def test_a_run_with_nothing_new_imports_neither_dagster_nor_pandas(funds):
    command = [sys.executable, "-X", "importtime", "-m", "fundperf_pipeline", "run", "-w", funds.root]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "Nothing new" in result.stderr
    assert imported & {"dagster", "pandas", "duckdb"} == {"duckdb"}


def test_a_correction_materialises_its_fund_and_its_peers_averages_from_that_month_on(funds):
    before = last_event(funds)
    funds.send("nav", "share_class,date,nav\nA,2024-11-30,111.5", "late.csv")
    summary = run_pipeline(funds.workspace)

    expected = cells(IN_USE, ["Alpha"], MONTHS[2:]) | cells(["benchmark"], PEERS_OF_ALPHA, MONTHS[2:])
    assert recorded_cells(funds, before) == expected
    assert (summary.funds_computed, summary.cells_computed, summary.needs_a_look) == (5, 10, False)
    assert summary.figures_restated == len(funds.query("from restatements")) > 0
    [november] = [m for m in materialisations(funds, "performance", before) if m.partition == "Alpha|2024-11"]
    assert november.metadata["cause"].value == "delivery 3, inbox/nav/late.csv"
    assert november.metadata["rests on nav"].value == "inbox/nav/late.csv (no. 3), inbox/nav/0-history.csv (no. 2)"
    stored = funds.query(
        "from history.returns where share_class = 'A' and as_of = '2024-11-30' and replaced_in is null"
    )
    assert november.metadata["dagster/partition_row_count"].value >= len(stored) > 0
    run = runs(funds)[0]
    assert (run.job_name, run.tags["fundperf/cause"]) == ("update", "delivery 3, inbox/nav/late.csv")
    assert materialisations(funds, "restatements")[0].metadata["dagster/row_count"].value == summary.figures_restated
    assert funds.query("from history.revisions where note = 'performance' order by 1")[-1]["run_id"] == run.run_id


def test_a_partition_lists_its_own_and_its_peers_deliveries_and_marks_a_revoked_one(funds):
    for number, name in enumerate("AAACABA", 3):
        funds.prices({f"2024-12-{number:02}": 111.5}, name)
    run_pipeline(funds.workspace)
    revoke(funds, 3)
    run_pipeline(funds.workspace)

    def rests_on(asset, partition):
        latest = next(each for each in materialisations(funds, asset) if each.partition == partition)
        return latest.metadata["rests on nav"].value.replace("inbox/nav/", "")

    assert rests_on("benchmark", "Alpha|2024-12") == (
        "0007.csv (no. 9), 0006.csv (no. 8), 0005.csv (no. 7), 0003.csv (no. 5),"
        " no. 4, 0001.csv (no. 3, REVOKED), no. 2"
    )
    assert "no. 8" not in rests_on("performance", "Alpha|2024-12")
    assert rests_on("performance", "Alpha|2024-10") == "0-history.csv (no. 2)"


def test_scattered_funds_share_one_run(funds):
    before, earlier_runs = last_event(funds), len(runs(funds))
    funds.send("nav", "share_class,date,nav\nD,2024-12-31,112.5\nEta,2024-10-31,110.5")
    run_pipeline(funds.workspace)
    assert recorded_cells(funds, before) == (
        cells(IN_USE, [ODD_NAME], MONTHS[3:])
        | cells(IN_USE, ["Eta"], MONTHS[1:])
        | cells(["benchmark"], ["Alpha", *PEERS_OF_ALPHA], MONTHS[1:])
    )
    assert [run.job_name for run in runs(funds)[:-earlier_runs]] == ["update"]


def test_a_refused_row_is_named_fails_its_check_and_gives_status_3_once(funds):
    funds.send("nav", "share_class,date,nav\nC,2025-01-31,113\nA,2025-01-31,-1", "january.csv")
    result = funds.cli("run")
    assert result.returncode == 3
    assert "1 new row, 1 refused" in result.stderr
    assert "inbox/nav/january.csv, line 3: nav -1" in result.stderr
    assert ("performance", "Gamma", "2025-01") in recorded_cells(funds)
    assert _checks(funds) == {"rows_valid": "FAILED", "files_understood": "SUCCEEDED"}
    assert not run_pipeline(funds.workspace).needs_a_look

    funds.send("nav", "share_class,date,nav\nA,2025-01-31,113", "mended.csv")
    assert not run_pipeline(funds.workspace).needs_a_look
    assert _checks(funds) == {"rows_valid": "SUCCEEDED", "files_understood": "SUCCEEDED"}


def test_a_check_passes_again_once_its_file_is_revoked_or_taken_away(funds):
    funds.send("nav", "share_class,date,nav\nA,2025-01-31,-1", "bad-row.csv")
    unreadable = funds.send("nav", "colour,size\nred,7", "no-prices.csv")
    run_pipeline(funds.workspace)
    assert _checks(funds) == {"rows_valid": "FAILED", "files_understood": "FAILED"}
    unreadable.unlink()
    run_pipeline(funds.workspace)
    assert _checks(funds) == {"rows_valid": "FAILED", "files_understood": "SUCCEEDED"}
    assert funds.cli("deliveries", "revoke", 3, "--reason", "sent in error").returncode == 0
    run_pipeline(funds.workspace)
    assert _checks(funds) == {"rows_valid": "SUCCEEDED", "files_understood": "SUCCEEDED"}


def _checks(company):
    keys = [dg.AssetCheckKey(dg.AssetKey("nav"), name) for name in ("rows_valid", "files_understood")]
    with open_instance(company.workspace) as instance:
        latest = instance.event_log_storage.get_latest_asset_check_execution_by_key(keys)
    return {key.name: execution.status.value for key, execution in latest.items()}


def test_each_delivery_for_an_unknown_class_needs_a_look(funds):
    for day in ("2024-11-30", "2024-12-31"):
        funds.prices({day: 100}, "NOBODY")
        summary = run_pipeline(funds.workspace)
        assert [finding["cause"] for finding in summary.pressing_findings] == ["unknown_class"]


def test_a_stray_file_needs_a_look_once(funds):
    (funds.root / "inbox" / "prices.csv").write_text("share_class,date,nav\n")
    assert [run_pipeline(funds.workspace).needs_a_look for _ in range(2)] == [True, False]


def test_withholding_a_figure_that_had_a_value_needs_a_look(funds):
    funds.send("nav", "share_class,date,deleted\nC,2024-10-31,true")
    summary = run_pipeline(funds.workspace)
    assert summary.figures_withheld > 0
    assert summary.needs_a_look


def test_a_price_is_tested_against_its_limit_though_it_restates_no_figure(funds):
    funds.prices({"2025-01-14": 117}, "C")
    funds.run().prices({"2025-01-14": 113, "2025-01-15": 113.1}, "C")
    summary = run_pipeline(funds.workspace)
    assert (summary.figures_restated, summary.nav_errors) == (0, 1)
    assert "3.54 %, OVER 1 %" in funds.cli("restatements").stdout


def test_a_requested_day_is_computed_but_not_a_future_one(funds):
    before = last_event(funds)
    run_pipeline(funds.workspace, datetime.date(2024, 12, 2))
    assert funds.figures(as_of="2024-12-02", share_class="A")
    assert {month for _, _, month in recorded_cells(funds, before)} == {"2024-12"}
    with pytest.raises(UsageError, match="future"):
        run_pipeline(funds.workspace, clock.today() + datetime.timedelta(days=2))


def test_a_backfill_computes_the_named_cells_and_leaves_the_inbox_alone(funds):
    before, figures = last_event(funds), values(funds)
    funds.prices({"2024-12-31": 113}, "D")
    result = funds.cli("backfill", "--fund", ODD_NAME, "--from", "2024-10", "--to", "2024-11")
    assert (result.returncode, result.stderr.splitlines()[-1]) == (0, "Computed 2 partitions of 1 fund.")
    assert recorded_cells(funds, before) == cells(ASSETS, [ODD_NAME], MONTHS[1:3])
    assert values(funds) == figures


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({"funds": ["Alpah"]}, "Did you mean Alpha"),
        ({"from_month": datetime.date(2025, 3, 1)}, "the prices end in 2024-12"),
        ({"from_month": datetime.date(2024, 11, 1), "to_month": datetime.date(2024, 10, 1)}, "Swap them"),
    ],
)
def test_a_wrong_backfill_says_what_exists(funds, request_, message):
    with pytest.raises(UsageError, match=message):
        backfill(funds.workspace, **request_)


def test_deleted_records_are_made_again_without_computing(funds):
    shutil.rmtree(funds.root / ".fundperf")
    summary = run_pipeline(funds.workspace)
    assert (summary.cells_computed, summary.deliveries, summary.new_findings) == (0, [], [])
    assert recorded_cells(funds) == EVERY_CELL
    assert materialisations(funds, "nav")[0].metadata["rows new"].value == 7 * 13


def test_an_untested_version_of_dagster_keeps_its_records_in_the_stock_storage(company, monkeypatch):
    monkeypatch.setattr("fundperf_pipeline.defs.home.QUICK_STORAGE_VERSIONS", ())
    company.add_class("A", {"2024-11-29": 100, "2024-12-31": 101})
    run_pipeline(company.workspace)
    assert recorded_cells(company) == cells(ASSETS, ["A"], ["2024-12"])
    assert (company.root / ".fundperf" / "dagster" / "history" / "runs.db").is_file()


def test_damaged_records_are_named_with_the_remedy(funds):
    (funds.root / ".fundperf" / "dagster" / "storage" / "runs.db").write_bytes(b"damaged" * 1000)
    with pytest.raises(FundperfError, match="delete that folder"):
        backfill(funds.workspace)


def test_an_empty_workspace_runs_whatever_its_name(tmp_path):
    company = Company(tmp_path / "Zürich [1] #100%41")
    assert run_pipeline(company.workspace).has_no_deliveries
    company.add_class("A")
    assert len(run_pipeline(company.workspace).deliveries) == 1
    assert not run_pipeline(company.workspace).has_no_deliveries
    with open_instance(company.workspace) as instance:
        assert instance.get_dynamic_partitions("fund") == ["A"]


def test_a_lost_warehouse_is_not_built_anew_in_silence(funds, caplog):
    funds.workspace.warehouse.unlink()
    assert len(run_pipeline(funds.workspace).deliveries) == 2
    assert "is older than the last run here, or was missing" in caplog.text
