import uuid
from contextlib import ExitStack

import pytest
import sqlalchemy as sa

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.reports.exports.folder import export_to_folder
from tests.company import Company
from tests.reports.exports.exporting import current, current_like, in_folder, small_fund


@pytest.fixture(scope="package")
def states(tmp_path_factory):
    """One company before and after a correction, and after another one in its place. Copy one before changing it.

    Each stays open to read. Its `state` is ready to export, the folder `current` has its first export, and `tables`
    has the rows of that.
    """
    root = tmp_path_factory.mktemp("exports")
    before = small_fund(Company(root / "before"))
    after, otherwise = before.copy(root / "after"), before.copy(root / "otherwise")
    after.prices({"2024-12-31": 115}, net_assets=6e6)
    otherwise.prices({"2024-12-31": 62.5}, "B")
    with ExitStack() as connections:
        for company in (before, after.run(), otherwise.run()):
            warehouse = connections.enter_context(open_warehouse(company.workspace))
            company.state = current(warehouse) if company is before else current_like(before.state, warehouse)
            export_to_folder(company.state, "current")
            company.tables = in_folder(company.root / "current")
        yield before, after, otherwise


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
