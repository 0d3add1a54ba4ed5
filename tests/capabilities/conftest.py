import pytest

from tests.sql.calculation import open_calculations


@pytest.fixture(scope="module", autouse=True)
def _closing_calculations():
    with open_calculations:
        yield
