import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from tests.tracing.connection import held_open


@pytest.fixture(scope="session")
def funds(traced, tmp_path_factory):
    """A copy of `traced` that is held open. Commands are tested on the original."""
    with held_open(company := traced.copy(tmp_path_factory.mktemp("held-open"))):
        yield company


@pytest.fixture(scope="session")
def warehouse(funds):
    with open_warehouse(funds.workspace) as opened:
        yield opened
