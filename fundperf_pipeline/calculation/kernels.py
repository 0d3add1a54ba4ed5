"""What SQL is poor at: walking along a path, and solving for a rate."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# Values that differ by less are equal: a distribution in a flat month leaves a last bit.
NOISE = 1e-12


def drawdowns(values: Floats, days: Floats, starts: Integers, ends: Integers) -> tuple[Floats, Integers, Floats]:
    """Find each window's maximum drawdown in values[start..end], that drawdown's first trough, and the days from there
    to the first value at or above its peak, NaN while it lasts (OeKB 3.1, OAK 9.7).

    All windows with one start share a walk, and all walks advance together, the longest ones first.
    """
    worst, trough, peak = np.ones(len(starts)), starts.copy(), np.zeros(len(starts))
    if len(starts):
        lengths = ends - starts
        reach = np.zeros(len(values), dtype=np.int64)
        np.maximum.at(reach, starts, lengths)
        origins = np.argsort(-reach, kind="stable")[: np.count_nonzero(reach)]
        walk_of = np.zeros(len(values), dtype=np.int64)
        walk_of[origins] = np.arange(len(origins))
        steps = np.arange(1, lengths.max() + 2)
        walking = np.searchsorted(-reach[origins], -steps, side="right")
        by_length = np.argsort(lengths, kind="stable")
        ending = np.searchsorted(lengths[by_length], steps)
        high, low, low_at, high_before = values[origins], np.ones(len(origins)), origins.copy(), values[origins]
        for step in range(1, len(steps)):
            count = walking[step - 1]
            here = values[origins[:count] + step]
            np.maximum(high[:count], here, out=high[:count])
            here /= high[:count]
            deeper = np.flatnonzero(here < low[:count] - NOISE)
            low[deeper], low_at[deeper], high_before[deeper] = here[deeper], origins[deeper] + step, high[deeper]
            done = by_length[ending[step - 1] : ending[step]]
            walks = walk_of[starts[done]]
            worst[done], trough[done], peak[done] = low[walks], low_at[walks], high_before[walks]
    return worst - 1, trough, _recovery_days(values, days, trough, peak, ends)


def _recovery_days(values: Floats, days: Floats, troughs: Integers, peaks: Floats, ends: Integers) -> Floats:
    """Count the days back to the peak. With no drawdown the trough is the start, at its own peak: zero days."""
    recovery = np.full(len(troughs), np.nan)
    waiting, at, goal = np.arange(len(troughs)), troughs, peaks * (1 - NOISE)
    while len(waiting):
        recovered = values[at] >= goal
        recovery[waiting[recovered]] = days[at[recovered]] - days[troughs[waiting[recovered]]]
        goes_on = ~recovered & (at < ends)
        waiting, at, goal, ends = waiting[goes_on], at[goes_on] + 1, goal[goes_on], ends[goes_on]
    return recovery


def savings_plan_rates(multiples: Floats, months: Floats) -> Floats:
    """Solve for the effective annual rate, q¹² - 1, at which monthly payments of 1 grow to `multiples`: q + … + qⁿ.

    The sum's logarithm is convex in x = ln q, so Newton's method converges from any start.
    """
    goal = np.log(multiples / months)
    x = goal / ((months + 1) / 2)
    for _ in range(100):
        # The sum is n·exp((n + 1)x/2)·sinhc(nx/2) / sinhc(x/2), which stays exact near a rate of zero.
        (whole, whole_slope), (one, one_slope) = _log_sinhc(months * x / 2), _log_sinhc(x / 2)
        step = ((months + 1) * x / 2 + whole - one - goal) / ((months + 1 + months * whole_slope - one_slope) / 2)
        x -= step
        if not np.any(np.abs(step) > 1e-10):
            break
    return np.asarray(np.expm1(12 * x))


def _log_sinhc(z: Floats) -> tuple[Floats, Floats]:
    """Return ln(sinh z / z) and its derivative."""
    size = np.maximum(np.abs(z), 1e-7)
    fall = -np.expm1(-2 * size)
    return size + np.log(fall / (2 * size)), np.sign(z) * (2 / fall - 1 - 1 / size)
