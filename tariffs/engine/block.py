"""A block of one year's scenarios: the unit of heavy work, whose size does not depend on who computes it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from network.grid import FloatArray
from tariffs.engine.year import TariffYear


@dataclass(frozen=True, eq=False)
class Block:
    """Results have a row for each bus or line and a column for each scenario."""

    year: TariffYear
    hours: FloatArray
    weights: FloatArray
    """Each scenario's hours over those of the whole year."""
    dispatch_mw: FloatArray
    """Scenarios × dispatch columns."""
    keep_flows: bool = False

    @cached_property
    def _by_column(self) -> FloatArray:
        return np.ascontiguousarray(self.dispatch_mw.T)

    def by_bus(self, factor: FloatArray) -> FloatArray:
        """The sum at each bus of its points' dispatch, each times its factor."""
        points, columns = self.year.points, self.year.dispatched_points
        counted = np.flatnonzero(factor[columns])
        gather = sparse.csr_array(
            (factor[columns[counted]], (points.bus[columns[counted]], counted)), shape=(points.bus_count, len(columns))
        )
        return np.asarray(gather @ self._by_column)

    @cached_property
    def flow_mw(self) -> FloatArray:
        """For the lines of the year's network."""
        return self.year.load_flow.flows(self.by_bus(np.where(self.year.points.is_generation, 1.0, -1.0)))
