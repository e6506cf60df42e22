"""Rows of plain numbers as an array, to the last bit as `float` reads them."""

from collections.abc import Sequence

import numpy as np

from network.grid import FloatArray

_MOST_DIGITS = 15
"""So many digits, and the power of ten that divides them, are exact in float64: the quotient is rounded once."""
_POWERS = np.array([float(10**places) for places in range(_MOST_DIGITS + 1)])


def parsed(rows: Sequence[bytes]) -> FloatArray:
    """Rows of equal width, with commas between cells and a decimal point. A blank is 0. Raises `ValueError`."""
    text = b",".join([*rows, b""])
    values = None if b"e" in text or b"+" in text or b"-" in text else _short_decimals(text)
    if values is not None:
        return values.reshape(len(rows), -1)
    filled = (f",{row.decode()},".replace(",,", ",0,").replace(",,", ",0,")[1:-1] for row in rows)
    return np.loadtxt(filled, dtype=np.float64, delimiter=",", ndmin=2)


def _short_decimals(text: bytes) -> FloatArray | None:
    """All cells at once, a digit at a time, which is quicker than `loadtxt`. None if one is too long for that."""
    digits = np.frombuffer(text.translate(None, b"."), dtype=np.uint8)
    ends = np.flatnonzero(digits == ord(","))
    lengths = np.diff(ends, prepend=-1) - 1
    longest = int(lengths.max())
    if longest > _MOST_DIGITS:
        return None
    whole, digits, counts = np.zeros(len(ends)), digits - np.uint8(ord("0")), lengths.astype(np.uint8)
    for place in range(longest, 0, -1):
        whole *= 10
        whole += digits.take(ends - place, mode="wrap") * (counts >= place)

    letters = np.frombuffer(text, dtype=np.uint8)
    signs = np.flatnonzero(letters < ord("0"))
    points = np.flatnonzero(letters[signs] == ord("."))
    # The signs before a point that are not points are commas, and their count is its cell.
    cells = points - np.arange(len(points))
    if (np.diff(cells) == 0).any() or not counts[cells].all():
        raise ValueError("A cell has two points, or no digit")
    whole[cells] /= _POWERS[np.diff(signs)[points] - 1]
    return whole
