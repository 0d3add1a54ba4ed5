"""Solving for the internal rate of return."""

import numpy as np

from fundperf_pipeline.calculation.computed import Columns
from fundperf_pipeline.calculation.kernels import Floats, Integers


def irr_rates(equations: Columns) -> Columns:
    windows, starts = np.unique(equations["irr_window"], return_index=True)
    rate, roots = internal_rates(equations["amount"], equations["years"], starts)
    return {"irr_window": windows, "rate": rate, "roots": roots}


def internal_rates(amounts: Floats, years: Floats, starts: Integers) -> tuple[Floats, Integers]:
    """Find, for each run of amounts from one of `starts` to the next, the annual rate at which their present values
    add up to zero, and how many such rates lie between -99.99 % and a million percent.
    The rate is NaN unless there is one.

    A rate at which the investors' balance never turns negative is the only one.
    Only the other runs are searched for more, on a fine grid.
    """
    reach = np.log(1e4)
    ends = np.append(starts[1:], len(amounts))
    run_of = np.repeat(np.arange(len(starts)), ends - starts)

    def signs(x: Floats) -> Floats:
        return np.sign(np.add.reduceat(_present_values(amounts, years, x[run_of]), starts))

    low, high = np.full(len(starts), -reach), np.full(len(starts), reach)
    at_low = signs(low)
    roots = (at_low * signs(high) < 0).astype(np.int64)
    for _ in range(60):
        middle = (low + high) / 2
        is_above = signs(middle) == at_low
        low, high = np.where(is_above, middle, low), np.where(is_above, high, middle)
    present = _present_values(amounts, years, low[run_of])
    grid = np.linspace(-reach, reach, 8000)[:, np.newaxis]
    for run, rows in enumerate(map(slice, starts, ends)):
        if not roots[run] or np.any(np.cumsum(present[rows])[:-1] < 0):
            on_grid = np.sign(_present_values(amounts[rows], years[rows], grid).sum(axis=1))
            roots[run] = np.count_nonzero(np.diff(on_grid[on_grid != 0]))
    return np.where(roots == 1, np.expm1(low), np.nan), roots


def _present_values(amounts: Floats, years: Floats, log_growth: Floats) -> Floats:
    return np.asarray(amounts * np.exp(np.minimum(-log_growth * years, 600)))
