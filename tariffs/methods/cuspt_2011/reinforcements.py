"""Paso 7: the cost of the reinforcements, shared by use. The only step whose work grows with the hours.

A payer's use of a line is max(0, x), with x = ±MW · β · sign F, and max(0, x) = (x + |x|) / 2. So the sums over
buses and over lines are matrix products with β and |β|, which are formed for a few lines at a time.
"""

import numpy as np

from network.grid import FloatArray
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
    year = block.year
    lines, pays = year.study[LINES], paying_mw(year) > 0
    generation_mw = block.by_bus((pays & year.points.is_generation).astype(np.float64))
    demand_mw = block.by_bus((pays & ~year.points.is_generation).astype(np.float64))
    cost, rating_mw = line_costs(year).cost[year.network.lines], lines.numbers("rating_mw")[year.network.lines]
    reinforcements = np.flatnonzero(lines.equals("asset_class", REINFORCEMENT)[year.network.lines])

    signed, unsigned = np.zeros_like(generation_mw), np.zeros_like(generation_mw)
    step = max(1, _SENSITIVITIES_AT_ONCE // len(generation_mw))
    for start in range(0, len(reinforcements), step):
        some = reinforcements[start : start + step]
        beta, flow_mw = year.load_flow.sensitivities(some), block.flow_mw[some]
        direction = np.sign(flow_mw)
        total_use_mw = (
            direction * (beta @ (generation_mw - demand_mw)) + np.abs(beta) @ (generation_mw + demand_mw)
        ) / 2
        used_cost = (cost[some] / rating_mw[some])[:, None] * np.abs(flow_mw) * block.weights
        price = np.divide(used_cost, total_use_mw, out=np.zeros_like(used_cost), where=total_use_mw >= NO_FLOW_MW)
        signed += beta.T @ (price * direction)
        unsigned += np.abs(beta).T @ price
    return {
        GENERATION: _totals((unsigned + signed) / 2, generation_mw),
        DEMAND: _totals((unsigned - signed) / 2, demand_mw),
    }


def _totals(price: FloatArray, mw: FloatArray) -> FloatArray:
    return np.stack([np.einsum("bs,bs->b", price, mw), price.sum(axis=1)]).clip(min=0.0)
