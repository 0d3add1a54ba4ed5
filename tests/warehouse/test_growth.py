def test_the_warehouse_grows_with_the_data_and_not_with_the_runs(company):
    """Left to itself, DuckDB gives each run a block of 256 kB in every table that it adds a row to."""
    company.add_class(nav={"2024-04-30": 100})
    used = []
    for day in (2, 3, 6, 7):
        company.prices({f"2024-05-{day:02}": 100 + day})
        [size] = company.run().query("select used_blocks from pragma_database_size()")
        used.append(size["used_blocks"])
    assert used[-1] <= used[0] + 3
