"""figures, findings, restatements, deliveries and status, on a workspace with one correction."""

import csv
import importlib.metadata
import io
import json
import os
import shutil
import subprocess
import sys

import pytest
from pytest import approx

import fundperf
from fundperf_pipeline import clock
from tests import commands
from tests.company import KEY, Company, month_ends
from tests.shortcuts import without_dagster

MONTHS = month_ends("2022-12", 14)
ODD = "[bold]=1+1 'x'; --"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("commands"))
    for name in ("007", ODD):
        company.add_class(name, pricing="monthly", asset_class="bonds")
        company.prices({day: 100 + n for n, day in enumerate(MONTHS) if (name, n) != (ODD, 12)}, name)
    company.send("nav", "share_class,date,nav\n007,2024-02-15,-1", "1-bad.csv")
    company.run()
    company.before_correction = clock.now().isoformat()
    company.send("nav", "share_class,date,nav\n007,2023-12-31,111", "2-correction.csv")
    return company.run()


@pytest.fixture
def funds(built, tmp_path):
    return built.copy(tmp_path / "copy")


def rows_of(done):
    assert done.returncode == 0, done.stderr
    return list(csv.DictReader(io.StringIO(done.stdout)))


def test_figures_without_options_is_a_row_per_class_with_periods_across(built):
    _, heading, plain, odd, reason = built.cli("figures").stdout.splitlines()
    assert heading.split()[-4:] == ["1M", "YTD", "1Y", "SI"]
    assert plain.split() == ["007", "2024-01-31", "EUR", "1.80", "1.80", "11.88", "13.00"]
    assert odd.startswith(ODD) and "[1]" in odd
    assert reason == "[1] December 2023 has no price."


def test_figures_now_and_as_known_before_the_correction(built):
    year = ["figures", "--share-class", "007", "--period", "2023", "--format"]
    [row] = rows_of(built.cli(*year, "csv"))
    assert list(row)[:12] == [*KEY, "value", "unit", "start_date", "end_date", "reason"]
    assert (row["share_class"], float(row["value"]), row["unit"]) == ("007", approx(11), "pct")
    [then] = json.loads(built.cli(*year, "json", "--known-at", built.before_correction).stdout)
    assert then["value"] == approx(12)
    assert rows_of(built.cli(*year, "csv", "--known-at", "2020-01-01")) == []
    assert built.cli(*year, "csv", "--known-at", "").returncode == 2


def test_a_year_may_be_a_number_and_a_date_alone_is_that_days_end(built):
    found = fundperf.Workspace(built.root).figures(share_class="007", period=2023, known_at=f"{clock.today():%Y%m%d}")
    assert list(found["value"]) == [approx(11)]


@pytest.fixture(scope="module")
def next_run(built, tmp_path_factory):
    """A distribution and a price of 5 February arrive, and the run is asked for the 9th."""
    funds = built.copy(tmp_path_factory.mktemp("next-run"))
    funds.send("corporate_actions", "share_class,ex_date,type,amount\n007,2023-12-31,income,2", "income.csv")
    funds.prices({"2024-02-05": 114}, "007")
    with without_dagster():
        assert funds.cli("run", "--as-of", "2024-02-09").returncode == 0
    return funds


def test_a_requested_day_with_no_price_is_not_the_latest(next_run):
    figures = ["figures", "--share-class", "007", "--format", "csv"]
    requested = ["--as-of", "2024-02-09", "--standard", "bvi", "--metric", "return", "--period", "SI"]
    [row] = rows_of(next_run.cli(*figures, *requested))
    assert row["reason"] == "There is no price on 2024-02-09."
    assert {row["as_of"] for row in rows_of(next_run.cli(*figures))} == {"2024-02-05"}


@pytest.mark.skipif(not shutil.which("setpriv"), reason="needs setpriv, as root may write anywhere")
def test_a_copy_that_is_read_only_can_be_read(funds):
    shutil.rmtree(funds.root / ".fundperf")
    for path in (funds.root / "warehouse.duckdb", funds.root):
        path.chmod(0o555)
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    command = [sys.executable, "-m", "fundperf_pipeline", "explain", "007", "--period", "2023", "--format", "json"]
    done = subprocess.run([*as_user, *command], cwd=funds.root, capture_output=True, text=True)
    command[3:7] = ["returns", "007", "--from", "2022-12", "--to", "2023-12"]
    asked = subprocess.run([*as_user, *command], cwd=funds.root, capture_output=True, text=True)
    funds.root.chmod(0o755)
    assert (done.returncode, asked.returncode) == (0, 0), done.stderr + asked.stderr
    assert [json.loads(done.stdout)["value"], json.loads(asked.stdout)[0]["return"]] == approx([11, 11])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["figures", "--share-class", "008"], "There are: 007, "),
        (["figures", "--metric", "volatilty"], "Did you mean volatility?"),
        (["figures", "--as-of", "31.12.2023"], "Write it as 2024-12-31"),
        (["figures", "--known-at", "yesterday"], "is not a time"),
        (["deliveries", "export", "99"], "There is no delivery 99"),
        (["findings", "acknowledge", "abc", "--note", "x"], "No open finding"),
    ],
)
def test_a_mistake_is_told_what_exists(built, arguments, words):
    done = built.cli(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr


def test_restatements_name_old_and_new_value_the_cause_and_both_tests(built):
    [row] = [row for row in rows_of(built.cli("restatements", "--format", "csv")) if row["period"] == "2023"]
    assert (float(row["old_value"]), float(row["new_value"])) == approx((12, 11))
    assert row["cause"] == "delivery 6, inbox/nav/2-correction.csv"
    assert (row["changed_as_published"], row["exceeds_limit"]) == ("true", "true")
    assert "0.90 %, OVER 0.5 %" in built.cli("restatements").stdout


def test_a_dry_run_shows_the_restatements_and_stores_nothing(funds):
    funds.send("nav", "share_class,date,nav\n007,2023-12-31,111.0001", "3-tiny.csv")
    stored = funds.workspace.warehouse.read_bytes()
    [row] = [row for row in rows_of(funds.cli("run", "--dry-run", "--format", "csv")) if row["period"] == "2023"]
    assert float(row["new_value"]) == approx(11.0001)
    assert (row["changed_as_published"], row["exceeds_limit"]) == ("false", "false")
    assert funds.workspace.warehouse.read_bytes() == stored


@pytest.mark.usefixtures("one_connection")
def test_a_delivery_is_given_back_and_revoked_on_record(funds):
    funds.cli("deliveries", "export", 6, "--output", funds.root / "back.csv")
    assert (funds.root / "back.csv").read_bytes() == (funds.root / "inbox/nav/2-correction.csv").read_bytes()
    assert funds.cli("deliveries", "revoke", 6, "--reason", "wrong fund").returncode == 0
    assert "The figures of 007 are stale" in funds.cli("figures").stderr
    assert rows_of(funds.cli("status", "--format", "csv"))[0]["state"] == "stale, overdue"
    assert funds.run("performance").value("2023-12-31", "sfama", "return", "2023", "007") == approx(12)
    revoked = rows_of(funds.cli("deliveries", "--format", "csv"))[5]
    assert (revoked["state"], revoked["revocation_reason"]) == ("revoked", "wrong fund")


def test_a_reader_is_told_of_a_choice_that_no_run_has_applied(funds):
    funds.configure('[method]\noak_returns = "log"')
    for command in (["figures"], ["explain", "007", "--period", "2023"]):
        assert "fundperf.toml has changed oak_returns" in funds.cli(*command).stderr
    funds.configure("[method]\noak_return = 1")
    with pytest.warns(UserWarning, match="no setting method.oak_return.*settings of the last run"):
        assert len(fundperf.Workspace(funds.root).figures(share_class="007", period="2023")) == 1


@pytest.mark.usefixtures("one_connection")
def test_a_warning_can_be_acknowledged_and_an_error_cannot(funds):
    found = {row["cause"]: row for row in rows_of(funds.cli("findings", "--format", "csv"))}
    [error] = [row for row in found.values() if row["severity"] == "error"]
    assert (error["file"], error["line"], error["share_class"]) == ("inbox/nav/1-bad.csv", "2", "007")
    assert funds.cli("findings", "acknowledge", error["finding"], "--note", "fine").returncode == 2
    assert funds.cli("findings", "acknowledge", found["gap"]["finding"], "--note", "suspended").returncode == 0
    assert "gap" not in {row["cause"] for row in rows_of(funds.cli("findings", "--format", "csv"))}
    assert "Acknowledged: suspended" in funds.cli("findings", "--all").stdout


def test_status_names_waiting_files_and_withheld_classes(funds):
    funds.send("nav", "share_class,date,nav\n007,2024-02-29,114", "3-february.csv")
    screen = funds.cli("status").stdout
    assert "Waiting files: 1: nav/3-february.csv" in screen
    assert "2 overdue, 1 withheld" in screen


def test_reading_needs_no_heavy_library(built):
    script = (
        "import atexit, sys; from fundperf_pipeline.cli.main import main;"
        "atexit.register(lambda: print({'dagster', 'pandas', 'pandera', 'pyarrow'} & set(sys.modules))); main()"
    )
    command = [sys.executable, "-c", script, "figures", "--share-class", "007", "-w", built.root]
    assert subprocess.run(command, capture_output=True, text=True).stdout.endswith("set()\n")


def test_the_python_api_runs_and_gives_data_frames(next_run, tmp_path):
    workspace = fundperf.Workspace(next_run.copy(tmp_path).root)
    assert not workspace.run().needs_a_look
    assert workspace.figures(share_class="007", period="2023")["value"].tolist() == approx([13])
    assert workspace.adjusted_nav("007")["adjusted"].tolist()[-4:-1] == approx([111, 113, 113 * 113 / 111])
    assert workspace.findings()["severity"].tolist().count("error") == 1
    with pytest.raises(fundperf.FundperfError, match="There is no metric"):
        workspace.figures(metric="alpha")
    (tmp_path / "inbox/stray.csv").write_text("share_class,date,nav\n")
    assert workspace.run().needs_a_look


def test_the_version_is_named_and_no_command_s_summary_is_cut_off():
    def printed(option):
        done = commands.fundperf(option)
        assert done.returncode == 0
        return done.stdout

    assert printed("--version").startswith(f"fundperf {importlib.metadata.version('fundperf')}, warehouse format ")
    assert "..." not in printed("--help").partition("Commands:")[2]
