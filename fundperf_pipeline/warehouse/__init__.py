"""The workspace and its DuckDB file: settings, locks, format and the runner of SQL files."""
