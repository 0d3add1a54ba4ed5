"""Rows that come without a file become Parquet, whose numbers and dates leave nothing to guess."""

import filecmp
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from fundperf_pipeline import clock
from fundperf_pipeline.errors import FundperfError, UsageError
from fundperf_pipeline.feeds.names import FEED_NAMES, feed_hint
from fundperf_pipeline.warehouse.workspace import Workspace

if TYPE_CHECKING:
    import pandas as pd


def table_of(names: Sequence[str], columns: Sequence[Any]) -> pa.Table:
    if twice := [name for name in names if names.count(name) > 1]:
        raise UsageError(f"Two columns are named {twice[0]}. Give each its own name.")
    return pa.Table.from_arrays(list(map(_array, columns)), list(names))


def next_name() -> str:
    """Make a file name that sorts after those before it, which is the order in which files apply."""
    return f"{clock.now():%Y%m%dT%H%M%S%fZ}.parquet"


def deliver_frame(workspace: Workspace, feed: str, frame: "pd.DataFrame") -> Path:
    """Return the inbox's file with these rows: a new one, unless the feed's last frame was the same."""
    import pandas as pd

    if feed not in FEED_NAMES:
        raise UsageError(f"There is no feed {feed}.{feed_hint(feed)}")
    if not isinstance(frame, pd.DataFrame):
        raise UsageError(f"Give a pandas DataFrame, not a {type(frame).__name__}.")
    if frame.index.inferred_type in ("datetime64", "datetime", "date") and frame.index.name is None:
        frame = frame.rename_axis("date")
    if levels := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(levels)
    table = table_of(list(map(str, frame.columns)), [column for _, column in frame.items()])
    folder = workspace.inbox / feed / "python"
    draft = folder / f".{uuid.uuid4().hex}"
    try:
        workspace.make_folder(folder)
        try:
            pq.write_table(table, draft)
            last = max(folder.glob("*Z.parquet"), default=None)
            return last if last and filecmp.cmp(last, draft, shallow=False) else draft.replace(folder / next_name())
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise FundperfError(f"{folder} cannot be written, so nothing was delivered: {error}") from error


def _array(values: Any) -> pa.Array:
    """Convert a column to Arrow. Mixed or unusual kinds become text, so that intake judges each cell.

    So do times with a zone. Arrow would give all the offset of the first, and move a summer's midnight back a day.
    """
    try:
        array = pa.array(values, from_pandas=True)
        kind = array.type.value_type if pa.types.is_dictionary(array.type) else array.type
        has_zones = pa.types.is_timestamp(kind) and any(getattr(value, "tzinfo", None) for value in values)
        if not (has_zones or isinstance(kind, pa.BaseExtensionType) or pa.types.is_nested(kind)):
            return array
    except (pa.ArrowException, OverflowError, TypeError):
        pass
    import pandas as pd

    return pa.array([None if pd.isna(value) is True else str(value) for value in values], pa.string())
