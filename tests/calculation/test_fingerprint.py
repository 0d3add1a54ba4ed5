"""What an upgrade recomputes for, tried on a copy of the source that is edited."""

import os
import shutil
import subprocess
import sys

import pytest

from fundperf_pipeline.calculation.fingerprint import calculation_fingerprint
from fundperf_pipeline.warehouse.bundle import BUNDLE
from tests.company import month_ends

RUN = """
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.refresh import refresh
from fundperf_pipeline.warehouse.workspace import Workspace
with open_warehouse(Workspace.at("{root}"), write=True) as warehouse:
    refresh(warehouse)
"""
FINGERPRINT = "from fundperf_pipeline.calculation.fingerprint import calculation_fingerprint as f; print(f())"
CALENDARS = "fundperf_pipeline/feeds/calendars.py"
STANDARD = "fundperf_pipeline/standards/built_in/oekb.toml"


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
        environment = os.environ | {"PYTHONPATH": str(copy)}
        return subprocess.check_output([sys.executable, "-c", code], cwd=copy, env=environment, text=True).strip()

    return run


@pytest.mark.slow
def test_words_and_layout_recompute_nothing_and_a_calendar_fix_does(company, upgrade):
    company.add_class(nav={day: 100 + number for number, day in enumerate(month_ends("2022-12", 4))})
    before = company.run().query("from history.revisions")
    upgrade(
        RUN.format(root=company.root.as_posix()),
        ("sql/performance/returns.sql", "\nselect", "\n-- Erträge, it's said.\n\n   select  /* more */"),
        ("sql/macros/2_dates.sql", "create or", "-- create a comment\ncreate\n  or"),
        ("sql/findings/findings.sql", "\nselect", "\nselect 1 as one,"),
        ("fundperf_pipeline/calculation/kernels.py", '"""What SQL', '# A comment.\n\n"""All that SQL'),
        (CALENDARS, "((1, 1), ", "((1,1),\n"),
        (STANDARD, 'title = "', 'title = "The '),
        ("fundperf_pipeline/standards/reasons.toml", 'sentence = "', 'sentence = "Sorry. '),
    )
    assert company.query("from history.revisions") == before
    upgrade(RUN.format(root=company.root.as_posix()), (CALENDARS, "(5, 1), ", "(5, 1), (8, 1), "))
    notes = [row["note"] for row in company.query("from history.revisions order by revision")[len(before) :]]
    assert notes[0].startswith("calculation of fundperf")
    assert {"prices", "performance", "risk", "benchmark"} <= set(notes)


@pytest.mark.parametrize(
    "edit",
    [
        pytest.param(("sql/nav/prices.sql", "price is not null", "price > 0"), id="a model of the prices"),
        pytest.param(("sql/nav/usual_moves.sql", ">= 30", ">= 40"), id="a model of the warnings"),
        pytest.param(("sql/inputs/merger_chains.sql", "'merger'", "'merger '"), id="a view that a view reads"),
        pytest.param(("sql/macros/3_currencies.sql", "0.01", "0.1"), id="a macro"),
        pytest.param(("fundperf_pipeline/calculation/kernels.py", "1e-12", "1e-10"), id="a kernel"),
        pytest.param((STANDARD, 'money_market = "EUR"', 'money_market = "CHF"'), id="a convention"),
        pytest.param(("holidays-99.dist-info/METADATA", "", "Name: holidays\nVersion: 99\n"), id="the holidays"),
    ],
)
def test_what_decides_a_figure_changes_the_fingerprint(upgrade, edit):
    assert upgrade(FINGERPRINT, edit) != calculation_fingerprint()


@pytest.mark.slow
def test_a_new_model_of_figures_is_run_stored_and_withdrawn(company, upgrade):
    company.add_class(nav={"2023-01-31": 100, "2023-02-28": 101}, front_load_pct=3)
    model = """-- kind: figures\n-- step: risk\n-- grain: share_class\n-- needs: share_classes where front_load_pct > 0
        select
            share_class, date '2023-02-28' as as_of, 'oak' as standard, 'fund' as subject, currency,
            'load' as metric, 'SI' as period, front_load_pct as value
        from classes"""
    code = RUN.format(root=company.run().root.as_posix())
    stored = "select value, replaced_in is null as is_current from history.single_figures where source = 'loads'"
    graph = "from fundperf_pipeline.defs.graph import OWNERS; print(OWNERS['loads'])"
    assert upgrade(code + graph, ("sql/risk/loads.sql", "", model)) == "risk"
    assert company.query(stored) == [{"value": 3, "is_current": True}]
    company.add_class(front_load_pct=0)
    upgrade(code)
    assert company.query(stored) == [{"value": 3, "is_current": False}]
