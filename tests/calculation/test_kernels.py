import numpy as np
import pytest
import pyxirr
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fundperf_pipeline.calculation.kernels import drawdowns, savings_plan_rates
from fundperf_pipeline.standards.rounding import rounded


def by_definition(values):
    """OAK 9.7, with ten days between values."""
    falls = [value / max(values[: at + 1]) - 1 for at, value in enumerate(values)]
    trough = falls.index(min(falls))
    back = [at for at in range(trough, len(values)) if values[at] >= max(values[: trough + 1])]
    return min(falls), 10 * (back[0] - trough) if back else np.nan


@given(st.lists(st.integers(1, 8), min_size=2, max_size=12))
def test_drawdown_and_recovery_of_every_window(values):
    windows = [(start, end) for end in range(len(values)) for start in range(end)]
    starts, ends = np.array(windows).T
    worst, _, recovery = drawdowns(np.array(values, float), 10.0 * np.arange(len(values)), starts, ends)
    expected = [by_definition(values[start : end + 1]) for start, end in windows]
    assert np.column_stack([worst, recovery]) == approx(np.array(expected), nan_ok=True)


@given(st.floats(-0.95, 5), st.sampled_from([12, 36, 120, 420]))
def test_a_savings_plan_gives_back_the_rate_it_grew_at(rate, months):
    multiple = sum((1 + rate) ** (held / 12) for held in range(1, months + 1))
    assert savings_plan_rates(np.array([multiple]), np.array([float(months)]))[0] == approx(rate, abs=1e-9)


def test_a_savings_plan_rate_is_the_internal_rate_of_its_payments():
    monthly = pyxirr.irr([-100] * 36 + [4100])
    assert savings_plan_rates(np.array([41.0]), np.array([36.0]))[0] == approx((1 + monthly) ** 12 - 1)


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [(2.45, 1, "2.5"), (-2.45, 1, "-2.5"), (1.005, 2, "1.01"), (2.4499, 1, "2.4"), (-0.001, 2, "0.00")],
)
def test_rounding_is_half_away_from_zero(value, places, text):
    assert str(rounded(value, places)) == text
