"""Pieces of formula that several methods share."""

_MONEY_NOISE_PLACES, _RATE_NOISE_PLACES = 8, 12

DISCOUNT_FACTOR = "1 / ((1 + settings.discount_rate / 2) * (1 + settings.discount_rate) ** (year - 1))"


def half_up(source: str, places: int) -> str:
    """The inner rounding clears binary noise, which would turn an exact half down."""
    return f"ROUND(ROUND({source}, {_RATE_NOISE_PLACES if places > 2 else _MONEY_NOISE_PLACES}), {places})"


def ratio(part: str, whole: str) -> str:
    return f"IF({whole} == 0, 0, {part} / {whole})"
