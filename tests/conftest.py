import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.company import Company
from tests.traced_funds import traced_funds

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def company(tmp_path):
    return Company(tmp_path / "funds")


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


@pytest.fixture(scope="session")
def traced(tmp_path_factory):
    """A computed workspace for explain, audit and reconcile. Copy it before changing it."""
    return traced_funds(tmp_path_factory.mktemp("traced"))


def pytest_collection_modifyitems(items):
    """Starts the files that take a minute first, so that no core is left to finish one alone."""
    long = {"test_serving.py", "test_deployment.py", "test_manual.py", "test_any_history.py", "test_release.py"}
    items.sort(key=lambda item: item.path.name not in long)
