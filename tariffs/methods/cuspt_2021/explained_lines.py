"""The tracing explained: what a zone's payers bear of each line, scenario by scenario. Worked out on request."""

from collections.abc import Iterator, Mapping

import numpy as np

from network.grid import BoolArray, FloatArray
from tariffs.engine.block import Block, blocks_of
from tariffs.engine.line_costs import line_costs
from tariffs.engine.year import TariffYear
from tariffs.explaining import dispatch
from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import LongSum, Operand, Step, Term, least, magnitude
from tariffs.explaining.line_costs import line_cost
from tariffs.explaining.origins import Figure, Stated
from tariffs.explaining.workings import Workings, cell
from tariffs.methods.cuspt_2021.steps import paying_mw
from tariffs.methods.cuspt_2021.tables import ENERGY_CHARGES
from tariffs.methods.cuspt_2021.use import tracings, used_shares
from tariffs.tables import columns as c
from tariffs.tables.inputs import BUSES, LINES
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Row, Table
from tariffs.text import NOTHING, Text

RECONSTRUCTED = Text(
    "2021 proposal, Art. 197, Pasos 1 to 7 (a reconstruction)",
    "Propuesta de 2021, Art. 197, Pasos 1 a 7 (reconstrucción)",
)

_COST = c.money(
    "cost", Text("Used cost of the line, traced to the zone", "Costo usado de la línea, asignado a la zona")
)
_SHARE = c.share("share", Text("The zone's share of the flow", "Participación de la zona en el flujo"))
_TRACED = Stated(Text("Flow tracing, by proportional sharing", "Seguimiento eléctrico, por reparto proporcional"))
_KEY = ("year", "zone", "side", "line")
TRACED_LINES = TableSpec(
    "traced_lines",
    Text("Tracing of the lines", "Seguimiento de las líneas"),
    NOTHING,
    (c.YEAR, c.ZONE, c.SIDE, c.LINE, _COST),
    key=_KEY,
)


def zone_payers(year: TariffYear, zone: str, side: str) -> BoolArray:
    return (paying_mw(year) > 0) & year.points.on(side) & year.study[BUSES].equals("zone", zone)[year.points.bus]


def cost_of_lines(workings: Workings, row: Row, pool: str) -> LongSum:
    """For a row of `energy_charges`: before the side's share of the pool."""
    key = [row.text(name) for name in _KEY[:-1]]
    year = workings.dispatched_period.year(row.integer("year"))
    costs = workings.once(_cost_by_line, *key) * year.study[LINES].equals("assigned_to", pool)[year.network.lines]
    names = dispatch.line_names(year)

    def term(index: int) -> Term:
        origin = Figure(TRACED_LINES.name, (*key, names[index]), "cost")
        return Term(names[index], Operand("CL", float(costs[index]), _COST, origin))

    return LongSum(c.LINE.label, costs, term, costs > dispatch.NOISE)


def _fractions(year: TariffYear, zone: str, side: str) -> Iterator[tuple[Block, FloatArray]]:
    """Lines × scenarios: the part of the flow that belongs to the zone's payers."""
    own = 1.0 * zone_payers(year, zone, side) * year.network.connected[year.points.bus]
    return ((block, tracings(block)[side].fractions(block.by_bus(own))) for block in blocks_of(year))


def _cost_by_line(workings: Workings, number: str, zone: str, side: str) -> FloatArray:
    year = workings.dispatched_period.year(int(number))
    used = sum((fraction * used_shares(block)).sum(axis=1) for block, fraction in _fractions(year, zone, side))
    return np.asarray(line_costs(year).cost[year.network.lines] * used)


def _by_scenario(workings: Workings, number: str, zone: str, side: str, line: str) -> FloatArray:
    """Three rows: the flow, the zone's part of it, and the part of the line's cost that this uses."""
    year = workings.dispatched_period.year(int(number))
    at = dispatch.position(dispatch.line_names(year), line)
    return np.hstack(
        [[b.flow_mw[at], part[at], part[at] * used_shares(b)[at]] for b, part in _fractions(year, zone, side)]
    )


def _rows(workings: Workings, key: Mapping[str, str]) -> Table:
    values = [key[name] for name in _KEY]
    year = workings.row(ENERGY_CHARGES, *values[:-1]).integer("year")
    cost = float(line_cost(workings, year, key["line"]).value) * float(workings.once(_by_scenario, *values)[2].sum())
    return Table.of_rows(TRACED_LINES, [(year, *values[1:], cost)])


def _cost(workings: Workings, row: Row) -> Explanation:
    year, line = workings.period.year(row.integer("year")), row.text("line")
    flow_mw, fraction, used = workings.once(_by_scenario, *(row.text(name) for name in _KEY))
    cost, rating = line_cost(workings, year.number, line), cell("FMAX", year.study[LINES].find(line), "rating_mw")
    names = dispatch.scenario_names(year)

    def term(index: int) -> Term:
        loading = least(1, magnitude(dispatch.flow(flow_mw[index])) / rating)
        share = Operand("%Z", float(fraction[index]), _SHARE, _TRACED)
        return Term(names[index], dispatch.weight(year, index) * cost * loading * share)

    total = LongSum(c.SCENARIO.label, used * float(cost.value), term, used > 0)
    account = Text(
        "In each scenario, the zone bears the used part of the line's cost by its share of the power that it carries.",
        "En cada escenario, la zona cubre la parte usada del costo de la línea según su participación en el flujo.",
    )
    return Explanation(account, Step("CL", total, _COST, RECONSTRUCTED))


EXPLAINERS = (Explainer(TRACED_LINES, {"cost": _cost}, _rows),)
