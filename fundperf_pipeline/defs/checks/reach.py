"""Which computed assets a fault reaches, so that a check fails on those alone."""

from functools import cached_property

from fundperf_pipeline.calculation.steps import ASSET_STEPS, FIGURE_STEPS, stored_by
from fundperf_pipeline.standards.catalogue import reader_of
from fundperf_pipeline.warehouse.connection import Row, Warehouse
from fundperf_pipeline.warehouse.models import SINGLE_FIGURES
from fundperf_pipeline.warehouse.readers import READERS
from fundperf_pipeline.warehouse.statements import Statements, filled

SQL = Statements(__file__)

# In the order in which they are computed.
_STEPS = {"adjusted_nav": ("prices",), **ASSET_STEPS}
_ASSETS = {step: asset for asset, steps in _STEPS.items() for step in steps}


class Reach:
    """A fault names a `feed` and, as `share_class`, a class or a market series. Or it names the `figures` it lacks."""

    def __init__(self, warehouse: Warehouse, faults: list[Row]) -> None:
        self._warehouse, self._faults = warehouse, faults

    def of(self, asset: str) -> list[Row]:
        """Return the faults that reach an asset. `figures` shows every figure, so all reach it."""
        return [fault for fault in self._faults if asset == "figures" or asset in self._assets(fault)]

    def _assets(self, fault: Row) -> set[str]:
        if fault.get("figures"):
            return {_ASSETS[step] for figure in fault["figures"] for step in READERS[reader_of(*figure)]["steps"]}
        if fault.get("is_suspect"):
            return self._suspects.get(fault["finding"], set())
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
