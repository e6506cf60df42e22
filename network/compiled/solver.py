"""Substitution through the load flow's LU factors, for a panel of right-hand sides at once.

SuperLU walks its factors once for each right-hand side. Here each entry of a factor updates a whole row of the panel,
in vector instructions, and the panel stays in the processor's cache until its flows are written.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU

from network.compiled import Positions, by_scenario, kernel, positions
from network.grid import FloatArray, IntArray

_PANEL = 32


class _Rows(NamedTuple):
    """A sparse matrix, by rows."""

    starts: Positions
    columns: Positions
    values: FloatArray

    @classmethod
    def of(cls, matrix: sparse.csr_array) -> "_Rows":
        return cls(positions(matrix.indptr), positions(matrix.indices), matrix.data)


class _Factors(NamedTuple):
    """Without their diagonals: that of L is 1, and that of U is `pivots`."""

    lower: _Rows
    upper: _Rows
    pivots: FloatArray


class Solver:
    """`buses` are those whose angle is unknown, in the order of the factorised matrix."""

    def __init__(self, factors: SuperLU, buses: IntArray, flow_of_angle: sparse.csr_array) -> None:
        lower, upper = sparse.csr_array(sparse.tril(factors.L, -1)), sparse.csr_array(sparse.triu(factors.U, 1))
        self._factors = _Factors(_Rows.of(lower), _Rows.of(upper), np.asarray(factors.U.diagonal(), dtype=np.float64))
        equations, angles = np.argsort(factors.perm_r), np.argsort(factors.perm_c)
        self._bus_of_equation, self._bus_of_angle = positions(buses[equations]), positions(buses[angles])
        self._line_in_equations = _Rows.of(flow_of_angle[:, equations])
        self._line_in_angles = _Rows.of(flow_of_angle[:, angles])

    def flows(self, injection_mw: FloatArray, circling_mw: FloatArray, least_mw: float) -> FloatArray:
        flow_mw = np.empty((injection_mw.shape[1], len(circling_mw)))
        given = by_scenario(injection_mw)
        _flows(self._factors, self._bus_of_equation, self._line_in_angles, given, circling_mw, least_mw, flow_mw)
        return flow_mw.T

    def weighted_sensitivities(self, line_weights: FloatArray, bus_count: int) -> FloatArray:
        total = np.zeros((line_weights.shape[1], bus_count))
        _weighted(self._factors, self._line_in_equations, self._bus_of_angle, by_scenario(line_weights), total)
        return total.T

    def sensitivities(self, lines: IntArray, bus_count: int) -> FloatArray:
        beta = np.zeros((bus_count, len(lines)))
        _sensitivities(self._factors, self._line_in_equations, self._bus_of_angle, positions(lines), beta)
        return beta.T


@kernel
def _substitute(factors: _Factors, panel: FloatArray) -> None:
    lower, upper, pivots = factors
    width = panel.shape[1]
    for row in range(len(pivots)):
        for entry in range(lower.starts[row], lower.starts[row + 1]):
            value, column = lower.values[entry], lower.columns[entry]
            for k in range(width):
                panel[row, k] -= value * panel[column, k]
    for back in range(len(pivots)):
        solved = np.uint32(len(pivots) - 1 - back)
        for entry in range(upper.starts[solved], upper.starts[solved + 1]):
            value, column = upper.values[entry], upper.columns[entry]
            for k in range(width):
                panel[solved, k] -= value * panel[column, k]
        pivot = pivots[solved]
        for k in range(width):
            panel[solved, k] /= pivot


@kernel
def _flows(
    factors: _Factors,
    buses: Positions,
    lines: _Rows,
    injection_mw: FloatArray,
    circling_mw: FloatArray,
    least_mw: float,
    flow_mw: FloatArray,
) -> None:
    panel, total = np.zeros((len(buses), _PANEL)), np.zeros(_PANEL)
    for first in range(0, len(flow_mw), _PANEL):
        given, found = injection_mw[first : first + _PANEL], flow_mw[first : first + _PANEL]
        for k in range(len(given)):
            for row in range(len(buses)):
                panel[row, k] = given[k, buses[row]]
        _substitute(factors, panel)
        for line in range(len(circling_mw)):
            for k in range(len(found)):
                total[k] = circling_mw[line]
            for entry in range(lines.starts[line], lines.starts[line + 1]):
                value, column = lines.values[entry], lines.columns[entry]
                for k in range(len(found)):
                    total[k] += value * panel[column, k]
            for k in range(len(found)):
                found[k, line] = total[k] if abs(total[k]) >= least_mw else 0.0


@kernel
def _weighted(factors: _Factors, lines: _Rows, buses: Positions, weights: FloatArray, total: FloatArray) -> None:
    for first in range(0, len(total), _PANEL):
        given, found = weights[first : first + _PANEL], total[first : first + _PANEL]
        panel = np.zeros((len(buses), _PANEL))
        for line in range(weights.shape[1]):
            for entry in range(lines.starts[line], lines.starts[line + 1]):
                value, column = lines.values[entry], lines.columns[entry]
                for k in range(len(given)):
                    panel[column, k] += value * given[k, line]
        _substitute(factors, panel)
        for k in range(len(found)):
            for row in range(len(buses)):
                found[k, buses[row]] = panel[row, k]


@kernel
def _sensitivities(factors: _Factors, lines: _Rows, buses: Positions, chosen: Positions, beta: FloatArray) -> None:
    """`beta` is buses × chosen lines."""
    for first in range(0, len(chosen), _PANEL):
        some, panel = chosen[first : first + _PANEL], np.zeros((len(buses), _PANEL))
        for k in range(len(some)):
            for entry in range(lines.starts[some[k]], lines.starts[some[k] + 1]):
                panel[lines.columns[entry], k] = lines.values[entry]
        _substitute(factors, panel)
        for row in range(len(buses)):
            found = beta[buses[row], first:]
            for k in range(len(some)):
                found[k] = panel[row, k]
