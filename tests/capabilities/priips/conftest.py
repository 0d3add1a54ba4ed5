import pytest

from tests.capabilities.priips.funds import fill
from tests.company import Company
from tests.sql.results import read_ahead


@pytest.fixture(scope="session")
def funds(tmp_path_factory):
    return read_ahead(fill(Company(tmp_path_factory.mktemp("priips"))))
