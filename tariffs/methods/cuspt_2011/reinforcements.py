"""Paso 7: the cost of the reinforcements, shared by use. The only step whose work grows with the hours.

A payer's use of a line is max(0, x), with x = ±MW · β · sign F, and max(0, x) = (x + |x|) / 2. The sums of x are
sparse solves. Those of |x| are two matrix products with |β|. For the lines of the grid's spurs it is sparse. For those
of the mesh it is formed a few lines at a time, and taken only at the buses where payers' power enters the mesh.

Arrays here have a row for each scenario, which is how the compiled loops lay them out.
"""

import numpy as np
from scipy import sparse

from network.grid import FloatArray, IntArray
from network.loadflow import NO_FLOW_MW
from tariffs.engine.block import Block
from tariffs.engine.line_costs import line_costs
from tariffs.engine.method import Measures
from tariffs.methods.cuspt_2011.steps import paying_mw
from tariffs.tables.columns import DEMAND, GENERATION
from tariffs.tables.inputs import LINES, REINFORCEMENT

_SENSITIVITIES_AT_ONCE = 2_000_000


def measure(block: Block) -> Measures:
    """For each side, two rows by bus: its payers' nodal cost (CNODR), and the cost of one more MW."""
    year, points, pays = block.year, block.year.points, paying_mw(block.year) > 0
    prices = _Prices(block, block.by_bus(np.where(points.is_generation, 1.0, -1.0) * pays))
    buses = np.unique(points.bus[pays])
    unsigned, unsigned_total = _by_size(block, prices, buses, block.by_bus(np.where(pays, 1.0, 0.0)))
    signed = year.load_flow.weighted_sensitivities(prices.signed.T)
    measures = {}
    for side, sign in ((GENERATION, 1), (DEMAND, -1)):
        payers = points.on(side) & pays
        nodal_cost = points.by_bus(sign * block.by_point(signed, payers) + block.by_point(unsigned, payers))
        measures[side] = np.stack([nodal_cost, unsigned_total + sign * signed.sum(axis=1)]).clip(min=0.0) / 2
    return measures


class _Prices:
    """A line's price is its used cost over all its use."""

    def __init__(self, block: Block, net_mw: FloatArray) -> None:
        year, lines = block.year, block.year.study[LINES]
        self.lines = np.flatnonzero(lines.equals("asset_class", REINFORCEMENT)[year.network.lines])
        self.signed = np.zeros(block.flow_mw.T.shape)
        """Price × sign F, for the lines priced so far."""
        self._flow_mw, self._weights = block.flow_mw.T, block.weights[:, None]
        self._net_flow_mw = year.load_flow.transfers(net_mw).T
        self._cost = line_costs(year).cost[year.network.lines]
        self._rating_mw = lines.numbers("rating_mw")[year.network.lines]

    def settle(self, some: IntArray, unsigned_mw: FloatArray) -> FloatArray:
        """The prices of these lines, given their payers' sums of |x|."""
        flow_mw = self._flow_mw.take(some, axis=1)
        direction = np.sign(flow_mw)
        use_mw = self._net_flow_mw.take(some, axis=1)
        use_mw *= direction
        use_mw += unsigned_mw
        use_mw /= 2
        use_mw[use_mw < NO_FLOW_MW] = np.inf
        price: FloatArray = np.abs(flow_mw, out=flow_mw)
        price *= self._cost[some] / self._rating_mw[some]
        price *= self._weights
        price /= use_mw
        self.signed[:, some] = np.multiply(price, direction, out=direction)
        return price


def _by_size(block: Block, prices: _Prices, buses: IntArray, paid_mw: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The prices carried to the buses by |β|: buses × scenarios, right at `buses` alone; and for every bus, in all."""
    load_flow, spurs = block.year.load_flow, block.year.load_flow.spurs
    in_spur, in_mesh = (prices.lines[spurs.has_line[prices.lines] == wanted] for wanted in (True, False))
    paid_mw = np.ascontiguousarray(paid_mw)
    spur_size = spurs.sizes[in_spur]
    unsigned = spur_size.T @ prices.settle(in_spur, (spur_size @ paid_mw).T).T
    total = unsigned.sum(axis=1)

    roots, root = np.unique(spurs.root[buses], return_inverse=True)
    to_root = sparse.csr_array((np.ones(len(buses)), (root, buses)), shape=(len(roots), len(paid_mw)))
    paid_mw = np.asarray(to_root @ paid_mw)
    at_roots = np.zeros(paid_mw.shape)
    step = max(1, _SENSITIVITIES_AT_ONCE // max(unsigned.shape))
    for start in range(0, len(in_mesh), step):
        some = in_mesh[start : start + step]
        size = load_flow.sensitivities(some, len(in_mesh)).T
        size_at_roots = np.abs(size, out=size)[roots]
        price = prices.settle(some, paid_mw.T @ size_at_roots)
        at_roots += size_at_roots @ price.T
        total += size @ price.sum(axis=0)
    unsigned += to_root.T @ at_roots
    return np.asfortranarray(unsigned), total
