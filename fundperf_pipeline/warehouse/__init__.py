"""The workspace and its DuckDB file: locks, format and the runner of SQL."""
