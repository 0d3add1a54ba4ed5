"""Rows that leave some of their columns as they are stored."""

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


def kept_cells(rows: pa.Table, feed: Feed, ignored: dict[str, Mask], *, merges: bool) -> dict[str, Mask]:
    """For each column, where it is kept: the cell is to be ignored, or the file merges and lacks the column."""
    if not (merges or ignored):
        return {}
    everywhere, kept = np.ones(rows.num_rows, bool), {}
    for name in feed.columns:
        where = ignored.get(name, ~everywhere) if name in rows.column_names else everywhere & merges
        if where.any() and name not in (*feed.key, *SHARED_COLUMNS, MONTH_ONLY):
            kept[name] = where
    # A confirmation is of one value, and does not pass to the one that corrects it.
    if "confirmed" in kept:
        kept["confirmed"] = kept["confirmed"] & kept.get(SERIES_VALUE[feed.name], False)
    return kept


def excused(fault: Fault, kept: dict[str, Mask]) -> Fault:
    """A value that is kept is not missing. Intake refuses the row if there is none to keep."""
    name = {f"{name} is empty": name for name in kept}.get(fault.cause) or ("nav" if fault.cause == "has price" else "")
    return replace(fault, rows=fault.rows & ~kept[name]) if name in kept else fault


def kept_column(kept: dict[str, Mask]) -> pa.Array:
    """For each row, the names of the columns that it keeps, as `KEPT` holds them."""
    names = [pc.if_else(where, name, "") for name, where in kept.items()]
    return pc.binary_join_element_wise("", *names, "", " ")
