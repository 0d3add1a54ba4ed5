"""The files that lie at the top of a checkout, and inside the package once it is installed."""

from functools import cache

from fundperf_pipeline.registry import BUNDLE as BUNDLE

SQL = BUNDLE / "sql"


@cache
def sql_text(name: str) -> str:
    """Read a query by its path under sql/, such as `nav/moves`."""
    return (SQL / f"{name}.sql").read_text(encoding="utf-8").rstrip().removesuffix(";")


@cache
def sql_files(*folders: str) -> dict[str, str]:
    """List the queries of these folders: the name of the relation that each defines, and its path."""
    return {path.stem: f"{folder}/{path.stem}" for folder in folders for path in sorted((SQL / folder).glob("*.sql"))}


def quoted(identifier: str) -> str:
    return '"' + identifier.replace('"', '""') + '"'
