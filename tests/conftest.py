import gc
import os
import shutil
import sys
from pathlib import Path

import duckdb
import pytest
from hypothesis import HealthCheck, settings

from tests import clock
from tests.company import Company
from tests.intake.steps import opened
from tests.traced_funds import traced_funds

TESTS = Path(__file__).parent

clock.start()
# As the command does: see its `main`.
gc.set_threshold(100_000)
sys.modules.setdefault("dask.dataframe", None)

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure(config):
    """For a few rows, a second thread only costs, and no test cuts the power. The slow tests and the processes that a
    test starts have DuckDB as a user has it."""
    connect, lean = duckdb.connect, {"threads": 1, "fsync_mode": "NONE"}
    if config.option.markexpr != "slow":
        duckdb.connect = lambda *path, config=None, **more: connect(*path, config=lean | (config or {}), **more)


@pytest.fixture
def company(tmp_path):
    return Company(tmp_path / "funds")


@pytest.fixture
def one_connection(funds):
    """The steps of a test on its `funds` share it, and the views that it has cached. The settings must not change."""
    with opened(funds):
        yield


@pytest.fixture(scope="session")
def reference_data():
    """Real funds, downloaded files and the FundsXML schema. They belong to their publishers, so they lie elsewhere."""
    if not (folder := os.environ.get("FUNDPERF_REFERENCE_DATA")):
        pytest.skip("FUNDPERF_REFERENCE_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def postgres():
    """The URL of a Postgres server in which tests may create databases and tables."""
    if not (url := os.environ.get("FUNDPERF_TEST_POSTGRES")):
        pytest.skip("FUNDPERF_TEST_POSTGRES is not set")
    return url


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def traced(tmp_path_factory):
    """A computed workspace for explain, audit and reconcile. Copy it before changing it."""
    return traced_funds(tmp_path_factory.mktemp("traced"))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Gives each folder to one worker, which builds its workspaces once. The longest start first, so that no core is
    left to finish one alone. Slow tests mostly wait, and go by file."""
    longest = ["test_any_history.py", "test_serving.py", "test_deployment.py", "test_any_edits.py", "test_faults.py"]
    longest += ["test_lost_deliveries.py"]
    longest += ["intake", "publish", "capabilities", "demo", "defs", "reports", "sql", "tracing", "upgrade"]
    longest += ["calculation", "closing", "warehouse", "reading", "cli", "findings"]

    def group(item):
        return item.path.name if item.get_closest_marker("slow") else item.path.relative_to(TESTS).parts[0]

    for item in items:
        item.add_marker(pytest.mark.xdist_group(group(item)))
    items.sort(key=lambda item: longest.index(group(item)) if group(item) in longest else len(longest))
