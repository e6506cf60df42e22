"""What colours and widths mean. A line's width, and a zone's label, say the same as their colour."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from tariffs.text import Text, same


@dataclass(frozen=True)
class Stroke:
    label: Text
    colour: str
    width: float
    dashes: str = "none"


_BANDS = (
    (0.25, Stroke(same("≤ 25 %"), "#6489ad", 1.6)),
    (0.5, Stroke(same("25–50 %"), "#3b7cb8", 2.3)),
    (0.75, Stroke(same("50–75 %"), "#12395b", 3.1)),
    (1.0, Stroke(same("75–100 %"), "#7a2f86", 3.9)),
    (math.inf, Stroke(same("> 100 %"), "#c0271a", 5.0)),
)
UNRATED = Stroke(Text("No rating", "Sin capacidad"), "#52606d", 1.5, "1.5 3")
OUT_OF_SERVICE = Stroke(Text("Not in service", "Sin servicio"), "#8c96a1", 1.2, "6 5")
STROKES = (*(stroke for _limit, stroke in _BANDS), UNRATED, OUT_OF_SERVICE)

NO_CHARGE = "#edf0f4"
_NEGATIVE, _ZERO, _MIDDLE, _HIGHEST = (160, 150, 225), (253, 247, 226), (250, 219, 160), (240, 168, 120)


def stroke_of(loading: float) -> Stroke:
    """NaN is a line with no rating. One exactly at a limit stays under it, whatever the solver's last digits."""
    return next((stroke for limit, stroke in _BANDS if loading <= limit + 1e-9), UNRATED)


@dataclass(frozen=True)
class ChargeScale:
    """From lilac below zero, through cream, to orange. Equal amounts either side of zero are equally strong."""

    lowest: float
    highest: float

    @classmethod
    def of(cls, charges: Collection[float]) -> "ChargeScale":
        return cls(min([0.0, *charges]), max([0.0, *charges]))

    def colour(self, charge: float | None) -> str:
        if charge is None:
            return NO_CHARGE
        part = charge / max(self.highest, -self.lowest) if charge else 0.0
        channels = zip(_NEGATIVE, _ZERO, _MIDDLE, _HIGHEST, strict=True)
        return "#" + "".join(f"{round(np.interp(part, (-1, 0, 0.5, 1), channel)):02x}" for channel in channels)

    def steps(self) -> list[float]:
        return sorted(set(np.linspace(self.lowest, self.highest, 5).tolist()))
