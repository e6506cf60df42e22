"""Flow tracing by proportional sharing (Bialek, 1996): what leaves a bus is the same mix as what enters it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from network.grid import FloatArray, Grid, IntArray
from network.loadflow import NO_FLOW_MW
from network.tracing.equations import Equations

if TYPE_CHECKING:
    from network.compiled.sweep import Sweep

_NODES_AT_ONCE = 30_000


@dataclass(frozen=True, eq=False)
class Tracing:
    """One side's use of the lines. Arrays have a row for each bus or line, and a column for each scenario.

    Flow that circles in a loop which no power enters is nobody's.
    """

    grid: Grid
    flow_mw: FloatArray
    direction: int
    """1 for generation, which is followed down the flows, and −1 for demand, which is followed up them."""
    own_mw: FloatArray
    """All that this side puts in or takes out at each bus, with the imbalance."""
    imbalance_mw: FloatArray
    """For each scenario, the part of the reference bus's `own_mw` that only makes up the balance."""
    sweep: "Sweep | None"

    def prices(self, line_costs: Sequence[FloatArray]) -> list[FloatArray]:
        """For each set of line costs, what falls on one of the side's MW at each bus."""
        if self.sweep:
            prices = [self.sweep.prices(self.direction, self.own_mw, cost, NO_FLOW_MW) for cost in line_costs]
        else:
            prices = [np.empty(self.own_mw.shape) for _ in line_costs]
        for some, equations in self._systems(self.sweep.left_out if self.sweep else self._scenarios):
            for price, cost in zip(prices, line_costs, strict=True):
                price[:, some] = equations.prices(cost[:, some])
        return prices

    def fractions(self, part_mw: FloatArray) -> FloatArray:
        """The fraction of each line's flow that belongs to this part of `own_mw`."""
        if self.sweep:
            fraction = self.sweep.fractions(self.direction, self.own_mw, part_mw, NO_FLOW_MW)
        else:
            fraction = np.empty(self.flow_mw.shape)
        for some, equations in self._systems(self.sweep.left_out if self.sweep else self._scenarios):
            fraction[:, some] = equations.fractions(part_mw[:, some])
        return fraction

    def shares_mw(self, scenario: int) -> sparse.csr_array:
        """Lines × buses: the MW of each line's flow that belong to each bus."""
        return self._equations(np.array([scenario])).shares_mw()

    @property
    def _scenarios(self) -> IntArray:
        return np.arange(self.flow_mw.shape[1])

    def _equations(self, scenarios: IntArray) -> Equations:
        return Equations(self.grid, self.direction * self.flow_mw[:, scenarios], self.own_mw[:, scenarios])

    def _systems(self, scenarios: IntArray) -> Iterator[tuple[IntArray, Equations]]:
        step = max(1, _NODES_AT_ONCE // self.grid.bus_count)
        for start in range(0, len(scenarios), step):
            some = scenarios[start : start + step]
            yield some, self._equations(some)


def trace(
    grid: Grid, flow_mw: FloatArray, generation_mw: FloatArray, demand_mw: FloatArray, scenario_count: int = 0
) -> tuple[Tracing, Tracing]:
    """The tracing of generation and that of demand. A bus's generation and demand are kept apart, not netted.

    `scenario_count` is how many will be traced in all, if they come a block at a time.
    """
    sweep = None
    if grid.is_worth_compiling(flow_mw.shape[1], scenario_count):
        from network.compiled.sweep import Sweep

        sweep = Sweep(grid, flow_mw)
    shortfall_mw = demand_mw.sum(axis=0) - generation_mw.sum(axis=0)

    def side(direction: int, dispatch_mw: FloatArray) -> Tracing:
        imbalance_mw = np.where(direction * shortfall_mw >= NO_FLOW_MW, direction * shortfall_mw, 0.0)
        own_mw = dispatch_mw.copy(order="K")
        own_mw[grid.reference_bus] += imbalance_mw
        return Tracing(grid, flow_mw, direction, own_mw, imbalance_mw, sweep)

    return side(1, generation_mw), side(-1, demand_mw)
