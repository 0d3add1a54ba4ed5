import pytest

from tests.company import Company
from tests.priips.funds import fill


@pytest.fixture(scope="session")
def funds(tmp_path_factory):
    return fill(Company(tmp_path_factory.mktemp("priips")))
