"""A capability is one folder. This adds the example from a temporary one, and changes no other file."""

import csv
import io
import json
import multiprocessing
import shutil
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

from fundperf_pipeline.registry import BUNDLE
from tests.commands import fundperf, fundperf_process
from tests.company import Company, month_ends
from tests.conftest import pytest_configure
from tests.shortcuts import without_dagster, without_derivations, without_news, without_pdfs, without_workbook
from tests.sql.feed_rows import FeedRows

TRADES = "share_class,date,purchases,sales,mean_net_assets\nCALM,2024-12-31,90,60,200\nBUSY,2024-12-31,9000,7000,{}"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    copy = shutil.copytree(Path(__file__).with_name("example"), tmp_path_factory.mktemp("more") / "capabilities")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FUNDPERF_CAPABILITIES", str(copy))
        yield copy


@pytest.fixture(scope="module")
def process(folder):
    """A process finds its capabilities as it starts. Most commands share this one, which has the example."""
    config = SimpleNamespace(option=SimpleNamespace(markexpr=""))
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), pytest_configure, [config]) as started:
        yield started


@pytest.fixture(scope="module")
def funds(process, tmp_path_factory):
    company, rows = Company(tmp_path_factory.mktemp("funds")), FeedRows()
    company.configure(
        '[operation]\noverdue_days = 100000\n[publish]\nlanguages = ["en"]\n'
        '[standards.house]\nlike = "bvi"\nperiods = ["1Y"]\nmetrics = ["return", "turnover"]'
    )
    for name in ("CALM", "BUSY", "NONE"):
        prices = {day: 100 + number for number, day in enumerate(month_ends("2023-12", 13))}
        rows.add_class(name, prices, pricing="monthly", standards="house")
    company.send("trades", TRADES.format(200), "trades.csv")
    company.first_run = process.submit(fundperf, "run", "-w", rows.deliver_to(company).root).result()
    return company


def call(company, *arguments):
    return fundperf_process(*arguments, "-w", company.root)


def call_leanly(root, *arguments):
    with without_pdfs(), without_derivations(), without_workbook(), without_news(), without_dagster():
        return Company(root).cli(*arguments)


@pytest.fixture(scope="module")
def ask(process):
    return lambda company, *arguments: process.submit(call_leanly, company.root, *arguments).result()


def turnovers(ask, company):
    rows = csv.DictReader(io.StringIO(ask(company, "figures", "--metric", "turnover", "--format", "csv").stdout))
    return {row["share_class"]: (float(row["value"]), row["caution"]) for row in rows}


def test_its_feed_gives_its_metric_and_its_finding_a_caution(funds, ask):
    assert funds.first_run.returncode == 3
    assert "trades.csv, line 3: BUSY has traded 35 times its net assets" in " ".join(funds.first_run.stderr.split())
    found = turnovers(ask, funds)
    assert found["CALM"] == (30, "")
    assert found["BUSY"][0] == 3500
    assert found["BUSY"][1].startswith("Suspect row of trades for BUSY on 2024-12-31 (inbox/trades/trades.csv, line 3")


def test_its_figure_is_explained_and_so_is_the_lack_of_one(funds, ask):
    def explained(name):
        return ask(funds, "explain", name, "--metric", "turnover", "--period", "1Y", "--as-of", "2024-12-31").stdout

    words = explained("CALM")
    assert "min(90, 60) / 200" in words
    assert "inbox/trades/trades.csv, line 2" in words
    assert "NONE has no rows in the feed trades." in explained("NONE")


def test_a_release_has_its_table_holds_its_suspect_back_and_follows_a_correction(funds, ask, tmp_path):
    company = funds.copy(tmp_path)

    def release(name):
        ask(company, "publish", "--as-of", "2024-12-31")
        return company.root / "published/2024-12-31" / name

    first = release("r1")
    assert [held["share_class"] for held in json.loads((first / "manifest.json").read_text())["held_back"]] == ["BUSY"]
    assert (first / "tables/trades.csv").read_text(encoding="utf-8-sig").splitlines()[1:] == [
        "CALM,2024-12-31,90.0,60.0"
    ]
    assert "Portfolio turnover" in (first / "figures-in-full/CALM.en.html").read_text(encoding="utf-8")
    company.send("trades", TRADES.format(20000), "trades.csv")
    assert ask(company, "run").returncode == 0
    assert turnovers(ask, company)["BUSY"] == (35, "")


def test_its_figure_is_computed_again_where_it_has_no_explanation(funds, folder, tmp_path, monkeypatch):
    (shutil.copytree(folder, tmp_path / "more") / "turnover/explain.py").unlink()
    monkeypatch.setenv("FUNDPERF_CAPABILITIES", str(tmp_path / "more"))
    result = call(funds, "explain", "CALM", "--metric", "turnover", "--period", "1Y")
    assert (result.returncode, "turnover = 30" in result.stdout) == (0, True)


SLIPS = [
    ("capability.toml", '["trades"]', '["trade"]', "turnover reads trade, which is not declared. Did you mean trades?"),
    ("models/heavy_trading.sql", "adds_to: suspects", "adds_to: findings", "adds to findings, which is none of"),
    ("models/heavy_trading.sql", "> 20", "> getvariable('ex_ante_months')", "A view reads current_settings."),
    ("models/turnover_figures.sql", "step: turnover", "step: turn", "no capability.toml declares the step turn."),
]


@pytest.mark.parametrize(("name", "right", "wrong", "message"), SLIPS, ids=["reads", "adds_to", "setting", "step"])
def test_a_slip_that_would_lose_a_figure_or_a_finding_is_refused(
    funds, folder, tmp_path, monkeypatch, name, right, wrong, message
):
    file = shutil.copytree(folder, tmp_path / "more") / "turnover" / name
    file.write_text(file.read_text("utf-8").replace(right, wrong), "utf-8")
    monkeypatch.setenv("FUNDPERF_CAPABILITIES", str(tmp_path / "more"))
    assert message in " ".join(call(funds, "status").stderr.split())


def test_a_folder_without_a_capability_is_refused(funds, tmp_path, monkeypatch):
    monkeypatch.setenv("FUNDPERF_CAPABILITIES", str(tmp_path / "gone"))
    assert "no folder in it has a capability.toml" in " ".join(call(funds, "status").stderr.split())


def test_priips_is_named_in_its_own_folder():
    files = [file for top in ("fundperf", "fundperf_pipeline", "sql") for file in (BUNDLE / top).rglob("*.*")]
    own = {"priips", "demo", "schema", "__pycache__"}
    outside = [file for file in files if own.isdisjoint(file.relative_to(BUNDLE).parts)]
    assert [file.name for file in outside if b"priips" in file.read_bytes().lower()] == ["classes.py"]
