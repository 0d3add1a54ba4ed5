"""Rows whose key stands in a file more than once."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.registry import declared

# The feeds in which two rows with one key may both be real, and the columns that `add_up` adds. A price, rate or level
# that stands twice says the same thing twice, whatever its line number or time of export.
AMOUNTS = {name: feed["sums"] for name, feed in declared("feeds").items() if "sums" in feed}
# One key in this many is remembered from part to part, so that a hundred million rows take 3 MB.
_SAMPLING = 256
# A file this short lies far below the limit, and is spared the count.
_UNCOUNTED = 10_000
# 2^64 over the golden ratio, as in Fibonacci hashing: it spreads consecutive days evenly over the high bits.
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def row_hashes(rows: pa.Table, names: Iterable[str]) -> NDArray[np.uint64]:
    """Hash each row's cells in these columns to eight bytes."""
    hashes = np.zeros(rows.num_rows, np.uint64)
    for name in names:
        if name not in rows.column_names:
            continue
        column = rows[name].combine_chunks()
        if column.type == pa.date32():
            own = np.asarray(column.cast(pa.int32()).fill_null(-(2**31))).astype(np.uint64)
        else:
            coded = column.dictionary_encode()
            distinct = pd.util.hash_array(np.array([*map(str, coded.dictionary.to_pylist()), ""], object))
            own = distinct[np.asarray(coded.indices.fill_null(len(coded.dictionary)))]
        hashes += own
        hashes ^= hashes >> 32
        hashes *= _MIXER
    return hashes


def remedy_for_repeats(feed: str, ignoring: str) -> str:
    """Say what to do about rows with one key that differ."""
    if feed not in AMOUNTS:
        return "Keep the right one."
    named = "give each an event_id, or " if feed == "corporate_actions" else ""
    or_ignore = f", or set {ignoring} if they differ only there" if ignoring else ""
    return f"If both count, {named}set add_up = true in a [[files]] rule. Otherwise keep the right one{or_ignore}."


class RepeatCount:
    """Refuses a file while it is read. Repeats within a part are counted, and those between parts estimated."""

    def __init__(self, key: tuple[str, ...]) -> None:
        self._key, self._count, self._rows = key, 0, 0
        self._sample = np.zeros(0, np.uint64)

    def add(self, rows: pa.Table) -> None:
        self._rows += rows.num_rows
        if self._rows < _UNCOUNTED:
            return
        hashes = np.sort(row_hashes(rows, self._key))
        self._count += int((hashes[1:] == hashes[:-1]).sum())
        sampled = np.unique(hashes[: np.searchsorted(hashes, np.uint64(2**64 // _SAMPLING))])
        known = np.searchsorted(self._sample, sampled, "right") > np.searchsorted(self._sample, sampled)
        self._count += _SAMPLING * int(known.sum())
        limits.REPEATED_ROWS.check(self._count)
        self._sample = np.insert(self._sample, np.searchsorted(self._sample, sampled[~known]), sampled[~known])
