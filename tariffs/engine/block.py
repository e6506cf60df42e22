"""A block of one year's scenarios: the unit of heavy work, whose size does not depend on who computes it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from network.grid import BoolArray, FloatArray
from tariffs.engine.year import TariffYear

_VALUES_AT_ONCE = 1_000_000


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

    @classmethod
    def of(cls, year: TariffYear, start: int, stop: int) -> "Block":
        hours = year.hours[start:stop]
        return cls(year, hours, hours / year.hours.sum(), year.dispatch(start, stop))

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

    def by_point(self, per_mw: FloatArray, among: BoolArray) -> FloatArray:
        """For each of the points given, the sum over the scenarios of its dispatch × the figure at its bus."""
        points, columns = self.year.points, self.year.dispatched_points
        counted = np.flatnonzero(among[columns])
        total = np.zeros(len(among))
        total[columns[counted]] = np.einsum("ps,ps->p", per_mw[points.bus[columns[counted]]], self._by_column[counted])
        return total

    @property
    def mwh(self) -> FloatArray:
        """For each point. Summed on the contiguous copy, so the last digit is the same from any file format."""
        mwh = np.zeros(len(self.year.points.bus))
        mwh[self.year.dispatched_points] = np.einsum("ps,s->p", self._by_column, self.hours)
        return mwh

    @cached_property
    def flow_mw(self) -> FloatArray:
        """For the lines of the year's network."""
        return self.year.load_flow.flows(self.by_bus(np.where(self.year.points.is_generation, 1.0, -1.0)))


def blocks_of(year: TariffYear) -> Iterator[Block]:
    """All of a year's scenarios, a few at a time, for work that is done outside a run."""
    grid = year.network.grid
    step = max(1, _VALUES_AT_ONCE // max(grid.line_count, grid.bus_count, len(year.dispatched_points)))
    return (Block.of(year, start, start + step) for start in range(0, len(year.hours), step))
