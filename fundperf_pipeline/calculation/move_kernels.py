"""The moves that their habit does not clear: those of one series, and those of the ratio of two sister classes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from fundperf_pipeline.calculation.habits import Moves, root_weekdays, uncleared
from fundperf_pipeline.calculation.kernels import Floats, Integers

Columns = dict[str, Any]

# Pairs are judged in parts of about this many moves, which fit the processor's cache.
_MOVES_AT_ONCE = 100_000
_ANY_DAYS = 10**7


class _Series(NamedTuple):
    """A class's adjusted prices in logs, and the scale of each move between them."""

    days: Integers
    logs: Floats
    root_weekdays: Floats


def move_habits(limits: Columns, moves: Columns, lone_prices: Columns) -> Columns:
    """Find the habit of each move that may be suspect, and of each that follows a lone price."""
    keys = _keys(moves["track"], moves["number"])
    order = np.argsort(keys, kind="stable")
    tracks, previous_days, days = moves["track"][order], moves["previous_day"][order], moves["day"][order]
    starts = np.flatnonzero(np.diff(tracks, prepend=-1))
    with np.errstate(divide="ignore", invalid="ignore"):
        sizes = np.abs(np.log(moves["move"][order]))
    scales = root_weekdays(previous_days, days)
    series = Moves(starts, np.full(len(starts), _ANY_DAYS), sizes, scales, previous_days, days, limits["cap"][0])
    after_lone = _keys(lone_prices["track"], lone_prices["number"] + 1)
    found, habits = uncleared(series, limits["floor"][0], np.isin(keys, after_lone)[order] if len(after_lone) else None)
    return {"track": tracks[found], "number": moves["number"][order[found]], "habit": habits}


def ratio_habits(pairs: Columns, prices: Columns, terms: Columns, factors: Columns, verdicts: Columns) -> Columns:
    """Find each move of a pair's ratio that may be suspect, from one day on which both have a price to the next."""
    series = _adjusted_series(prices, terms, factors, verdicts)
    parts = [_uncleared_ratios(pairs, *zip(*part, strict=True)) for part in _ratios(pairs, series)]
    if not parts:
        return {"pair": np.zeros(0, dtype=int)}
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _keys(tracks: Integers, numbers: Integers) -> Integers:
    return (tracks.astype(np.int64) << 32) + numbers


def _adjusted_series(prices: Columns, terms: Columns, factors: Columns, verdicts: Columns) -> dict[int, _Series]:
    """Sort the prices that `terms` admits by track and day, without those that are set aside."""
    terms_ids = prices["terms_id"]
    from_days = np.full(max(terms_ids.max(initial=0), terms["terms_id"].max(initial=0)) + 1, _ANY_DAYS, dtype=np.int32)
    from_days[terms["terms_id"]] = terms["from_day"]
    admitted = np.flatnonzero(prices["day"] >= from_days[terms_ids])
    if not len(admitted):
        return {}
    tracks, days = prices["track"][admitted], prices["day"][admitted]
    # Keys of 16 bits are sorted in linear time.
    order = np.lexsort([keys.astype(np.min_scalar_type(keys.max())) for keys in (days - days.min(), tracks)])
    tracks, days, logs = tracks[order], days[order], np.log(prices["price"][admitted[order]])
    if len(set_aside := _keys(verdicts["track"], verdicts["day"])[verdicts["is_set_aside"]]):
        counts = ~np.isin(_keys(tracks, days), set_aside)
        tracks, days, logs = tracks[counts], days[counts], logs[counts]
    steps = defaultdict(list)
    for at in np.argsort(factors["day"]).tolist():
        steps[factors["track"][at]].append(at)
    starts, scales, found = np.flatnonzero(np.diff(tracks, prepend=-1)), root_weekdays(days[:-1], days[1:]), {}
    for start, end in zip(starts.tolist(), [*starts[1:].tolist(), len(days)], strict=False):
        track = int(tracks[start])
        if own := steps.get(track):
            places = np.searchsorted(days[start:end], factors["day"][own])
            lengths = np.append(places[1:], end - start) - places
            logs[start + places[0] : end] += np.repeat(np.log(factors["cumulative_factor"][own]), lengths)
        found[track] = _Series(days[start:end], logs[start:end], scales[start : end - 1])
    return found


def _ratios(pairs: Columns, series: dict[int, _Series]) -> Iterator[list[tuple[int, _Series]]]:
    """Yield the ratios that have a move, in parts, each with its row in `pairs`."""
    part, size = [], 0
    for row, (track, sister) in enumerate(zip(pairs["track"].tolist(), pairs["sister_track"].tolist(), strict=True)):
        if track in series and sister in series and len((ratio := _ratio(series[track], series[sister])).days) > 1:
            part.append((row, ratio))
            size += len(ratio.days)
        if size > _MOVES_AT_ONCE:
            yield part
            part, size = [], 0
    if part:
        yield part


def _ratio(own: _Series, sister: _Series) -> _Series:
    if own.days.tobytes() == sister.days.tobytes():
        return _Series(own.days, own.logs - sister.logs, own.root_weekdays)
    places = np.minimum(np.searchsorted(sister.days, own.days), len(sister.days) - 1)
    is_shared = sister.days[places] == own.days
    days = own.days[is_shared]
    return _Series(days, own.logs[is_shared] - sister.logs[places[is_shared]], root_weekdays(days[:-1], days[1:]))


def _uncleared_ratios(pairs: Columns, rows: Sequence[int], ratios: Sequence[_Series]) -> Columns:
    lengths = np.array([len(ratio.root_weekdays) for ratio in ratios])
    ends, chosen = np.cumsum(lengths), np.array(rows)
    logs = np.concatenate([ratio.logs[1:] - ratio.logs[:-1] for ratio in ratios])
    moves = Moves(
        starts=ends - lengths,
        reach=pairs["reach"][chosen],
        sizes=np.abs(logs),
        root_weekdays=np.concatenate([ratio.root_weekdays for ratio in ratios]),
        previous_days=np.concatenate([ratio.days[:-1] for ratio in ratios]),
        days=np.concatenate([ratio.days[1:] for ratio in ratios]),
        cap=pairs["cap"][0],
    )
    found, habits = uncleared(moves, pairs["floor"][0])
    series = np.searchsorted(ends, found, side="right")
    following = np.minimum(found + 1, ends[series] - 1)
    return {
        "pair": pairs["pair"][chosen[series]],
        "previous_day": moves.previous_days[found],
        "day": moves.days[found],
        "log_move": logs[found],
        "habit": habits,
        "next_day": moves.days[following],
        "next_log_move": np.where(following > found, logs[following], np.nan),
    }
