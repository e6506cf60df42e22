"""Proportional sharing as one sparse system, in which each scenario is a block on the diagonal."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import SuperLU, splu

from network.grid import BoolArray, FloatArray, Grid, IntArray
from network.loadflow import NO_FLOW_MW


class Equations:
    """A node is a bus in a scenario, and an arc is a line that has flow in a scenario, pointing the way of its flow.

    The matrix has each node's throughput on its diagonal and −flow at (tail, head). Throughput is what enters the
    node, so a column sums to the node's own injection, and no cost is lost however well the flows balance.
    """

    def __init__(self, grid: Grid, flow_mw: FloatArray, own_mw: FloatArray) -> None:
        self._bus_shape, self._line_shape = own_mw.shape, flow_mw.shape
        scenario, line = np.nonzero(flow_mw.T)
        signed_mw = flow_mw[line, scenario]
        start, end = (ends[line] + scenario * grid.bus_count for ends in (grid.from_bus, grid.to_bus))
        tail, head = np.where(signed_mw > 0, start, end), np.where(signed_mw > 0, end, start)
        arc_mw, node_mw = np.abs(signed_mw), own_mw.T.ravel()
        count = len(node_mw)

        arcs = sparse.csr_array((arc_mw, (tail, head)), shape=(count, count))
        loop = connected_components(arcs, connection="strong")[1].astype(np.intp)
        self._fed = _fed(loop, tail, head, node_mw)
        throughput_mw = np.where(self._fed, node_mw + np.bincount(head, arc_mw, count), 1.0)
        kept = self._fed[tail]
        self._line, self._scenario, self._arc_mw = line[kept], scenario[kept], arc_mw[kept]
        self._own_mw = node_mw * self._fed

        # Strong components come numbered in flow order. In that order the matrix is triangular but for its loops.
        self._order = np.argsort(loop, kind="stable")
        self._loop = loop[self._order]
        self._place = np.empty(count, dtype=np.intp)
        self._place[self._order] = np.arange(count)
        self._tail = self._place[tail[kept]]
        rows = np.concatenate([self._place, self._tail])
        columns = np.concatenate([self._place, self._place[head[kept]]])
        entries = np.concatenate([throughput_mw, -self._arc_mw])
        self._matrix = sparse.csc_array((entries, (rows, columns)), (count, count))
        self._factors = _factorise(self._matrix)

    def prices(self, line_cost: FloatArray) -> FloatArray:
        """price × throughput = the cost of the arcs that leave a node + their flow × the price where they arrive."""
        leaving = np.bincount(self._tail, line_cost[self._line, self._scenario], len(self._place))
        price: FloatArray = self._factors.solve(leaving.astype(np.float64))[self._place]
        return price.reshape(self._bus_shape[::-1]).T

    def fractions(self, part_mw: FloatArray) -> FloatArray:
        """fraction × throughput = the node's own part + the flow that arrives × the fraction where it came from."""
        part_mw = (part_mw.T.ravel() * self._fed)[self._order]
        at_node = self._factors.solve(part_mw, trans="T")  # type: ignore[call-overload]  # not in the stubs
        fraction = np.zeros(self._line_shape)
        fraction[self._line, self._scenario] = at_node[self._tail]
        return fraction

    def shares_mw(self) -> sparse.csr_array:
        """Lines × buses, for a system of one scenario.

        Every bus's power moves on together, a line at a time, so the work follows the shares that are not 0. A loop is
        crossed in one move, by its inverse, so the moves come to an end.
        """
        count, entries = len(self._place), self._matrix.T.tocoo()
        inside = self._loop[entries.row] == self._loop[entries.col]
        within, between = (
            sparse.csr_array((entries.data[some], (entries.row[some], entries.col[some])), (count, count))
            for some in (inside, ~inside)
        )
        through = _inverse(within, np.bincount(self._loop)[self._loop] > 1)
        move = -(through @ between)
        buses = np.flatnonzero(self._own_mw)
        arrivals = [through @ sparse.csr_array((self._own_mw[buses], (self._place[buses], buses)), (count, count))]
        while arrivals[-1].nnz:
            arrivals.append(move @ arrivals[-1])
        while len(arrivals) > 1:
            arrivals = [*arrivals[2:], arrivals[0] + arrivals[1]]
        leaves = sparse.csr_array((self._arc_mw, (self._line, self._tail)), (self._line_shape[0], count))
        return sparse.csr_array(leaves @ arrivals[0])


def _factorise(matrix: sparse.csc_array) -> SuperLU:
    return splu(matrix, permc_spec="NATURAL", diag_pivot_thresh=0.0, relax=1, panel_size=1)


def _inverse(matrix: sparse.csr_array, in_loop: BoolArray) -> sparse.csr_array:
    """Of a matrix that is diagonal but for its loops."""
    inverse = sparse.csr_array(sparse.diags_array(~in_loop / matrix.diagonal()))
    if not in_loop.any():
        return inverse
    nodes = np.flatnonzero(in_loop)
    loops = sparse.coo_array(_factorise(matrix[nodes][:, nodes].tocsc()).solve(np.eye(len(nodes))))
    return inverse + sparse.csr_array((loops.data, (nodes[loops.row], nodes[loops.col])), matrix.shape)


def _fed(loop: IntArray, tail: IntArray, head: IntArray, node_mw: FloatArray) -> BoolArray:
    """The nodes of the strong components that power enters. Any other would make the matrix singular."""
    entered = np.zeros(len(loop), dtype=np.bool_)
    entered[loop[node_mw >= NO_FLOW_MW]] = True
    entered[loop[head[loop[tail] != loop[head]]]] = True
    return entered[loop]
