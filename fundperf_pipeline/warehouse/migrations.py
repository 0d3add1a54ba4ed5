"""The warehouse's format version. sql/schema/<version>/ holds what leads to each version from the one before."""

import duckdb

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.warehouse.connection import SQL, Warehouse
from fundperf_pipeline.warehouse.statements import scripts

FORMAT_VERSION = 3


def stored_format(warehouse: Warehouse) -> tuple[int, str | None]:
    """Read the format version, 0 for an empty file, and the fingerprint of the views. Refuse a newer format.

    Call it outside a transaction, which the missing table of an empty file would abort.
    """
    try:
        [(version, fingerprint)] = warehouse.run(SQL.format).fetchall()
    except duckdb.CatalogException:
        return 0, None
    if version > FORMAT_VERSION:
        raise FundperfError(
            f"{warehouse.workspace.warehouse} has format version {version}, and this fundperf knows versions up to"
            f" {FORMAT_VERSION}. Install a newer fundperf. The file was not changed."
        )
    return version, fingerprint


def migrate(warehouse: Warehouse, from_version: int) -> None:
    for version in range(from_version + 1, FORMAT_VERSION + 1):
        for script in scripts(f"schema/{version}"):
            warehouse.run(script)
