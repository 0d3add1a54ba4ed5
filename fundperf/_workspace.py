"""The public face of a workspace."""

import datetime
import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.calculation.ledger import stale_warning
from fundperf_pipeline.errors import RunInProgress
from fundperf_pipeline.reports.figures import figure_parameters, select_adjusted_nav, select_figures
from fundperf_pipeline.reports.queries import Filter, as_known_at, check_filters, parse_day
from fundperf_pipeline.reports.returns import RETURN_COLUMNS, Question, any_returns
from fundperf_pipeline.warehouse import workspace
from fundperf_pipeline.warehouse.connection import Warehouse

if TYPE_CHECKING:
    import pandas as pd

    from fundperf_pipeline.defs.build import Definitions

# Python would show it for the first call only.
warnings.simplefilter("always", RunInProgress, append=True)


@dataclass(frozen=True)
class RunResult:
    """`needs_a_look` is true where `fundperf run` exits with status 3."""

    needs_a_look: bool


class Workspace:
    """A workspace's folder. No call keeps the warehouse open, so a notebook never blocks the daily run."""

    def __init__(self, folder: str | os.PathLike[str] = ".") -> None:
        self._root = workspace.Workspace.at(Path(folder)).root

    def __repr__(self) -> str:
        return f"Workspace({str(self._root)!r})"

    def run(self, *, as_of: datetime.date | str | None = None) -> RunResult:
        """Fetch the sources, take in new files and bring all figures up to date. `as_of` also computes that day."""
        from fundperf_pipeline.runs.pipeline import run_pipeline

        return RunResult(run_pipeline(self._opened(), parse_day(as_of) if as_of else None).needs_a_look)

    def deliver(self, feed: str, frame: "pd.DataFrame") -> Path:
        """Put a DataFrame into the feed's inbox, and return its file. The figures change with the next run."""
        from fundperf_pipeline.intake.sources.rows import deliver_frame

        return deliver_frame(self._opened(), feed, frame)

    def figures(
        self,
        *,
        share_class: Filter = None,
        standard: Filter = None,
        subject: Filter = None,
        metric: Filter = None,
        period: Filter = None,
        currency: Filter = None,
        as_of: datetime.date | str | None = None,
        known_at: datetime.datetime | str | None = None,
    ) -> "pd.DataFrame":
        """Return the rows of `fundperf figures`. A filter is a name or a list; `as_of` a day, "all", or the latest."""
        filters = {"standard": standard, "subject": subject, "metric": metric, "period": period, "currency": currency}
        with open_warehouse(self._opened()) as warehouse:
            parameters = figure_parameters(warehouse, as_of, known_at, share_class=share_class, **filters)
            if not known_at:
                _warn_if_stale(warehouse, parameters["share_class"])
            with as_known_at(warehouse, known_at):
                return select_figures(warehouse, parameters).frame()

    def returns(
        self,
        share_class: str | Sequence[str],
        start: datetime.date | str,
        end: datetime.date | str,
        *,
        every: str | None = None,
        currency: str | None = None,
        gross: bool = False,
        unswung: bool = False,
        basis: str | None = None,
        known_at: datetime.datetime | str | None = None,
    ) -> "pd.DataFrame":
        """Return the rows of `fundperf returns`, for a class or a list. `every` is "month", "quarter" or "year"."""
        import pandas as pd

        question = Question(parse_day(start), parse_day(end), every, currency, basis, gross, unswung)
        with open_warehouse(self._opened()) as warehouse, as_known_at(warehouse, known_at):
            rows = any_returns(warehouse, share_class, question)
        days = dict.fromkeys(("start_date", "end_date", "from_day", "to_day"), "datetime64[us]")
        return pd.DataFrame(rows, columns=list(RETURN_COLUMNS)).astype(days | {"return": float, "return_pa": float})

    def adjusted_nav(self, share_class: str) -> "pd.DataFrame":
        """Return a class's price on every day, with its cumulative factor, the adjusted price, and file and line."""
        with open_warehouse(self._opened()) as warehouse:
            [name] = check_filters(warehouse, share_class=[share_class])["share_class"]
            _warn_if_stale(warehouse, [name])
            return select_adjusted_nav(warehouse, name).frame()

    def findings(self) -> "pd.DataFrame":
        """Return the rows of `fundperf findings`."""
        import pandas as pd

        from fundperf_pipeline.findings.finding import COLUMNS
        from fundperf_pipeline.findings.reader import open_findings

        with open_warehouse(self._opened()) as warehouse:
            return pd.DataFrame(map(vars, open_findings(warehouse, clock.today())), columns=list(COLUMNS))

    def close(self, as_of: datetime.date | str | None = None) -> "pd.DataFrame":
        """Return the rows of `fundperf close`: a month's checklist, by default that of the latest that is over."""
        import pandas as pd

        from fundperf_pipeline.closing.checklist import month_asked_for, read_checklist
        from fundperf_pipeline.closing.items import COLUMNS

        with open_warehouse(self._opened()) as warehouse:
            month = month_asked_for(warehouse, parse_day(as_of) if as_of else None, clock.today())
            return pd.DataFrame(map(vars, read_checklist(warehouse, month).items), columns=list(COLUMNS))

    def status(self) -> "pd.DataFrame":
        """Return the rows of `fundperf status`: each class's state."""
        import pandas as pd

        from fundperf_pipeline.closing.status import read_status
        from fundperf_pipeline.findings.overdue import STATUS_COLUMNS

        with open_warehouse(self._opened()) as warehouse:
            return pd.DataFrame(read_status(warehouse, clock.today()).classes, columns=list(STATUS_COLUMNS))

    def users(self) -> "pd.DataFrame":
        """Return the rows of `fundperf users list`."""
        import pandas as pd

        from fundperf_pipeline.desk.accounts import COLUMNS, list_accounts

        return pd.DataFrame(list_accounts(self._opened()), columns=list(COLUMNS))

    def _opened(self) -> workspace.Workspace:
        # Made anew for each call, so that it sees a changed fundperf.toml.
        return workspace.Workspace.at(self._root)


def _warn_if_stale(warehouse: Warehouse, share_classes: list[str]) -> None:
    for message in stale_warning(warehouse, share_classes):
        warnings.warn(message, stacklevel=3)


def build_definitions(folder: str | os.PathLike[str], prefix: str | None = None) -> "Definitions":
    """Build a workspace's assets, checks, jobs, schedule and sensors, as `dagster.Definitions` to merge with yours.

    With a prefix, asset keys are `[prefix, name]` and every other name is `prefix_name`, so that several workspaces
    can share a code location.
    """
    from fundperf_pipeline.defs import build

    return build.build_definitions(os.fspath(folder), prefix)
