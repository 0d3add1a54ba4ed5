"""Rounding for display: once, half away from zero, on a decimal type (SFAMA margin no. 23)."""

from decimal import ROUND_HALF_UP, Context, Decimal

_WIDE = Context(prec=400)


def rounded(value: float, places: int) -> Decimal:
    """Round a value, first to ten places, lest binary noise turn 2.45 into 2.4499999. Zero has no sign."""
    result = Decimal(f"{value:.10f}").quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP, _WIDE)
    # Tens are written out: 1230, not 1.23E+3.
    result = result.quantize(Decimal(1), context=_WIDE) if places < 0 else result
    return result if result else abs(result)
