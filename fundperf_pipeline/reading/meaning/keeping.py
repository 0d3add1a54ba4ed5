"""Rows that leave some of their columns as they are stored."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.feeds.models.fields import SHARED_COLUMNS
from fundperf_pipeline.feeds.models.rules import MONTH_ONLY
from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.validation import Fault
from fundperf_pipeline.reading.formats.sheets import Mask
from fundperf_pipeline.reading.layout.header import SERIES_VALUE

# The columns of which a row needs some, though none is required, and the faults of a row that has too few.
SIZES = {"corporate_actions": ("amount", "old_units", "new_units"), "holdings": ("market_value", "weight")}
_NO_SIZE = ("has amount", "has units", "has size")


def lacking(feed: Feed, columns: Collection[str]) -> list[str]:
    """Return the columns whose stored values a correction keeps if it has only these."""
    names = [name for name in feed.columns if name not in (*columns, *feed.key, *SHARED_COLUMNS, MONTH_ONLY)]
    # A confirmation is of one value, and does not pass to the one that corrects it.
    return [name for name in names if name != "confirmed" or SERIES_VALUE[feed.name] in names]


def kept_cells(rows: pa.Table, feed: Feed, ignored: dict[str, Mask], *, merges: bool) -> dict[str, Mask]:
    """Return where each column is kept, if a cell is to be ignored or a needed column is lacking. Else intake knows."""
    names = lacking(feed, rows.column_names) if merges else []
    needs = any(feed.columns[name].required or name == SERIES_VALUE.get(feed.name) for name in names)
    if not (ignored or needs or _lacks_sizes(feed, names)):
        return {}
    kept = {name: ignored[name] for name in lacking(feed, ()) if name in ignored and name in rows.column_names}
    kept |= dict.fromkeys(names, np.ones(rows.num_rows, bool))
    if merges and "confirmed" in feed.columns and "confirmed" not in rows.column_names:
        kept["confirmed"] = kept.get(SERIES_VALUE[feed.name], np.zeros(rows.num_rows, bool))
    elif "confirmed" in kept:
        kept["confirmed"] = kept["confirmed"] & kept.get(SERIES_VALUE[feed.name], False)
    return {name: where for name, where in kept.items() if where.any()}


def _lacks_sizes(feed: Feed, names: Collection[str]) -> bool:
    """Say whether all sizes are named. A split with an amount for its units is a mistake, and keeps no stored ones."""
    return feed.name in SIZES and all(name in names for name in SIZES[feed.name])


def excused(fault: Fault, feed: Feed, kept: dict[str, Mask]) -> Fault:
    """Take the rows that keep a stored value out of a fault. Such a row waits if there is none to keep."""
    if fault.cause in _NO_SIZE and _lacks_sizes(feed, kept):
        return replace(fault, rows=fault.rows & ~np.all([kept[name] for name in SIZES[feed.name]], axis=0))
    name = {f"{name} is empty": name for name in kept}.get(fault.cause) or ("nav" if fault.cause == "has price" else "")
    return replace(fault, rows=fault.rows & ~kept[name]) if name in kept else fault


def kept_column(kept: dict[str, Mask]) -> pa.Array:
    """List for each row the names of the columns that it keeps, as `KEPT` holds them."""
    names = [pc.if_else(where, name, "") for name, where in kept.items()]
    return pc.binary_join_element_wise("", *names, "", " ")
