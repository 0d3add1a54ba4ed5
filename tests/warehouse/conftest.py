import pytest

from tests.company import Company, month_ends


@pytest.fixture(scope="session")
def one_year(tmp_path_factory):
    """A computed workspace whose class A rises from 100 to 112 in 2024. Copy it before changing it."""
    company = Company(tmp_path_factory.mktemp("one-year"))
    company.add_class("A", {day: 100 + n for n, day in enumerate(month_ends("2023-12", 13))}, standards="bvi")
    return company.run()
