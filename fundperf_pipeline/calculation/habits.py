"""The habit of a series: the 90th percentile of the 250 moves before a move, each scaled to one day.

A lower bound of it clears nearly every move. The others get the percentile itself, and SQL gives their verdict.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fundperf_pipeline.calculation.kernels import Floats, Integers

WINDOW, LEAST_MOVES, PERCENTILE = 250, 10, 0.9
# As in the macro suspect_limit.
HABITS_IN_LIMIT = 8
# Of up to 50 moves, the percentile is at least the 6th largest, and of up to 250 the 26th. So a sample that lies in the
# window of each move of a block bounds them all. The first block has the sample of 10, and the others that of 50.
_FIRST_SAMPLE, _FIRST_RANK, _SAMPLE, _RANK = 10, 6, 50, 26
_BLOCK = WINDOW - _SAMPLE
_WINDOWS_AT_ONCE = 2000


@dataclass(frozen=True)
class Moves:
    """The moves of several series in a row, each in the order of its days. A series begins at its entry in `starts`.

    A move counts for the habit if its size in logs is at most `cap`, and it began within its series' `reach` in days.
    """

    starts: Integers
    reach: Integers
    sizes: Floats
    root_weekdays: Floats
    previous_days: Integers
    days: Integers
    cap: float


def weekday_numbers(days: Integers) -> Integers:
    """Count the days from Monday to Friday, as the macro weekday_number does. Day 0 is a Thursday."""
    weeks = (days + 3) // 7
    return np.asarray(weeks * 5 + np.minimum(days + 3 - weeks * 7, 4))


def root_weekdays(previous_days: Integers, days: Integers) -> Floats:
    """Return what scales a move to one day: the square root of the weekdays that it spans."""
    roots, longer = np.ones(len(days)), np.flatnonzero(days - previous_days > 1)
    roots[longer] = np.sqrt(np.maximum(weekday_numbers(days[longer]) - weekday_numbers(previous_days[longer]), 1))
    return roots


def uncleared(moves: Moves, floor: float, is_asked: NDArray[np.bool_] | None = None) -> tuple[Integers, Floats]:
    """Find the moves that may be suspect and those that are asked for, with their habits: NaN after too few moves."""
    daily = moves.sizes / moves.root_weekdays
    daily[moves.sizes > moves.cap] = np.nan
    # The slack leaves a move on its very limit to SQL.
    is_cleared = (daily < _least_limits(moves, daily) * (1 - 1e-9)) & (moves.sizes < moves.cap * (1 - 1e-9))
    is_open = ~is_cleared & (moves.sizes >= floor * (1 - 1e-9))
    found = np.flatnonzero(is_open if is_asked is None else is_open | is_asked)
    parts = np.array_split(found, len(found) // _WINDOWS_AT_ONCE + 1)
    return found, np.concatenate([_habits(moves, daily, part) for part in parts])


def _least_limits(moves: Moves, daily: Floats) -> Floats:
    """Bound each move's limit for one day from below."""
    ends = np.append(moves.starts[1:], len(daily))
    offsets = np.append([0, _FIRST_SAMPLE], np.arange(_SAMPLE, (ends - moves.starts).max(initial=0), _BLOCK))
    series, block = np.nonzero(moves.starts[:, None] + offsets < ends[:, None])
    firsts = moves.starts[series] + offsets[block]
    lengths, bounds = np.diff(firsts, append=len(daily)), np.zeros(len(firsts))
    for chosen, size, rank in (block == 1, _FIRST_SAMPLE, _FIRST_RANK), (block > 1, _SAMPLE, _RANK):
        first = firsts[chosen]
        samples = np.sort(daily[first[:, None] - np.arange(1, size + 1)])
        spanned = moves.days[first + lengths[chosen] - 1] - moves.previous_days[first - size]
        is_whole = ~np.isnan(samples[:, -1]) & (spanned <= moves.reach[series[chosen]])
        bounds[chosen] = np.where(is_whole, samples[:, -rank], 0)
    return np.repeat(HABITS_IN_LIMIT * bounds, lengths)


def _habits(moves: Moves, daily: Floats, places: Integers) -> Floats:
    series = np.searchsorted(moves.starts, places, side="right") - 1
    habits, earlier = np.full(len(places), np.nan), places - moves.starts[series]
    has_enough = earlier >= LEAST_MOVES
    places, series, earlier = places[has_enough], series[has_enough], earlier[has_enough]
    back = np.arange(1, WINDOW + 1)
    window = np.maximum(places[:, None] - back, 0)
    is_in_reach = moves.previous_days[window] >= (moves.days[places] - moves.reach[series])[:, None]
    ranked = np.sort(np.where((back <= earlier[:, None]) & is_in_reach, daily[window], np.nan))
    counts = np.count_nonzero(~np.isnan(ranked), axis=1)
    rank = PERCENTILE * np.maximum(counts - 1, 0)
    rows, below = np.arange(len(places)), rank.astype(int)
    low, high = ranked[rows, below], ranked[rows, below + 1]
    habits[has_enough] = np.where(counts >= LEAST_MOVES, low + (rank - below) * (high - low), np.nan)
    return habits
