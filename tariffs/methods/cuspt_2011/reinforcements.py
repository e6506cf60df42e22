"""Paso 7: the cost of the reinforcements, shared by use. The only step whose work grows with the hours.

A payer's use of a line is max(0, x), with x = ±MW · β · sign F, and max(0, x) = (x + |x|) / 2. The sums of x are
sparse solves. Those of |x| are two matrix products with |β|, formed for a few lines at a time and taken only at the
buses that have payers.
"""

import numpy as np

from network.grid import FloatArray, IntArray
from network.loadflow import NO_FLOW_MW
from tariffs.engine.block import Block
from tariffs.engine.line_costs import line_costs
from tariffs.engine.method import Measures
from tariffs.methods.cuspt_2011.steps import paying_mw
from tariffs.tables.columns import DEMAND, GENERATION
from tariffs.tables.inputs import LINES, REINFORCEMENT

_SENSITIVITIES_AT_ONCE = 3_000_000


def measure(block: Block) -> Measures:
    """For each side, two rows by bus: its payers' nodal cost (CNODR), and the cost of one more MW."""
    points, pays = block.year.points, paying_mw(block.year) > 0
    generation_mw, demand_mw = (block.by_bus(np.where(points.on(side), pays, 0.0)) for side in (GENERATION, DEMAND))
    buses = np.unique(points.bus[pays])
    paid_mw = generation_mw[buses] + demand_mw[buses]
    signed, unsigned, unsigned_total = _prices(block, generation_mw - demand_mw, buses, paid_mw)
    measures = {}
    for side, sign, mw in ((GENERATION, 1, generation_mw), (DEMAND, -1, demand_mw)):
        nodal_cost = sign * np.einsum("bs,bs->b", signed, mw)
        nodal_cost[buses] += np.einsum("bs,bs->b", unsigned, mw[buses])
        measures[side] = np.stack([nodal_cost, unsigned_total + sign * signed.sum(axis=1)]).clip(min=0.0) / 2
    return measures


def _prices(
    block: Block, net_mw: FloatArray, buses: IntArray, paid_mw: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """A line's price is its used cost over all its use. These are the prices carried to the buses.

    In order: by β · sign F; by |β|, for `buses` alone; and by |β| for every bus, summed over the scenarios.
    """
    year, lines = block.year, block.year.study[LINES]
    cost, rating_mw = line_costs(year).cost[year.network.lines], lines.numbers("rating_mw")[year.network.lines]
    reinforcements = np.flatnonzero(lines.equals("asset_class", REINFORCEMENT)[year.network.lines])
    net_flow_mw, signed_price = year.load_flow.transfers(net_mw), np.zeros_like(block.flow_mw)
    unsigned, unsigned_total = np.zeros(paid_mw.shape), np.zeros(len(net_mw))
    step = max(1, _SENSITIVITIES_AT_ONCE // max(net_mw.shape))
    for start in range(0, len(reinforcements), step):
        some = reinforcements[start : start + step]
        size = year.load_flow.sensitivities(some, len(reinforcements)).T
        size_at_payers, flow_mw = np.abs(size, out=size)[buses], block.flow_mw[some]
        direction = np.sign(flow_mw)
        use_mw = (direction * net_flow_mw[some] + size_at_payers.T @ paid_mw) / 2
        used_cost = (cost[some] / rating_mw[some])[:, None] * np.abs(flow_mw) * block.weights
        price = np.divide(used_cost, use_mw, out=np.zeros_like(used_cost), where=use_mw >= NO_FLOW_MW)
        signed_price[some] = price * direction
        unsigned += size_at_payers @ price
        unsigned_total += size @ price.sum(axis=1)
    return year.load_flow.weighted_sensitivities(signed_price), unsigned, unsigned_total
