"""Paso 7 line by line, on request: each payer's use of each reinforcement, and the cost that goes with it.

Initial lines have no users here: Paso 6 shares their cost by fixed zone factors. `fpr` is the year's, from the run's
`recognised_costs`. With no scenario, MW are means over the year's hours. With one, they are that scenario's, and
balboas are its part of the year's.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from network.grid import BoolArray, FloatArray, IntArray
from network.loadflow import NO_FLOW_MW
from tariffs.engine.line_costs import line_costs
from tariffs.engine.spans import Reader, position, weighed_blocks
from tariffs.engine.year import TariffYear
from tariffs.methods.cuspt_2011.steps import paying_mw
from tariffs.methods.cuspt_2011.tables import NODAL_COSTS
from tariffs.tables import columns as c
from tariffs.tables.inputs import AGENTS, LINES, POINTS, REINFORCEMENT
from tariffs.tables.spec import Cell, Column, Kind, TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text

_VALUES_AT_ONCE = 3_000_000
# A line that a payer cannot reach still has a β of the solver's last digits.
_NO_SENSITIVITY = 1e-11

REINFORCEMENT_SHARES = TableSpec(
    "reinforcement_shares",
    Text("Use of the reinforcements", "Uso de los refuerzos"),
    Text(
        "Paso 7: a payer uses a reinforcement when its power adds to the line's flow. Generation and demand share "
        "its used cost by that use, and Paso 8a scales it by FPR.",
        "Paso 7: se usa un refuerzo cuando la potencia propia aumenta su flujo. La generación y la demanda se reparten "
        "su costo usado según ese uso, y el Paso 8a lo ajusta con el FPR.",
    ),
    (
        c.YEAR,
        c.LINE,
        c.SIDE,
        c.POINT.optional(),
        c.AGENT.optional(),
        c.ZONE.optional(),
        Column("mw", Kind.NUMBER, Text("Use", "Uso"), c.MEGAWATTS),
        c.share("share", Text("Share of the use", "Participación en el uso")),
        NODAL_COSTS["nodal_cost"],
        NODAL_COSTS["reinforcement_cost"],
    ),
    key=("year", "line", "side", "point"),
)


@dataclass(frozen=True, eq=False)
class _Use:
    """Some reinforcements × some payers."""

    lines: IntArray
    """Positions among the network's lines."""
    points: IntArray
    mw: FloatArray
    cost: FloatArray
    whole_mw: FloatArray
    """For each line, its use by all payers."""


def line_users(
    year: TariffYear, line: str, fpr: float, scenario: str | None = None, read: Reader | None = None
) -> Table:
    """Who pays for this line? The dearest first. Nobody, unless it is a reinforcement in the year's network."""
    is_line = year.network.lines == position(LINES, year.study[LINES].texts("line"), line)
    everybody, rows = np.ones(len(year.points.bus), dtype=np.bool_), []
    for use in _uses(year, is_line, everybody, scenario, read):
        for index, mw, cost in zip(use.points.tolist(), use.mw[0].tolist(), use.cost[0].tolist(), strict=True):
            if mw > 0:
                rows.append((year.number, line, *_payer(year, index), mw, mw / use.whole_mw[0], cost, fpr * cost))
    return _dearest_first(rows)


def lines_used(
    year: TariffYear, point: str, fpr: float, scenario: str | None = None, read: Reader | None = None
) -> Table:
    """Which reinforcements does this point pay for?"""
    index = position(POINTS, year.study[POINTS].texts("point"), point)
    only = np.arange(len(year.points.bus)) == index
    return _dearest_first(list(_by_line(year, only, _payer(year, index), fpr, scenario, read)))


def agent_lines(
    year: TariffYear, agent: str, fpr: float, scenario: str | None = None, read: Reader | None = None
) -> Table:
    """The same for all of an agent's points together, with a row for each line and side."""
    position(AGENTS, year.study[AGENTS].texts("agent"), agent)
    own, rows = year.study[POINTS].equals("agent", agent), []
    for side in c.SIDES:
        rows += list(_by_line(year, own & year.points.on(side), (side, None, agent, None), fpr, scenario, read))
    return _dearest_first(rows)


def zone_lines(year: TariffYear, zone: str, side: str, fpr: float, read: Reader | None = None) -> Table:
    """The same for a zone's payers on one side. Its `reinforcement_cost` adds up to the zone's CZONR."""
    own = (year.zones.of_bus[year.points.bus] == year.zones.names.index(zone)) & year.points.on(side)
    return _dearest_first(list(_by_line(year, own, (side, None, None, zone), fpr, None, read)))


def _by_line(
    year: TariffYear, among: BoolArray, who: tuple[Cell, ...], fpr: float, scenario: str | None, read: Reader | None
) -> Iterator[tuple[Cell, ...]]:
    names, every_line = year.study[LINES].texts("line"), np.ones(len(year.network.lines), dtype=np.bool_)
    for use in _uses(year, every_line, among, scenario, read):
        figures = np.column_stack([use.mw.sum(axis=1), use.whole_mw, use.cost.sum(axis=1)]).tolist()
        for row, (mw, whole_mw, cost) in zip(year.network.lines[use.lines].tolist(), figures, strict=True):
            if mw > 0:
                yield (year.number, names[row], *who, mw, mw / whole_mw, cost, fpr * cost)


def _uses(
    year: TariffYear, lines: BoolArray, among: BoolArray, scenario: str | None, read: Reader | None
) -> Iterator[_Use]:
    """A few lines at a time, because β is dense."""
    weighed_blocks(year, scenario, read)  # Refuses an unknown scenario, even if no line is left to share.
    chosen = np.flatnonzero(lines & year.study[LINES].equals("asset_class", REINFORCEMENT)[year.network.lines])
    payers = np.flatnonzero((paying_mw(year) > 0)[year.dispatched_points])
    own = among[year.dispatched_points[payers]]
    step = max(1, _VALUES_AT_ONCE // max(year.points.bus_count, len(payers)))
    for start in range(0, len(chosen) if own.any() else 0, step):
        yield _use(year, chosen[start : start + step], payers, own, scenario, read)


def _use(
    year: TariffYear, lines: IntArray, payers: IntArray, own: BoolArray, scenario: str | None, read: Reader | None
) -> _Use:
    """`payers` are dispatch columns, and `own` marks those of them that are asked about."""
    points, rows = year.dispatched_points[payers], year.network.lines[lines]
    beta = year.load_flow.sensitivities(lines)[:, year.points.bus[points]]
    beta *= np.where(year.points.is_generation[points], 1.0, -1.0) * (np.abs(beta) > _NO_SENSITIVITY)
    pushes = {1: beta.clip(min=0.0), -1: (-beta).clip(min=0.0)}
    cost_a_mw = (line_costs(year).cost[rows] / year.study[LINES].numbers("rating_mw")[rows])[:, None]
    (mw, cost), whole_mw = np.zeros((2, len(lines), int(own.sum()))), np.zeros(len(lines))
    for block, time in weighed_blocks(year, scenario, read):
        flow_mw, paid_mw = block.flow_mw[lines], block.dispatch_mw[:, payers]
        for direction, push in pushes.items():
            use_mw = push @ paid_mw.T
            used = (direction * flow_mw > 0) & (use_mw >= NO_FLOW_MW)
            price = np.divide(cost_a_mw * np.abs(flow_mw) * block.weights, use_mw, np.zeros_like(use_mw), where=used)
            mw += push[:, own] * ((used * time) @ paid_mw[:, own])
            cost += push[:, own] * (price @ paid_mw[:, own])
            whole_mw += (used * use_mw) @ time
    return _Use(lines, points[own], mw, cost, whole_mw)


def _payer(year: TariffYear, index: int) -> tuple[Cell, ...]:
    """The columns side, point, agent and zone."""
    point, zone = year.study[POINTS].row(index), year.zones.of_bus[year.points.bus[index]]
    return point["side"], point["point"], point["agent"], year.zones.names[zone]


def _dearest_first(rows: list[tuple[Cell, ...]]) -> Table:
    table = Table.of_rows(REINFORCEMENT_SHARES, rows)
    ordered = table.take(np.lexsort((-table.numbers("mw"), -table.numbers("nodal_cost"))).tolist())
    return Table.of_columns(REINFORCEMENT_SHARES, ordered.columns)
