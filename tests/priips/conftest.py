import pytest

from tests.company import Company
from tests.priips.funds import fill, fill_monthly


@pytest.fixture(scope="session")
def funds(tmp_path_factory):
    return fill(Company(tmp_path_factory.mktemp("priips")))


@pytest.fixture(scope="session")
def monthly(tmp_path_factory):
    return fill_monthly(Company(tmp_path_factory.mktemp("monthly")))
