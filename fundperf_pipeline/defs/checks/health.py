"""What `fundperf status` and `fundperf findings` say, as the verdicts of checks. It only reads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from fundperf_pipeline.calculation.ledger import stale_classes
from fundperf_pipeline.calculation.steps import ASSET_STEPS, FIGURE_STEPS, PRICE_STEPS, stored_by
from fundperf_pipeline.findings.catalogue import NONE
from fundperf_pipeline.findings.finding import Finding
from fundperf_pipeline.findings.overdue import OVERDUE, class_states
from fundperf_pipeline.intake.inbox import survey_inbox
from fundperf_pipeline.standards.catalogue import reader_of
from fundperf_pipeline.standards.stored import have_settings_changed
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.models import SINGLE_FIGURES
from fundperf_pipeline.warehouse.readers import READERS
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)

# In the order in which they are computed.
_STEPS = {"adjusted_nav": ("prices",), **ASSET_STEPS}
_ASSETS = {step: asset for asset, steps in _STEPS.items() for step in steps}


class Reach:
    """Which computed assets a fault reaches, so that a check fails on those alone. A fault names a `feed` and, as
    `share_class`, a class or a market series. Or it names the `figures` it lacks."""

    def __init__(self, warehouse: Warehouse, faults: list[Row]) -> None:
        self._warehouse, self._faults = warehouse, faults

    def of(self, asset: str) -> list[Row]:
        """Return the faults that reach an asset. `figures` shows every figure, so all reach it."""
        return [fault for fault in self._faults if asset == "figures" or asset in self._assets(fault)]

    def _assets(self, fault: Row) -> set[str]:
        if fault.get("figures"):
            return {_ASSETS[step] for figure in fault["figures"] for step in READERS[reader_of(*figure)]["steps"]}
        if fault.get("doubt"):
            return self._suspects.get(fault["doubt"], set())
        return self._readers.get((fault["feed"], fault["share_class"]), set())

    @cached_property
    def _suspects(self) -> dict[str, set[str]]:
        """Find, by suspect, the assets that have figures of a class whose readers it reaches."""
        found: dict[str, set[str]] = {}
        self._warehouse.cache_views("suspect_reach")
        for finding, share_class, step in self._warehouse.run(SQL.suspects).fetchall():
            if step == "prices" or share_class in self._having[_ASSETS[step]]:
                found.setdefault(finding, set()).add(_ASSETS[step])
        return found

    @cached_property
    def _readers(self) -> dict[tuple[str, str | None], set[str]]:
        """Find, by feed and name, the assets that read it. With no name, those that read any of the feed.

        An asset counts for a class that has figures in it. The first to read a feed counts in any case, as the fault
        may be why it has none.
        """
        found: dict[tuple[str, str | None], set[str]] = {}
        self._warehouse.cache_views("dependants")
        readers = self._warehouse.run(SQL.readers, feeds=[fault.get("feed") or "" for fault in self._faults])
        rows = readers.fetchall()
        for feed, series, share_class, steps in rows:
            first, *later = [asset for asset, own in _STEPS.items() if set(own) & set(steps)]
            assets = {first, *(asset for asset in later if share_class in self._having[asset])}
            for name in (series, share_class, None):
                found.setdefault((feed, name), set()).update(assets)
        return found

    @cached_property
    def _having(self) -> dict[str, set[str]]:
        """Find, by asset, the classes that have figures in it."""
        found: dict[str, set[str]] = {asset: set() for asset in ASSET_STEPS}
        for name, model in stored_by(*FIGURE_STEPS).items():
            table, source = (name, "$model") if model.kind == "stored" else (SINGLE_FIGURES, "source")
            query = filled(SQL.classes, table=table, source=source)
            found[_ASSETS[str(model.step)]].update(self._warehouse.column(query, model=name))
        return found


@dataclass(frozen=True)
class Verdict:
    """A check passes without `faults`. Each has a `message`, and may have a `share_class`, `file`, `line` and `cause`.
    Those that are `only_warnings` leave the asset's colour alone."""

    faults: Sequence[Row]
    only_warnings: bool = False


def _bears_on_figures(finding: Finding) -> bool:
    """Leave a refused or waiting row to its feed's checks, unless it makes figures suspect."""
    if finding.at_intake or finding.cause == "unknown_class":
        return bool(finding.doubt)
    return finding.effect != NONE or finding.severity == "error"


class Health:
    """Each check is the method of its name. `findings` gives every case."""

    def __init__(self, warehouse: Warehouse, findings: Callable[[], list[Finding]]) -> None:
        self.warehouse, self._read_findings = warehouse, findings

    def files_understood(self, feed: str) -> Verdict:
        return Verdict([row for row in self._refusals(feed) if row["cause"] == "file_refused"])

    def rows_valid(self, feed: str) -> Verdict:
        return Verdict([row for row in self._refusals(feed) if row["cause"] != "file_refused"])

    def classes_known(self, feed: str) -> Verdict:
        return Verdict([vars(each) for each in self._findings if (each.cause, each.feed) == ("unknown_class", feed)])

    def up_to_date(self, asset: str) -> Verdict:
        """List what waits. A class whose prices are stale is so in each asset that reads them."""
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
        faults = self._doubts.of(asset)
        grave = [row for row in faults if row["needs_a_look"]]
        return Verdict(grave) if grave else Verdict(faults, only_warnings=True)

    def prices_not_overdue(self, asset: str) -> Verdict:
        return Verdict([vars(each) for each in self._findings if each.code == OVERDUE])

    @cached_property
    def _findings(self) -> list[Finding]:
        return [each for each in self._read_findings() if each.needs_a_look or not each.acknowledged]

    @cached_property
    def _doubts(self) -> Reach:
        found = [vars(each) | {"needs_a_look": each.needs_a_look} for each in filter(_bears_on_figures, self._findings)]
        withheld = [
            {"feed": "nav", "cause": "withheld", "message": row["reason"], "needs_a_look": True} | row
            for row in class_states(self.warehouse, with_figures=True)
            if row["withheld_returns"]
        ]
        return Reach(self.warehouse, found + withheld)

    @cached_property
    def _stale_prices(self) -> Reach:
        stale = stale_classes(self.warehouse, ["prices"])
        return Reach(self.warehouse, [{"feed": "nav", "share_class": name} for name in stale])

    def _refusals(self, feed: str) -> list[Row]:
        """List the feed's refused files and rows, the latest delivery's first."""
        errors = (each for each in self._findings if each.at_intake and (each.severity, each.feed) == ("error", feed))
        return sorted(map(vars, errors), key=lambda row: -row["delivery_id"])
