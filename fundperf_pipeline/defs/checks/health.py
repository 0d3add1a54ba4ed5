"""What `fundperf status` and `fundperf findings` say, as the verdicts of checks. It only reads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.calculation.steps import ASSET_STEPS, FIGURE_STEPS, PRICE_STEPS
from fundperf_pipeline.defs.checks.reach import Reach
from fundperf_pipeline.intake.inbox import survey_inbox
from fundperf_pipeline.reports.status import class_statuses, have_settings_changed
from fundperf_pipeline.warehouse.connection import Row, Warehouse


@dataclass(frozen=True)
class Verdict:
    """A check passes without `faults`. Each has a `message`, and may have a `share_class`, `file`, `line` and `cause`.
    Those that are `only_warnings` leave the asset's colour alone."""

    faults: Sequence[Row]
    only_warnings: bool = False


def _is_grave(finding: Row) -> bool:
    return bool(finding["holds_release"] or (finding["severity"] == "error" and not finding.get("at_intake")))


class Health:
    """Each check is the method of its name. `findings` gives the open cases of finding_details."""

    def __init__(self, warehouse: Warehouse, findings: Callable[[], list[Row]]) -> None:
        self.warehouse, self._read_findings = warehouse, findings

    def files_understood(self, feed: str) -> Verdict:
        return Verdict([row for row in self._refusals(feed) if row["cause"] == "file_refused"])

    def rows_valid(self, feed: str) -> Verdict:
        return Verdict([row for row in self._refusals(feed) if row["cause"] != "file_refused"])

    def classes_known(self, feed: str) -> Verdict:
        return Verdict([row for row in self._findings if (row["cause"], row["feed"]) == ("unknown_class", feed)])

    def up_to_date(self, asset: str) -> Verdict:
        """A class whose prices are stale is so in each asset that reads them."""
        own = {"figures": (*PRICE_STEPS, *FIGURE_STEPS), "month_ends": PRICE_STEPS, **ASSET_STEPS}.get(asset)
        stale = {row["share_class"] for row in self._stale_prices.of(asset)}
        faults: list[Row] = [
            {"share_class": name, "cause": "stale", "message": "It waits to be computed."}
            for name in sorted(stale.union(stale_classes(self.warehouse, own or ["prices"])))
        ]
        if asset == "figures":
            for file in survey_inbox(self.warehouse).unread:
                faults.append({"file": f"inbox/{file}", "cause": "waiting", "message": "It waits to be read."})
            if have_settings_changed(self.warehouse):
                faults.append({"file": "fundperf.toml", "cause": "settings", "message": "It has changed."})
        return Verdict(faults)

    def nothing_withheld_or_suspect(self, asset: str) -> Verdict:
        """A refused row is told by its feed's checks."""
        faults = self._doubts.of(asset)
        grave = [row for row in faults if _is_grave(row)]
        return Verdict(grave) if grave else Verdict(faults, only_warnings=True)

    def prices_not_overdue(self, asset: str) -> Verdict:
        return Verdict(self._classes_in("overdue"))

    @cached_property
    def _findings(self) -> list[Row]:
        return self._read_findings()

    @cached_property
    def _doubts(self) -> Reach:
        found = [row for row in self._findings if _is_grave(row) or row["cause"] == "suspect_move"]
        withheld = [row | {"feed": "nav", "holds_release": True} for row in self._classes_in("withheld")]
        return Reach(self.warehouse, found + withheld)

    @cached_property
    def _stale_prices(self) -> Reach:
        stale = stale_classes(self.warehouse, ["prices"])
        return Reach(self.warehouse, [{"feed": "nav", "share_class": name} for name in stale])

    @cached_property
    def _classes(self) -> list[Row]:
        # What holds a class back is among the findings, with its file and line.
        return class_statuses(self.warehouse, clock.today(), held={})

    def _classes_in(self, state: str) -> list[Row]:
        return [
            {"share_class": row["share_class"], "cause": state, "message": row["detail"]}
            for row in self._classes
            if state in row["state"].split(", ")
        ]

    def _refusals(self, feed: str) -> list[Row]:
        """The latest delivery's first."""
        rows = [
            row for row in self._findings if row.get("at_intake") and (row["severity"], row["feed"]) == ("error", feed)
        ]
        return sorted(rows, key=lambda row: -row["delivery_id"])
