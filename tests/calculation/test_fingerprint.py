"""What an upgrade recomputes for, tried on a copy of the source that is edited."""

import os
import shutil
import subprocess
import sys

import pytest

from fundperf_pipeline.calculation.fingerprint import calculation_fingerprint
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.registry import BUNDLE
from tests.company import Company, month_ends

# Runs the workspace, keeps a copy of the result, and runs it again without its class's load.
TWO_RUNS = """
from pathlib import Path
from fundperf_pipeline.defs.graph import OWNERS
from tests.company import Company
company = Company(Path("{root}")).run()
company.copy(Path("{first}"))
company.send("share_classes", "share_class,currency,front_load_pct\\nA,EUR,0", "no-load.csv")
company.run()
print(OWNERS["loads"])
"""
FINGERPRINT = """
from pathlib import Path
from fundperf_pipeline.calculation.fingerprint import calculation_fingerprint
from fundperf_pipeline.warehouse.models import recall_reads
recall_reads(Path("{state}", "model_reads.json"), may_write=False)
print(calculation_fingerprint(Path("{state}")))
"""
CALENDARS = "fundperf_pipeline/feeds/calendars.py"
STANDARD = "fundperf_pipeline/standards/built_in/oekb.toml"


@pytest.fixture(scope="module")
def computed(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("computed"))
    prices = {day: 100 + number for number, day in enumerate(month_ends("2022-12", 4))}
    company.add_class(nav=prices, front_load_pct=3)
    return company.run()


@pytest.fixture
def company(computed, tmp_path):
    """A workspace as the unedited source has left it, with all that it remembers of that source."""
    return computed.copy(tmp_path / "funds")


@pytest.fixture
def upgrade(tmp_path):
    """Edits a copy of the source, and runs Python on it."""
    copy = tmp_path / "source"
    for folder in ("fundperf_pipeline", "sql"):
        shutil.copytree(BUNDLE / folder, copy / folder)

    def run(code, *edits):
        for file, old, new in edits:
            text = (copy / file).read_text(encoding="utf-8") if old else ""
            assert old in text, file
            (copy / file).parent.mkdir(exist_ok=True)
            (copy / file).write_text(text.replace(old, new, 1), encoding="utf-8")
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(copy), os.environ["PYTHONPATH"]])}
        return subprocess.check_output([sys.executable, "-c", code], cwd=copy, env=environment, text=True).strip()

    return run


def test_words_and_layout_leave_the_fingerprint(company, upgrade):
    """So does the source's place."""
    fingerprint = upgrade(
        FINGERPRINT.format(state=company.workspace.state.as_posix()),
        ("sql/performance/returns.sql", "\nselect", "\n-- Erträge, it's said.\n\n   select  /* more */"),
        ("sql/macros/2_dates.sql", "create or", "-- create a comment\ncreate\n  or"),
        ("sql/findings/findings.sql", "\nselect", "\nselect 1 as one,"),
        ("fundperf_pipeline/calculation/kernels.py", '"""What SQL', '# A comment.\n\n"""All that SQL'),
        (CALENDARS, "((1, 1), ", "((1,1),\n"),
        (STANDARD, 'title = "', 'title = "The '),
        ("fundperf_pipeline/standards/reasons.toml", 'sentence = "', 'sentence = "Sorry. '),
    )
    assert fingerprint == calculation_fingerprint()


def test_laying_the_views_anew_recomputes_nothing(company):
    before = company.query("from history.revisions")
    with open_warehouse(company.workspace, write=True) as warehouse:
        warehouse.run("update warehouse_format set fingerprint = 'of other views'")
    assert company.run().query("from history.revisions") == before


@pytest.mark.parametrize(
    "edit",
    [
        pytest.param(("sql/nav/prices.sql", "price is not null", "price > 0"), id="a model of the prices"),
        pytest.param(("sql/nav/usual_moves.sql", ">= 30", ">= 40"), id="a model of the warnings"),
        pytest.param(("sql/inputs/merger_chains.sql", "'merger'", "'merger '"), id="a view that a view reads"),
        pytest.param(("sql/macros/3_currencies.sql", "0.01", "0.1"), id="a macro"),
        pytest.param(("fundperf_pipeline/calculation/kernels.py", "1e-12", "1e-10"), id="a kernel"),
        pytest.param((CALENDARS, "(5, 1), ", "(5, 1), (8, 1), "), id="a calendar"),
        pytest.param((STANDARD, 'money_market = "EUR"', 'money_market = "CHF"'), id="a convention"),
        pytest.param(("holidays-99.dist-info/METADATA", "", "Name: holidays\nVersion: 99\n"), id="the holidays"),
    ],
)
def test_what_decides_a_figure_changes_the_fingerprint(company, upgrade, edit):
    assert upgrade(FINGERPRINT.format(state=company.workspace.state.as_posix()), edit) != calculation_fingerprint()


def test_a_new_model_of_figures_recomputes_all_and_is_run_stored_and_withdrawn(company, upgrade, tmp_path):
    before = company.query("from history.revisions")
    model = """-- kind: figures\n-- step: risk\n-- grain: share_class\n-- needs: share_classes where front_load_pct > 0
        select
            share_class, date '2023-02-28' as as_of, 'oak' as standard, 'fund' as subject, currency,
            'load' as metric, 'SI' as period, front_load_pct as value
        from classes"""
    code = TWO_RUNS.format(root=company.root.as_posix(), first=(tmp_path / "first").as_posix())
    assert upgrade(code, ("sql/risk/loads.sql", "", model)) == "risk"
    first = Company(tmp_path / "first")
    stored = "select value, replaced_in is null as is_current from history.single_figures where source = 'loads'"
    assert first.query(stored) == [{"value": 3, "is_current": True}]
    notes = [row["note"] for row in first.query("from history.revisions order by revision")[len(before) :]]
    assert notes[0].startswith("calculation of fundperf")
    assert {"prices", "performance", "risk", "benchmark"} <= set(" ".join(notes).split())
    assert company.query(stored) == [{"value": 3, "is_current": False}]
