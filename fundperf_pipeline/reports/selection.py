"""A report that may be too long to fetch, so that its reader chooses where the rows go."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import duckdb

from fundperf_pipeline.plain_text import PATTERNS
from fundperf_pipeline.warehouse.connection import Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)


@dataclass(frozen=True)
class Selection:
    warehouse: Warehouse
    statement: str
    parameters: dict[str, Any] = field(default_factory=dict)

    def run(self) -> duckdb.DuckDBPyConnection:
        return self.warehouse.run(self.statement, **self.parameters)

    def write(self, file: Path, form: Literal["csv", "json"]) -> int:
        """Returns the number of rows."""
        statement = filled(SQL.to_csv if form == "csv" else SQL.to_json, query=self.statement)
        patterns = PATTERNS if form == "csv" else {}
        return int(self.warehouse.value(statement, **self.parameters, **patterns, file=str(file)))
