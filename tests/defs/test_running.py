"""`fundperf run` and `fundperf backfill`."""

import datetime

import pytest
from pytest import approx

from fundperf_pipeline import clock
from fundperf_pipeline.defs.local.instance import open_instance
from fundperf_pipeline.errors import FundperfError, UsageError
from fundperf_pipeline.runs.pipeline import backfill, run_pipeline
from tests.defs.records import ODD_NAME, cells_of, failed_checks, missed, python_importing, runs, values, verdicts
from tests.intake.steps import opened
from tests.shortcuts import without_dagster, without_news


def test_the_first_run_sums_up(first_run):
    company, result = first_run
    assert values(company)["A", datetime.date(2024, 12, 31), "sfama", "fund", "EUR", "return", "2024"][0] == approx(12)
    assert result.stdout == ""
    assert "Read 2 files: 98 new rows.\nComputed 28 partitions of 7 funds.\n" in result.stderr
    assert "DEBUG" not in result.stderr


def test_a_workspace_runs_whatever_its_name(first_run):
    company, _ = first_run
    assert (runs(company)[-1].job_name, runs(company)[-1].is_success) == ("update", True)
    assert [path.name for path in company.root.parent.iterdir()] == ["Zürich [1] #100%41"]


def test_a_run_with_nothing_new_imports_neither_dagster_nor_pandas(funds):
    said, imported = python_importing("-m", "fundperf_pipeline", "run", "-w", funds.root)
    assert "Nothing new" in said
    assert imported == {"duckdb"}


def test_dagster_is_loaded_by_the_recorder_alone_and_that_loads_no_warehouse(second_run):
    company, _, imported = second_run
    assert imported == {"duckdb", "pandas"}
    assert runs(company)[0].is_success
    assert python_importing("-c", "import fundperf_pipeline.defs.local.recorder")[1] == {"dagster"}


def test_a_run_that_fails_is_on_record_with_its_cause(funds):
    def fail(task, done, total):
        raise FundperfError("The disk has gone.")

    funds.prices({"2025-01-31": 113}, "C")
    with pytest.raises(FundperfError, match="The disk has gone"):
        run_pipeline(funds.workspace, progress=fail)
    run = runs(funds)[0]
    assert (run.job_name, run.is_failure) == ("update", True)
    with open_instance(funds.workspace) as instance:
        assert "The disk has gone." in repr(instance.all_logs(run.run_id))


def failing_of_nav(company):
    return {name.removeprefix("nav ") for name in failed_checks(verdicts(company, "nav"))}


@without_dagster()
@without_news()
@pytest.mark.usefixtures("one_connection")
def test_a_refused_row_is_named_fails_its_check_and_gives_status_3_once(funds):
    funds.send("nav", "share_class,date,nav\nC,2025-01-31,113\nD,2025-01-31,-1", "january.csv")
    result = funds.cli("run")
    assert result.returncode == 3
    assert "1 new row, 1 refused" in result.stderr
    assert "inbox/nav/january.csv, line 3: nav -1" in result.stderr
    assert ("performance", "Gamma", "2025-01") in cells_of(missed(funds))
    assert failing_of_nav(funds) == {"rows_valid"}
    assert not run_pipeline(funds.workspace).needs_a_look

    funds.send("nav", "share_class,date,nav\nD,2025-01-31,113", "mended.csv")
    assert not run_pipeline(funds.workspace).needs_a_look
    assert failing_of_nav(funds) == set()


@without_dagster()
@without_news()
@pytest.mark.usefixtures("one_connection")
def test_each_new_fault_needs_a_look_and_its_check_passes_once_it_is_revoked_or_taken_away(funds):
    def pressing():
        summary = run_pipeline(funds.workspace)
        assert summary.needs_a_look == bool(summary.pressing_findings)
        return sorted(finding.cause for finding in summary.pressing_findings if finding.share_class != "A")

    funds.send("nav", "share_class,date,nav\nA,2025-01-31,-1\nNOBODY,2024-11-30,100", "bad-row.csv")
    unreadable = funds.send("nav", "colour,size\nred,7", "no-prices.csv")
    assert pressing() == ["file_refused", "unknown_class"]
    assert failing_of_nav(funds) == {"rows_valid", "files_understood", "classes_known"}

    (funds.root / "inbox" / "prices.csv").write_text("share_class,date,nav\n")
    assert [pressing(), pressing()] == [["stray"], []]

    unreadable.unlink()
    funds.prices({"2024-12-31": 100}, "NOBODY")
    assert pressing() == ["unknown_class"]
    assert funds.cli("deliveries", "revoke", 3, "--reason", "sent in error").returncode == 0
    assert failing_of_nav(funds) == {"classes_known"}


@without_dagster()
@without_news()
def test_withholding_a_figure_that_had_a_value_needs_a_look_and_reaches_the_peers_from_that_month_on(funds):
    funds.send("nav", "share_class,date,deleted\nA,2024-11-30,true")
    summary = run_pipeline(funds.workspace)
    assert (summary.funds_computed, summary.partitions_computed) == (5, 10)
    assert summary.figures_withheld > 0
    assert summary.needs_a_look


@without_dagster()
@without_news()
@pytest.mark.usefixtures("one_connection")
def test_a_price_is_tested_against_its_limit_though_it_restates_no_figure(funds):
    funds.prices({"2025-01-14": 117}, "C")
    funds.run().prices({"2025-01-14": 113, "2025-01-15": 113.1}, "C")
    summary = run_pipeline(funds.workspace)
    assert (summary.figures_restated, summary.nav_errors) == (0, 1)
    assert "3.54 %, OVER 1 %" in funds.cli("restatements").stdout


def test_a_future_day_is_refused(funds):
    with pytest.raises(UsageError, match="future"):
        run_pipeline(funds.workspace, clock.today() + datetime.timedelta(days=1))


@without_news()
@pytest.mark.usefixtures("one_connection")
def test_a_backfill_computes_the_named_cells_and_leaves_the_inbox_alone(funds):
    figures = values(funds)
    funds.prices({"2024-12-31": 113}, "D")
    result = funds.cli("backfill", "--fund", ODD_NAME, "--from", "2024-10", "--to", "2024-11")
    assert (result.returncode, result.stderr.splitlines()[-1]) == (0, "Computed 2 partitions of 1 fund.")
    assert (runs(funds)[0].job_name, runs(funds)[0].is_success) == ("recompute", True)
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


@without_news()
def test_damaged_records_are_named_with_the_remedy_and_keep_no_run_from_its_end(funds, caplog):
    (funds.root / ".fundperf" / "dagster" / "history" / "runs.db").write_bytes(b"damaged" * 1000)
    assert backfill(funds.workspace, ["Gamma"]).partitions_computed
    assert "delete that folder" in caplog.text
    assert [row["ended_with"] is not None for row in funds.query("from history.runs")] == [True, True]


def test_a_file_in_the_place_of_the_records_has_the_same_remedy(company):
    (company.workspace.state / "dagster").write_bytes(b"damaged")
    with pytest.raises(FundperfError, match="delete that folder"), open_instance(company.workspace):
        pass


def test_an_empty_workspace_runs(company):
    with opened(company):
        assert run_pipeline(company.workspace).has_no_deliveries


@without_dagster()
@without_news()
def test_a_lost_warehouse_is_not_built_anew_in_silence(funds, caplog):
    funds.workspace.warehouse.unlink()
    (funds.root / "inbox" / "nav" / "0-history.csv").unlink()
    summary = run_pipeline(funds.workspace)
    assert (len(summary.deliveries), summary.has_no_deliveries) == (1, False)
    assert "is older than the last run here, or was missing" in caplog.text
