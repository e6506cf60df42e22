"""Paso 7 line by line, on request: each payer's use of each reinforcement, and the cost that goes with it.

Initial lines have no users here: Paso 6 shares their cost by fixed zone factors. `fpr` is the year's, from the run's
`recognised_costs`. With no scenario, MW are means over the year's hours. With one, they are that scenario's, and
balboas are its part of the year's.
"""

from collections.abc import Iterator

import numpy as np

from tariffs.engine.spans import Reader, position, weighed_blocks
from tariffs.engine.year import TariffYear
from tariffs.methods.cuspt_2011 import line_use
from tariffs.methods.cuspt_2011.line_use import Totals, User
from tariffs.methods.cuspt_2011.tables import NODAL_COSTS
from tariffs.tables import columns as c
from tariffs.tables.inputs import AGENTS, LINES, POINTS
from tariffs.tables.spec import Cell, Column, Kind, TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text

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


def line_users(
    year: TariffYear, line: str, fpr: float, scenario: str | None = None, read: Reader | None = None
) -> Table:
    """Who pays for this line? The dearest first. Nobody, unless it is a reinforcement in the year's network."""
    row, rows = position(LINES, year.study[LINES].texts("line"), line), []
    weighed_blocks(year, scenario, read)  # Refuses an unknown scenario, even if the line is no reinforcement.
    lines = line_use.reinforcements(year)
    for at in lines[year.network.lines[lines] == row].tolist():
        used = _used(line_use.by_point(year, at, scenario, read), fpr)
        rows += [(year.number, line, *_payer(year, index), *figures) for index, figures in used]
    return _dearest_first(rows)


def lines_used(
    year: TariffYear, point: str, fpr: float, scenario: str | None = None, read: Reader | None = None
) -> Table:
    """Which reinforcements does this point pay for?"""
    index = position(POINTS, year.study[POINTS].texts("point"), point)
    user = User.among(year, year.study[POINTS].row(index).text("side"), np.arange(len(year.points.bus)) == index)
    return _dearest_first(_by_line(year, user, _payer(year, index), fpr, scenario, read))


def agent_lines(
    year: TariffYear, agent: str, fpr: float, scenario: str | None = None, read: Reader | None = None
) -> Table:
    """The same for all of an agent's points together, with a row for each line and side."""
    position(AGENTS, year.study[AGENTS].texts("agent"), agent)
    own, rows = year.study[POINTS].equals("agent", agent), []
    for side in c.SIDES:
        rows += _by_line(year, User.among(year, side, own), (side, None, agent, None), fpr, scenario, read)
    return _dearest_first(rows)


def _by_line(
    year: TariffYear, user: User, who: tuple[Cell, ...], fpr: float, scenario: str | None, read: Reader | None
) -> list[tuple[Cell, ...]]:
    names, rows = year.study[LINES].texts("line"), year.network.lines[line_use.reinforcements(year)]
    used = _used(line_use.by_line(year, user, scenario, read), fpr)
    return [(year.number, names[rows[index]], *who, *figures) for index, figures in used]


def _used(totals: Totals, fpr: float) -> Iterator[tuple[int, tuple[float, ...]]]:
    """Each entry that has some use, with the columns from mw on."""
    for index in np.flatnonzero(totals.mw > 0).tolist():
        mw, cost = float(totals.mw[index]), float(totals.cost[index])
        yield index, (mw, mw / float(totals.whole_mw[index]), cost, fpr * cost)


def _payer(year: TariffYear, index: int) -> tuple[Cell, ...]:
    """The columns side, point, agent and zone."""
    point, zone = year.study[POINTS].row(index), year.zones.of_bus[year.points.bus[index]]
    return point["side"], point["point"], point["agent"], year.zones.names[zone]


def _dearest_first(rows: list[tuple[Cell, ...]]) -> Table:
    table = Table.of_rows(REINFORCEMENT_SHARES, rows)
    ordered = table.take(np.lexsort((-table.numbers("mw"), -table.numbers("nodal_cost"))).tolist())
    return Table.of_columns(REINFORCEMENT_SHARES, ordered.columns)
