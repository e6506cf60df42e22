"""The values that a sweep tries."""

from decimal import Context, Decimal, InvalidOperation

from tariffs.problems import InputError, Place, Problem
from tariffs.text import Text

FEWEST_STEPS, MOST_STEPS = 2, 21
_LARGEST, _SMALLEST = Decimal("1e12"), Decimal("1e-12")
_DIGITS = Context(prec=14)

_NOT_A_NUMBER = Text(
    "Write 0 or a number of a size between 1e-12 and 1e12, with a decimal point and no commas.",
    "Escriba 0 o un número de magnitud entre 1e-12 y 1e12, con punto decimal y sin comas.",
)
_STEPS = Text(
    f"Write a whole number from {FEWEST_STEPS} to {MOST_STEPS}.",
    f"Escriba un número entero de {FEWEST_STEPS} a {MOST_STEPS}.",
)
_NO_RANGE = Text("The range must end at another value.", "El rango debe terminar en otro valor.")


def read_range(start: str, stop: str, steps: str) -> list[Decimal]:
    """Evenly spaced, both ends included."""
    first, last, count = _number(start), _number(stop), _number(steps)
    ends = (("start", start, first), ("stop", stop, last))
    errors: list[Problem] = [
        Place(column=name, value=typed).error("not_number", _NOT_A_NUMBER) for name, typed, end in ends if end is None
    ]
    if first is not None and first == last:
        errors.append(Place(column="stop", value=stop).error("empty_range", _NO_RANGE))
    if count not in range(FEWEST_STEPS, MOST_STEPS + 1):
        errors.append(Place(column="steps", value=steps).error("out_of_range", _STEPS))
    if errors or first is None or last is None or count is None:
        raise InputError(*errors)
    values = (_DIGITS.normalize(first + (last - first) * step / (count - 1)) for step in range(int(count)))
    return list(dict.fromkeys(values))


def _number(typed: str) -> Decimal | None:
    try:
        value = Decimal(typed)
    except InvalidOperation:
        return None
    return value if value.is_finite() and (not value or _SMALLEST <= value.copy_abs() <= _LARGEST) else None
