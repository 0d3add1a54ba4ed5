"""One workspace takes dated master data, derived benchmarks and a relaunch through whole runs, as far as releases.

Its stages are `built`, `changed` and `corrected`. Each is a copy of the one before, with one more run.
"""

import pytest

from fundperf_pipeline.tracing.audit.workbook import audit_workbook
from tests.company import Company
from tests.intake.steps import opened
from tests.publish.releases import AS_OF, lean_release
from tests.sql.calculation import open_calculations
from tests.sql.dated_classes import MAY, change, send_dated
from tests.sql.derived_benchmarks import LATEST, correct_markets, send_derived
from tests.sql.feed_rows import FeedRows
from tests.sql.relaunched_class import OLD, send_later_lives, send_relaunched
from tests.sql.results import read_ahead, without_cautions
from tests.tracing.checks import check_all, recalculate, records
from tests.tracing.connection import held_open


@pytest.fixture(scope="module", autouse=True)
def _closing_calculations():
    with open_calculations:
        yield


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    rows = FeedRows()
    send_dated(rows)
    send_derived(rows)
    send_relaunched(rows)
    return rows.deliver_to(Company(tmp_path_factory.mktemp("built"))).run()


@pytest.fixture(scope="session")
def changed(built, tmp_path_factory):
    """May is published before A's terms change."""
    company = built.copy(tmp_path_factory.mktemp("changed"))
    with opened(company):
        lean_release(company, MAY)
        change(company, "2024-06-01", front_load_pct=5, category="equity")
        change(company, "2024-06-15", name="New Name", swing_pricing=True)
        change(company, "2099-01-01", front_load_pct=9)
        company.run()
    return read_ahead(company)


@pytest.fixture(scope="session")
def corrected(changed, tmp_path_factory):
    """A's new load and category are withdrawn, market data is corrected, and SLEEPER gets its second life."""
    rows = FeedRows()
    change(rows, "2024-06-01", deleted=True)
    correct_markets(rows)
    send_later_lives(rows)
    return without_cautions(rows.deliver_to(changed.copy(tmp_path_factory.mktemp("corrected"))).run())


@pytest.fixture(scope="session")
def corrected_figures(corrected):
    return corrected.by_key()


@pytest.fixture(scope="session")
def built_figures(built):
    return built.by_key()


@pytest.fixture(scope="session")
def releases(changed, tmp_path_factory):
    """May once more, and June."""
    with opened(company := changed.copy(tmp_path_factory.mktemp("published"))):
        return lean_release(company, MAY), lean_release(company)


@pytest.fixture(scope="session")
def june_release(releases):
    return releases[1]


@pytest.fixture(scope="session")
def traces(changed, tmp_path_factory):
    """The explanations, and the files of the audit workbooks, which share a connection."""
    folder = tmp_path_factory.mktemp("workbooks")
    wanted = [(name, AS_OF) for name in ("A", "STERLING", "HEDGED", "BLEND", "CHANGED", "REBORN")]
    files = {(name, day): folder / f"{name}-{day}.xlsx" for name, day in [*wanted, ("REBORN", max(OLD))]}
    with held_open(changed) as warehouse:
        for (name, day), file in files.items():
            file.write_bytes(audit_workbook(warehouse, name, day))
        days = ((AS_OF, True), (max(OLD), True), (LATEST, False))
        return {key: each for day, in_full in days for key, each in check_all(changed, day, in_full).items()}, files


@pytest.fixture(scope="session")
def explained(traces):
    """Every figure of three days, each checked against its steps and the lines that it cites."""
    return traces[0]


@pytest.fixture(scope="session")
def workbooks(traces):
    """By class and day, the rows of the audit workbook's sheet of figures, as LibreOffice computes them."""
    files = traces[1]
    computed = recalculate(files["A", AS_OF].parent, only_figures=True)
    return {key: records(computed[file.stem]["Figures"]) for key, file in files.items()}
