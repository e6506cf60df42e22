"""The tracing explained: what a zone's payers bear of each line, scenario by scenario. Worked out on request."""

from collections.abc import Mapping

import numpy as np

from network.grid import BoolArray, FloatArray
from tariffs.engine import spans
from tariffs.engine.block import Block
from tariffs.engine.details import Detail
from tariffs.engine.line_costs import line_costs
from tariffs.engine.spans import Reader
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
    year = workings.period.year(row.integer("year"))
    in_pool = year.study[LINES].equals("assigned_to", pool)[year.network.lines]
    costs = workings.detail(_BY_LINE, year, *key[1:]) * in_pool
    names = dispatch.line_names(year)

    def term(index: int) -> Term:
        origin = Figure(TRACED_LINES.name, (*key, names[index]), "cost")
        return Term(names[index], Operand("CL", float(costs[index]), _COST, origin))

    return LongSum(c.LINE.label, costs, term, costs > dispatch.NOISE)


def _fractions(block: Block, zone: str, side: str) -> FloatArray:
    """Lines × scenarios: the part of the flow that belongs to the zone's payers."""
    year = block.year
    own = 1.0 * zone_payers(year, zone, side) * year.network.connected[year.points.bus]
    return tracings(block)[side].fractions(block.by_bus(own))


def _cost_by_line(year: TariffYear, zone: str, side: str, read: Reader | None) -> FloatArray:
    blocks = (block for block, _time in spans.weighed_blocks(year, read=read))
    used = sum((_fractions(block, zone, side) * used_shares(block)).sum(axis=1) for block in blocks)
    return np.asarray(line_costs(year).cost[year.network.lines] * used)


def _use_by_scenario(year: TariffYear, zone: str, side: str, line: int, read: Reader | None) -> FloatArray:
    """Three rows: the flow, the zone's part of it, and the part of the line's cost that this uses."""

    def figures(block: Block) -> FloatArray:
        part = _fractions(block, zone, side)[line]
        return np.array([block.flow_mw[line], part, part * used_shares(block)[line]])

    return spans.by_scenario(year, figures, read)


_BY_LINE = Detail("traced_cost_by_line", _cost_by_line)
_BY_SCENARIO = Detail("traced_use_by_scenario", _use_by_scenario)


def _by_scenario(workings: Workings, number: str, zone: str, side: str, line: str) -> FloatArray:
    year = workings.period.year(int(number))
    return workings.detail(_BY_SCENARIO, year, zone, side, dispatch.position(dispatch.line_names(year), line))


def _rows(workings: Workings, key: Mapping[str, str]) -> Table:
    values = [key[name] for name in _KEY]
    year = workings.row(ENERGY_CHARGES, *values[:-1]).integer("year")
    cost = float(line_cost(workings, year, key["line"]).value) * float(_by_scenario(workings, *values)[2].sum())
    return Table.of_rows(TRACED_LINES, [(year, *values[1:], cost)])


def _cost(workings: Workings, row: Row) -> Explanation:
    year, line = workings.period.year(row.integer("year")), row.text("line")
    flow_mw, fraction, used = _by_scenario(workings, *(row.text(name) for name in _KEY))
    cost, rating = line_cost(workings, year.number, line), cell("FMAX", year.study[LINES].find(line), "rating_mw")
    names = spans.scenario_names(year)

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
