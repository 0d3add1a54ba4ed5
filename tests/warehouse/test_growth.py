from fundperf_pipeline.warehouse import connection


def test_the_warehouse_grows_with_the_data_and_not_with_the_runs(one_year, tmp_path, monkeypatch):
    """Left to itself, DuckDB gives each run a block of 256 kB in every table that it adds a row to."""
    monkeypatch.setattr(connection, "CHECKPOINTS_BETWEEN_MERGES", 2)
    company = one_year.copy(tmp_path)

    def blocks():
        [size] = company.query("select used_blocks from pragma_database_size()")
        return size["used_blocks"]

    used = [blocks()]
    for day in range(2, connection.CHECKPOINTS_BETWEEN_MERGES + 2):
        company.prices({f"2025-01-{day:02}": 112 + day / 10})
        company.run()
        used.append(blocks())
    assert used[-1] <= used[0] + 3 < used[-2]
