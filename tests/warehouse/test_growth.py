from fundperf_pipeline.warehouse import connection


def test_the_warehouse_grows_with_the_data_and_not_with_the_runs(company, monkeypatch):
    """Left to itself, DuckDB gives each run a block of 256 kB in every table that it adds a row to."""
    monkeypatch.setattr(connection, "CHECKPOINTS_BETWEEN_MERGES", 2)
    company.add_class(nav={"2024-04-30": 100})
    used = []
    for day in range(1, connection.CHECKPOINTS_BETWEEN_MERGES + 2):
        company.prices({f"2024-05-{day:02}": 100 + day / 10})
        [size] = company.run().query("select used_blocks from pragma_database_size()")
        used.append(size["used_blocks"])
    assert used[-1] <= used[0] + 3 < used[-2]
