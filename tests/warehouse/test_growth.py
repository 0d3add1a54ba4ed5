import pytest

from fundperf_pipeline.warehouse.connection import CHECKPOINTS_BETWEEN_MERGES

pytestmark = pytest.mark.slow


def test_the_warehouse_grows_with_the_data_and_not_with_the_runs(company):
    """Left to itself, DuckDB gives each run a block of 256 kB in every table that it adds a row to."""
    company.add_class(nav={"2024-04-30": 100})
    used = []
    for day in range(1, CHECKPOINTS_BETWEEN_MERGES + 2):
        company.prices({f"2024-05-{day:02}": 100 + day / 10})
        [size] = company.run().query("select used_blocks from pragma_database_size()")
        used.append(size["used_blocks"])
    assert used[-1] <= used[0] + 3
