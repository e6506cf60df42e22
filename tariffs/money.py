"""From floats to money."""

from decimal import ROUND_HALF_UP, Context, Decimal

KW_PER_MW = 1000

_ROOMY = Context(prec=200)


def exact(value: float | Decimal) -> Decimal:
    """A float at 14 significant digits, so that noise such as 5.124999999999999 cannot decide a rounding."""
    return value if isinstance(value, Decimal) else Decimal(f"{value:.14g}")


def rounded(value: float | Decimal, places: int = 2) -> Decimal:
    """Half up, that is, halves away from zero. Never a negative zero."""
    result = exact(value).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP, _ROOMY)
    return result if result else abs(result)
