"""What passes between a run and the process that asks a source for it."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from fundperf_pipeline.settings.secrets import filled_in
from fundperf_pipeline.settings.sources import Source

ARRIVALS = "arrivals"


class Arrival(NamedTuple):
    """The next order has `memory` under `known[key]`. If there is news, the whole file `draft` is to become `file` in
    the source's folder."""

    key: str
    memory: dict[str, Any]
    draft: str | None = None
    file: str | None = None


@dataclass(frozen=True)
class Order:
    """Paths in the source's settings start at `root`. The process writes only into `drafts`.

    With `whole`, a query that could be asked for an increment is asked for all its rows.
    """

    source: Source
    root: Path
    drafts: Path
    known: dict[str, dict[str, Any]]
    seconds: float
    whole: bool = False

    @property
    def fault_file(self) -> Path:
        return self.drafts / "fault"

    @property
    def options(self) -> dict[str, Any]:
        return dict(filled_in(self.source.options))

    def report(self, arrival: Arrival) -> None:
        with (self.drafts / ARRIVALS).open("a", encoding="utf-8") as stream:
            stream.write(json.dumps(arrival) + "\n")


def reported_arrivals(drafts: Path) -> list[Arrival]:
    """List the files that arrived, also before a fault, so that a long first fetch gets further each time."""
    file = drafts / ARRIVALS
    whole_lines = file.read_text("utf-8").split("\n")[:-1] if file.exists() else []
    return [Arrival(*json.loads(line)) for line in whole_lines]
