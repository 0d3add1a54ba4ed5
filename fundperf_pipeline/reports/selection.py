"""A report that may be too long to fetch, so that its reader chooses where the rows go."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from fundperf_pipeline.plain_text import PATTERNS
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.statements import Statements, filled

if TYPE_CHECKING:
    import pandas as pd

SQL = Statements(__file__)


@dataclass(frozen=True)
class Selection:
    warehouse: Warehouse
    statement: str
    parameters: dict[str, Any] = field(default_factory=dict)

    def rows(self) -> list[Row]:
        return self.warehouse.rows(self.statement, **self.parameters)

    def frame(self) -> "pd.DataFrame":
        frame: pd.DataFrame = self.warehouse.run(self.statement, **self.parameters).df()
        return frame

    def write(self, file: Path, form: Literal["csv", "json"]) -> int:
        """Write the rows to a file, and return their number."""
        statement = filled(SQL.to_csv if form == "csv" else SQL.to_json, query=self.statement)
        patterns = PATTERNS if form == "csv" else {}
        return int(self.warehouse.value(statement, **self.parameters, **patterns, file=str(file)))
