import pytest

from tests.capabilities.priips.funds import fill, send_monthly
from tests.company import Company
from tests.sql.calculation import Calculation


@pytest.fixture(scope="session")
def funds(tmp_path_factory):
    return fill(Company(tmp_path_factory.mktemp("priips")))


@pytest.fixture(scope="module")
def monthly():
    return send_monthly(Calculation())
