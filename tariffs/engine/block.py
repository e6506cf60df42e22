"""A block of one year's scenarios: the unit of heavy work, whose size does not depend on who computes it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from network.grid import BoolArray, FloatArray
from tariffs.engine import blas
from tariffs.engine.year import TariffYear

_VALUES_AT_ONCE = 1_000_000


class _Kept:
    """`cached_property`, which before Python 3.12 has one lock for all instances, and so would queue the blocks."""

    def __init__(self, work_out: Callable[["Block"], FloatArray]) -> None:
        self._work_out = work_out

    def __get__(self, block: "Block", owner: type) -> FloatArray:
        value = vars(block)[self._work_out.__name__] = self._work_out(block)
        return value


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

    def by_bus(self, factor: FloatArray) -> FloatArray:
        """The sum at each bus of its points' dispatch, each times its factor."""
        points, columns = self.year.points, self.year.dispatched_points
        counted = np.flatnonzero(factor[columns])
        buses, factors = points.bus[columns[counted]], factor[columns[counted]].astype(np.float64)
        if self._is_compiled:
            from network.compiled import dispatch

            return dispatch.by_bus(self._dispatch_mw, counted, buses, factors, points.bus_count)
        gather = sparse.csr_array((factors, (buses, counted)), shape=(points.bus_count, len(columns)))
        return np.asarray(gather @ self._dispatch_mw.T)

    def by_point(self, per_mw: FloatArray, among: BoolArray) -> FloatArray:
        """For each of the points given, the sum over the scenarios of its dispatch × the figure at its bus."""
        columns = self.year.dispatched_points
        counted = np.flatnonzero(among[columns])
        total, buses = np.zeros(len(among)), self.year.points.bus[columns[counted]]
        if self._is_compiled:
            from network.compiled import dispatch

            total[columns[counted]] = dispatch.by_column(self._dispatch_mw, counted, buses, per_mw)
        else:
            total[columns[counted]] = np.einsum("ps,sp->p", per_mw[buses], self._dispatch_mw[:, counted])
        return total

    @property
    def mwh(self) -> FloatArray:
        """For each point."""
        mwh = np.zeros(len(self.year.points.bus))
        mwh[self.year.dispatched_points] = np.einsum("sp,s->p", self._dispatch_mw, self.hours)
        return mwh

    @property
    def _is_compiled(self) -> bool:
        return self.year.network.grid.is_worth_compiling(len(self.hours), len(self.year.scenario_rows))

    @_Kept
    def _dispatch_mw(self) -> FloatArray:
        """In one layout, so that the last digit of a sum is the same from any file format."""
        return np.ascontiguousarray(self.dispatch_mw, dtype=np.float64)

    @_Kept
    def flow_mw(self) -> FloatArray:
        """For the lines of the year's network."""
        blas.keep_to_one_thread()  # With some builds of BLAS, each thread has its own setting.
        return self.year.load_flow.flows(self.by_bus(np.where(self.year.points.is_generation, 1.0, -1.0)))


def blocks_of(year: TariffYear) -> Iterator[Block]:
    """All of a year's scenarios, a few at a time, for work that is done outside a run."""
    grid = year.network.grid
    step = max(1, _VALUES_AT_ONCE // max(grid.line_count, grid.bus_count, len(year.dispatched_points)))
    return (Block.of(year, start, start + step) for start in range(0, len(year.hours), step))
