"""DC load flow and sensitivities, all from one sparse factorisation."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from network.grid import FloatArray, Grid, IntArray
from network.spurs import Spurs
from network.topology import connected_buses

if TYPE_CHECKING:
    from network.compiled.solver import Solver

NO_FLOW_MW = 1e-6
"""A flow below this is no flow."""

# A pivot this small beside the susceptances that met at its bus is what is left when they cancel.
_CANCELLED = 1e-11

# So many rows of β cost SuperLU about as much as tracing one scenario does.
_ROWS_A_SCENARIO = 30


class SingularNetworkError(Exception):
    """Positive and negative reactances cancel, so the flows on `lines` have no single solution."""

    def __init__(self, lines: IntArray) -> None:
        super().__init__(f"The reactances of lines {lines.tolist()} cancel out")
        self.lines = lines


class LoadFlow:
    """Solves a grid's DC equations. Arrays have a row for each bus or line, and a column for each scenario.

    The reference bus absorbs any imbalance. Every line must have a path to it; buses without one are ignored.
    `scenario_count` is how many it will solve in all, if they come a block at a time. Threads may share it.
    """

    def __init__(self, grid: Grid, scenario_count: int = 0) -> None:
        self.grid, self._scenario_count = grid, scenario_count
        unknown = connected_buses(grid)
        unknown[grid.reference_bus] = False
        self._buses = np.flatnonzero(unknown)
        susceptance = 1.0 / (grid.x_pu * grid.tap)
        incidence = _incidence(grid)[:, self._buses]
        self._flow_of_angle = sparse.csr_array(sparse.diags_array(susceptance) @ incidence)
        self._factors = _factorise(incidence, susceptance) if len(self._buses) else None
        # As in MATPOWER, a phase shift is a fixed flow on its line and opposite injections at the two ends.
        forced_mw = -susceptance * np.deg2rad(grid.shift_deg) * grid.base_mva
        self._circling_mw = forced_mw - self._flow_of_angle @ self._solve(incidence.T @ forced_mw)

    def flows(self, injection_mw: FloatArray) -> FloatArray:
        """MW on each line, positive away from its `from_bus`."""
        return self._flows(injection_mw, self._circling_mw, NO_FLOW_MW)

    def transfers(self, injection_mw: FloatArray) -> FloatArray:
        """β · injections, without forming β: the flows less what the phase shifters drive, however small."""
        return self._flows(injection_mw, np.zeros(self.grid.line_count), 0.0)

    def sensitivities(self, lines: IntArray, line_count: int = 0) -> FloatArray:
        """These lines' rows of β: the flow for 1 MW put in at each bus and taken out at the reference bus.

        `line_count` is how many rows will be asked for in all, if they come a few at a time.
        """
        if solver := self._solver_for(max(line_count, len(lines)) // _ROWS_A_SCENARIO):
            return solver.sensitivities(lines, self.grid.bus_count)
        beta = np.zeros((len(lines), self.grid.bus_count), order="F")
        beta[:, self._buses] = self._solve(self._flow_of_angle[lines].toarray().T).T
        return beta

    def weighted_sensitivities(self, line_weights: FloatArray) -> FloatArray:
        """βᵀ · weights, without forming β."""
        if line_weights.ndim == 2 and (solver := self._solver_for(line_weights.shape[1])):
            return solver.weighted_sensitivities(line_weights, self.grid.bus_count)
        total = np.zeros((self.grid.bus_count, *line_weights.shape[1:]))
        total[self._buses] = self._solve(self._flow_of_angle.T @ line_weights)
        return total

    @cached_property
    def spurs(self) -> Spurs:
        return Spurs.of(self.grid)

    def _flows(self, injection_mw: FloatArray, circling_mw: FloatArray, least_mw: float) -> FloatArray:
        if solver := self._solver_for(injection_mw.shape[1]):
            return solver.flows(injection_mw, circling_mw, least_mw)
        flow_mw: FloatArray = self._flow_of_angle @ self._solve(injection_mw[self._buses])
        flow_mw += circling_mw[:, None]
        flow_mw[np.abs(flow_mw) < least_mw] = 0.0
        return flow_mw

    def _solve(self, right_side: FloatArray) -> FloatArray:
        return right_side if self._factors is None else self._factors.solve(right_side)

    def _solver_for(self, scenario_count: int) -> "Solver | None":
        return self._solver if self.grid.is_worth_compiling(scenario_count, self._scenario_count) else None

    @cached_property
    def _solver(self) -> "Solver | None":
        from network.compiled.solver import Solver

        return None if self._factors is None else Solver(self._factors, self._buses, self._flow_of_angle)


def _incidence(grid: Grid) -> sparse.csr_array:
    lines = np.tile(np.arange(grid.line_count), 2)
    ends = np.concatenate([grid.from_bus, grid.to_bus])
    signs = np.repeat([1.0, -1.0], grid.line_count)
    return sparse.csr_array((signs, (lines, ends)), shape=(grid.line_count, grid.bus_count))


def _factorise(incidence: sparse.csr_array, susceptance: FloatArray) -> SuperLU:
    matrix = sparse.csc_array(incidence.T @ sparse.diags_array(susceptance) @ incidence)
    scale = abs(incidence).T @ np.abs(susceptance)
    try:
        factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options={"SymmetricMode": True})
    except RuntimeError:
        raise SingularNetworkError(_cancelling_lines(matrix, incidence, scale)) from None
    pivots = np.abs(factors.U.diagonal())[factors.perm_c]
    if (susceptance < 0).any() and (pivots < _CANCELLED * scale).any():
        raise SingularNetworkError(_cancelling_lines(matrix, incidence, scale))
    return factors


def _cancelling_lines(matrix: sparse.csc_array, incidence: sparse.csr_array, scale: FloatArray) -> IntArray:
    """The lines across which the matrix's null vector has an angle, found by inverse iteration."""
    nudged = splu(sparse.csc_array(matrix + sparse.diags_array(1e-9 * scale)))
    angles = np.random.default_rng(0).random(len(scale))
    for _ in range(3):
        angles = nudged.solve(angles)
        angles /= np.abs(angles).max()
    across = np.abs(incidence @ angles)
    return np.flatnonzero(across >= 1e-6 * across.max())
