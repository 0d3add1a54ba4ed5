import pytest

from tests.company import Company
from tests.priips.funds import fill, send_monthly
from tests.sql.calculation import Calculation, open_calculations


@pytest.fixture(scope="session")
def funds(tmp_path_factory):
    return fill(Company(tmp_path_factory.mktemp("priips")))


@pytest.fixture(scope="module")
def monthly():
    with open_calculations:
        yield send_monthly(Calculation())
