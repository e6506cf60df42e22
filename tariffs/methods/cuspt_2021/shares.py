"""Each point's share of each line, on request. Either question takes one solve a scenario and side.

`year` is a year of `checking.prepared(study)`. With no scenario, MW are means over the year's hours. With one, they
are that scenario's, and balboas are its part of the year's.
"""

from collections.abc import Iterator

import numpy as np

from network.grid import BoolArray, FloatArray
from network.loadflow import NO_FLOW_MW
from network.tracing import Tracing
from tariffs.engine.block import Block
from tariffs.engine.spans import Reader, position, weighed_blocks
from tariffs.engine.year import TariffYear
from tariffs.methods.cuspt_2021.steps import paying_mw
from tariffs.methods.cuspt_2021.tables import IMBALANCE, LINE_SHARES, LOOP, NON_PAYER, PAYER
from tariffs.methods.cuspt_2021.use import borne_cost, tracings, used_shares
from tariffs.tables.columns import SIDES
from tariffs.tables.inputs import AGENTS, LINES, POINTS
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table

_Cells = tuple[Cell, ...]


def line_users(year: TariffYear, line: str, scenario: str | None = None, read: Reader | None = None) -> Table:
    """Who uses this line? Each side's users, the largest first. A line with no flow has none."""
    row = position(LINES, year.study[LINES].texts("line"), line)
    is_line: BoolArray = year.network.lines == row
    pays = paying_mw(year) > 0
    users = [_user(year, point, pays) for point in range(len(pays))]
    users += [(IMBALANCE, None, None, None), (LOOP, None, None, None)]
    whole_mw, found = 0.0, {side: np.zeros((2, len(users))) for side in SIDES}
    for block, time in weighed_blocks(year, scenario, read):
        whole = np.stack([np.abs(block.flow_mw) * time, used_shares(block)]) * is_line[:, None]
        whole_mw += float(whole[0].sum())
        for side, tracing in tracings(block).items():
            found[side] += _shared_out(block, side, tracing, whole)
    rows = []
    for side, (mw, used) in found.items():
        cost = _cost(year, side)[is_line].sum() * used
        # The loop's part is a remainder, so it must stand clear of the solver's last digits.
        mw[-1] *= mw[-1] >= NO_FLOW_MW
        rows += [_row(year, line, side, users[u], mw[u], whole_mw, cost[u]) for u in _largest_first(mw, mw)]
    return Table.of_rows(LINE_SHARES, rows)


def lines_used(year: TariffYear, point: str, scenario: str | None = None, read: Reader | None = None) -> Table:
    """Which lines does this point pay for? Every line that carries some of its power, the dearest to it first."""
    index = position(POINTS, year.study[POINTS].texts("point"), point)
    side, only = year.study[POINTS].row(index).text("side"), np.arange(len(year.points.bus)) == index
    user = _user(year, index, paying_mw(year) > 0)
    return Table.of_rows(LINE_SHARES, _by_line(year, side, only, user, weighed_blocks(year, scenario, read)))


def agent_lines(year: TariffYear, agent: str, scenario: str | None = None, read: Reader | None = None) -> Table:
    """The same for all of an agent's paying points together, with a row for each side and line."""
    position(AGENTS, year.study[AGENTS].texts("agent"), agent)
    own, rows = year.study[POINTS].equals("agent", agent) & (paying_mw(year) > 0), []
    for side in SIDES:
        blocks, among = weighed_blocks(year, scenario, read), own & year.points.on(side)
        if among.any():
            rows += _by_line(year, side, among, (PAYER, None, agent, None), blocks)
    return Table.of_rows(LINE_SHARES, rows)


def _by_line(
    year: TariffYear, side: str, among: BoolArray, user: _Cells, blocks: Iterator[tuple[Block, FloatArray]]
) -> list[_Cells]:
    mw, whole_mw, used = np.zeros((3, len(year.network.lines)))
    for block, time in blocks:
        fraction, size_mw = (
            tracings(block)[side].fractions(block.by_bus(among.astype(np.float64))),
            np.abs(block.flow_mw),
        )
        mw += (fraction * size_mw) @ time
        whole_mw += size_mw @ time
        used += (fraction * used_shares(block)).sum(axis=1)
    cost, names = _cost(year, side) * used, year.study[LINES].take(year.network.lines.tolist()).texts("line")
    return [_row(year, names[n], side, user, mw[n], whole_mw[n], cost[n]) for n in _largest_first(cost, mw)]


def _shared_out(block: Block, side: str, tracing: Tracing, wholes: FloatArray) -> FloatArray:
    """For each figure given by line and scenario: each point's part of it, then the imbalance's, then nobody's."""
    parts = []
    for whole, price in zip(wholes, tracing.prices(list(wholes)), strict=True):
        by_point = block.by_point(price, block.year.points.on(side))
        imbalance = price[tracing.grid.reference_bus] @ tracing.imbalance_mw
        parts.append(np.append(by_point, [imbalance, whole.sum() - by_point.sum() - imbalance]))
    return np.array(parts)


def _cost(year: TariffYear, side: str) -> FloatArray:
    return sum(borne_cost(year, side).values(), np.zeros(len(year.network.lines)))


def _largest_first(size: FloatArray, mw: FloatArray) -> Iterator[int]:
    return (index for index in np.lexsort((-mw, -size)).tolist() if mw[index] > 0)


def _user(year: TariffYear, index: int, pays: BoolArray) -> _Cells:
    """The columns user, point, agent and zone."""
    point, zone = year.study[POINTS].row(index), year.zones.of_bus[year.points.bus[index]]
    return PAYER if pays[index] else NON_PAYER, point["point"], point["agent"], year.zones.names[zone]


def _row(year: TariffYear, line: str, side: str, user: _Cells, mw: float, whole_mw: float, cost: float) -> _Cells:
    traced = float(cost) if user[0] == PAYER else 0.0
    return (year.number, line, side, *user, float(mw), float(mw / whole_mw), float(cost), traced)
