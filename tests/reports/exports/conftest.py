import uuid

import pytest
import sqlalchemy as sa

from tests.company import Company
from tests.reports.exports.exporting import anew, small_fund


@pytest.fixture(scope="package")
def states(tmp_path_factory):
    """One company before and after a correction, and after another one in its place. Copy one before changing it.

    Each has its first export in `current`, and its rows in `tables`.
    """
    root = tmp_path_factory.mktemp("exports")
    before = small_fund(Company(root / "before"))
    after, otherwise = before.copy(root / "after"), before.copy(root / "otherwise")
    after.prices({"2024-12-31": 115}, net_assets=6e6)
    otherwise.prices({"2024-12-31": 62.5}, "B")
    for company in (before, after.run(), otherwise.run()):
        company.tables = anew(company, company.root / "current")
    return before, after, otherwise


@pytest.fixture(params=["sqlite", pytest.param("postgres", marks=pytest.mark.slow)])
def database(request, tmp_path):
    """A database of the test's own."""
    url = f"sqlite:///{tmp_path / 'reporting.db'}"
    if request.param == "postgres":
        name, url = f"export_{uuid.uuid4().hex}", request.getfixturevalue("postgres")
        with sa.create_engine(url, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool).connect() as connection:
            connection.exec_driver_sql(f"create database {name}")
        url = sa.make_url(url).set(database=name)
    return sa.create_engine(url, poolclass=sa.NullPool)
