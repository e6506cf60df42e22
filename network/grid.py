"""A grid as arrays, with buses and lines known by their position."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]

# Tracing this many by sparse LU takes about as long as starting numba.
_LARGE_VALUES = 1_000_000
_FEWEST_COMPILED_SCENARIOS = 2


@dataclass(frozen=True, eq=False)
class Grid:
    """Each array has one entry for each line."""

    bus_count: int
    reference_bus: int
    from_bus: IntArray
    to_bus: IntArray
    x_pu: FloatArray
    tap: FloatArray
    shift_deg: FloatArray
    base_mva: float = 100.0

    @property
    def line_count(self) -> int:
        return len(self.from_bus)

    def is_large(self, scenario_count: int) -> bool:
        """Whether so many scenarios repay the compiled loops. The machine has no say, so it cannot change a result."""
        return scenario_count * max(self.line_count, self.bus_count) >= _LARGE_VALUES

    def is_worth_compiling(self, at_once: int, in_all: int) -> bool:
        """For so many scenarios out of so many. One alone, as on a page, is not worth numba's start."""
        return at_once >= _FEWEST_COMPILED_SCENARIOS and self.is_large(max(at_once, in_all))

    def with_lines(self, lines: IntArray) -> "Grid":
        """The same buses, joined by these lines alone."""
        return Grid(
            self.bus_count,
            self.reference_bus,
            self.from_bus[lines],
            self.to_bus[lines],
            self.x_pu[lines],
            self.tap[lines],
            self.shift_deg[lines],
            self.base_mva,
        )
