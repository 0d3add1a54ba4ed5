"""The moments of overlapping samples, and the ranking of overlapping windows."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fundperf_pipeline.calculation.computed import Columns
from fundperf_pipeline.calculation.kernels import Floats, Integers

# A deviation below this is the rounding of a constant return.
_FLAT = 1e-13
# Each length of run, and the percentile of its deviations (Annex IV point 18).
_PERCENTILES = {"short": 0.99, "long": 0.95}


def priips_moments(samples: Columns, own: Columns, chained: Columns) -> Columns:
    """Compute the count, mean and moments of each sample's log returns (Annex II point 12), and, where it
    `is_stressed`, a percentile of the deviations of their runs. The samples come ordered by path."""
    paths = (-own["class_number"], own), (chained["path"], chained)
    keys = np.concatenate([_keys(path, prices["date"].astype("datetime64[D]")) for path, prices in paths])
    order = np.argsort(keys, kind="stable")
    keys, adjusted = keys[order], np.concatenate([own["adjusted"], chained["adjusted"]])[order]
    returns = np.log(adjusted[1:] / adjusted[:-1])
    starts, ends = (
        np.searchsorted(keys, _keys(samples["path"], samples[day].astype("datetime64[D]")))
        for day in ("first_day", "last_day")
    )
    names = ("mean", "sigma", "skew", "excess_kurtosis", "short_deviation", "long_deviation")
    found = {name: np.full(len(starts), np.nan) for name in names}
    changes = (np.diff(samples["path"]) != 0) | (np.diff(samples["short_run"]) != 0)
    for rows in np.split(np.arange(len(starts)), np.flatnonzero(changes) + 1):
        for name, values in zip(names, _moments(returns, starts[rows], ends[rows]), strict=False):
            found[name][rows] = values
        for length, share in _PERCENTILES.items():
            run = int(samples[f"{length}_run"][rows[0]])
            if len(wanted := rows[samples["is_stressed"][rows] & (ends[rows] - starts[rows] >= run)]):
                found[f"{length}_deviation"][wanted] = _stressed(returns, starts[wanted], ends[wanted], run, share)
    return {"sample": samples["sample"], "observations": ends - starts} | found


def _keys(paths: Any, times: Any) -> Integers:
    return np.asarray((paths.astype(np.int64) << 32) + times.astype(np.int64))


def _moments(returns: Floats, starts: Integers, ends: Integers) -> tuple[Floats, ...]:
    """Compute the moments with divisor M0. Each sample is a row, filled up with zeros to the longest."""
    count, first = ends - starts, starts.min()
    width = int(count.max())
    centred = sliding_window_view(np.append(returns[first : ends.max()], np.zeros(width)), width)[starts - first]
    tail, is_filling = centred[:, count.min() :], np.arange(count.min(), width) >= count[:, np.newaxis]
    tail[is_filling] = 0
    mean = centred.sum(axis=1) / count
    centred -= mean[:, np.newaxis]
    tail[is_filling] = 0
    squares = centred * centred
    sigma = np.sqrt(squares.sum(axis=1) / count)
    varies = sigma > _FLAT
    divisor = np.where(varies, sigma, 1)
    skew = np.einsum("ij,ij->i", squares, centred) / count / divisor**3
    kurtosis = np.einsum("ij,ij->i", squares, squares) / count / divisor**4
    return mean, sigma * varies, skew * varies, (kurtosis - 3) * varies


def _stressed(returns: Floats, starts: Integers, ends: Integers, run: int, share: float) -> Floats:
    """Interpolate the percentile. A class's samples share most of their runs, so those are ranked only once."""
    first, weights = starts.min(), np.full(run, 1 / run)
    shared = returns[first : ends.max()]
    variances = np.convolve(shared * shared, weights, "valid") - np.convolve(shared, weights, "valid") ** 2
    largest = np.argsort(-variances)
    is_inside = (largest >= (starts - first)[:, np.newaxis]) & (largest <= (ends - first - run)[:, np.newaxis])
    # Each sample's runs, the largest first, one sample after the other.
    ranked, counts = np.flatnonzero(is_inside), ends - starts - run + 1
    smallest, place = np.cumsum(counts) - 1, share * (counts - 1)
    below, above = (
        np.sqrt(np.maximum(variances[largest[ranked[smallest - rank.astype(int)] % len(largest)]], 0))
        for rank in (np.floor(place), np.ceil(place))
    )
    return np.asarray(below + (above - below) * (place % 1))


def priips_windows(searches: Columns, growth: Columns) -> Columns:
    """Find each search's worst, median and best window, with the `rank` 0, 1 and 2 (Annex IV points 7 to 10).

    Of two middle windows the lower is the median. A short window ends with the search, and is not scaled.
    """
    ends = np.searchsorted(_keys(growth["path"], growth["month"]), _keys(searches["path"], searches["month"]))
    parts = []
    for steps, length in set(zip(searches["steps"].tolist(), searches["length"].tolist(), strict=True)):
        rows = np.flatnonzero((searches["steps"] == steps) & (searches["length"] == length))
        slots = ends[rows, np.newaxis] + np.arange(1 - steps, 1)
        net = growth["growth"][slots] - growth["is_proxy"][slots] * searches["step_costs"][rows, np.newaxis]
        values = np.cumprod(np.column_stack([np.ones(len(rows)), net]), axis=1)
        full = steps - length + 1
        firsts = np.arange(max(full, steps - 11))
        lasts = np.minimum(firsts + length, steps)
        outcomes = values[:, lasts] / values[:, firsts]
        # Rounded, so that equal windows rank by their dates and not by their last bits.
        levels = outcomes.round(12)
        ranked = np.argsort(levels[:, :full], axis=1, kind="stable")
        before = searches["month"][rows] - steps
        for rank, window in enumerate((levels.argmin(axis=1), ranked[:, (full - 1) // 2], ranked[:, -1])):
            parts.append(
                {name: searches[name][rows] for name in ("path", "month", "length")}
                | {"rank": np.full(len(rows), rank)}
                | {"first_step": before + firsts[window] + 1, "last_step": before + lasts[window]}
                | {"growth": outcomes[np.arange(len(rows)), window]}
            )
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
