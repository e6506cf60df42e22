"""Paso 7 line by line, on request. A run keeps only the sums by bus; these are the terms of those sums."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from network.grid import BoolArray, FloatArray, IntArray
from network.loadflow import NO_FLOW_MW
from tariffs.engine.block import Block, blocks_of
from tariffs.engine.line_costs import line_costs
from tariffs.engine.year import TariffYear
from tariffs.methods.cuspt_2011.steps import paying_mw
from tariffs.tables.columns import GENERATION
from tariffs.tables.inputs import LINES, REINFORCEMENT

_SENSITIVITIES_AT_ONCE = 12_000_000


@dataclass(frozen=True, eq=False)
class User:
    """A side's payers at some buses, or else one more MW at one bus."""

    side: str
    buses: BoolArray
    one_more_mw: bool = False

    def points(self, year: TariffYear) -> BoolArray:
        return (paying_mw(year) > 0) & year.points.on(self.side) & self.buses[year.points.bus]


@dataclass(frozen=True, eq=False)
class Use:
    """Lines × scenarios."""

    flow_mw: FloatArray
    own_mw: FloatArray
    """FI: the user's."""
    total_mw: FloatArray
    """FIT: that of all payers."""
    cost: FloatArray
    """The user's, before FPR."""


def reinforcements(year: TariffYear) -> IntArray:
    """Among the lines of the year's network."""
    return np.flatnonzero(year.study[LINES].equals("asset_class", REINFORCEMENT)[year.network.lines])


def cost_by_line(year: TariffYear, user: User) -> FloatArray:
    """For each of the `reinforcements`."""
    lines = reinforcements(year)
    cost, step = np.zeros(len(lines)), max(1, _SENSITIVITIES_AT_ONCE // year.network.grid.bus_count)
    for start in range(0, len(lines), step):
        for use in _uses(year, user, lines[start : start + step]):
            cost[start : start + step] += use.cost.sum(axis=1)
    return cost


def use_of_line(year: TariffYear, user: User, line: int) -> Use:
    """Each array has an entry for each scenario."""
    blocks = [(u.flow_mw[0], u.own_mw[0], u.total_mw[0], u.cost[0]) for u in _uses(year, user, np.array([line]))]
    return Use(*(np.concatenate(arrays) for arrays in zip(*blocks, strict=True)))


def _uses(year: TariffYear, user: User, lines: IntArray) -> Iterator[Use]:
    """max(0, x) is (x + |x|) / 2, so each sum over buses is two matrix products."""
    rows, pays, own = year.network.lines[lines], paying_mw(year) > 0, user.points(year)
    cost_per_mw = line_costs(year).cost[rows] / year.study[LINES].numbers("rating_mw")[rows]
    beta, paying_buses = year.load_flow.sensitivities(lines), np.unique(year.points.bus[pays])
    size_at_payers, at_user = np.abs(beta[:, paying_buses]), beta[:, user.buses]
    sign = 1.0 if user.side == GENERATION else -1.0
    for block in blocks_of(year):
        flow_mw = block.flow_mw[lines]
        direction = np.sign(flow_mw)
        mw = np.ones((1, len(block.hours))) if user.one_more_mw else block.by_bus(own.astype(np.float64))[user.buses]
        own_mw = (sign * direction * (at_user @ mw) + np.abs(at_user) @ mw) / 2
        unsigned_mw = size_at_payers @ block.by_bus(pays.astype(np.float64))[paying_buses]
        total_mw = (direction * _net_flow(block, pays)[lines] + unsigned_mw) / 2
        used_cost = cost_per_mw[:, None] * np.abs(flow_mw) * block.weights
        cost = np.divide(used_cost * own_mw, total_mw, out=np.zeros_like(own_mw), where=total_mw >= NO_FLOW_MW)
        yield Use(flow_mw, own_mw, total_mw, cost)


def _net_flow(block: Block, pays: BoolArray) -> FloatArray:
    return block.year.load_flow.transfers(block.by_bus(np.where(block.year.points.is_generation, 1.0, -1.0) * pays))
