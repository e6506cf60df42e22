"""Paso 10's tracing explained: a point's cost by network line, and its cost for one line by scenario.

Each solves the month again, so neither is part of an invoice line's own steps.
"""

from dataclasses import dataclass, replace

import numpy as np

from billing.engine import catalogue
from billing.engine.concepts.month_network import has_own_scenarios
from billing.engine.explaining.basis import Basis
from billing.engine.explaining.revenue import line_cost
from billing.engine.month import Month
from billing.engine.sites import Site, payers
from billing.tables import MONTH_ENERGY_RATES
from network.grid import FloatArray
from tariffs.engine.block import blocks_of
from tariffs.engine.payers import liable
from tariffs.engine.spans import scenario_names
from tariffs.engine.year import TariffYear
from tariffs.explaining import dispatch
from tariffs.explaining.explanation import Explanation
from tariffs.explaining.formulas import Formula, LongSum, Operand, Term, least, magnitude
from tariffs.explaining.origins import Figure, Stated
from tariffs.explaining.payers import side_share
from tariffs.explaining.workings import NoSuchFigureError, cell
from tariffs.methods.cuspt_2021.shares import lines_used
from tariffs.methods.cuspt_2021.use import borne_cost, tracings, used_shares
from tariffs.tables import columns as c
from tariffs.tables.inputs import LINES, SCENARIOS
from tariffs.tables.spec import Column, Kind
from tariffs.tables.table import Table
from tariffs.text import Text, same

CONCEPTS = (catalogue.CUSPT_ENERGY, catalogue.CUSPT_STAMP)
"""Those whose rates rest on the tracing."""
TRACING = "month_tracing"
"""The table of a `Figure` that is the month's and not the run's. Its key is a point, or a point and a line."""
KEY = ("point", "line")

OF_POINT = replace(
    MONTH_ENERGY_RATES["year_traced_cost"],
    label=Text("Cost traced to the point, at a year's revenue", "Costo por seguimiento del punto, a ingreso anual"),
)
_OF_LINE = c.money(
    "cost", Text("Used cost of the line, traced to the point", "Costo usado de la línea, asignado al punto")
)
_USED = c.share("used", Text("Part of the line that the point uses", "Parte de la línea que usa el punto"))
_CARRIED = c.share(
    "carried",
    Text("Part of the point's power that the line carries", "Parte de la potencia del punto que lleva la línea"),
)
_HOURS = Column("hours", Kind.NUMBER, Text("Hours of all the scenarios", "Horas de todos los escenarios"), same("h"))
_SUMMED = Stated(Text("Sum over the scenarios", "Suma de los escenarios"))
_SOLVED = Stated(Text("DC load flow of the month's network", "Flujo de carga DC de la red del mes"))
_TRACED = Stated(Text("Flow tracing, by proportional sharing", "Seguimiento eléctrico, por reparto proporcional"))
_BY_LINE = Text(
    "The used cost of the lines that carry the point's power, on the month's network.",
    "El costo usado de las líneas que llevan la potencia del punto, en la red del mes.",
)
_BY_SCENARIO = Text(
    "In each scenario, the point bears the used part of the line's cost by its share of the flow.",
    "En cada escenario, el punto cubre la parte usada del costo de la línea según su participación en el flujo.",
)
_OWN = Text("Over the month's own scenarios.", "En los escenarios propios del mes.")
_YEARLY = Text(
    "The month has no scenarios of its own, so the year's serve.",
    "El mes no tiene escenarios propios, así que se usan los del año.",
)


@dataclass(frozen=True, eq=False)
class Traced:
    key: tuple[str, ...]
    cost: float
    """As the tracing gives it."""
    explanation: Explanation


def paying(basis: Basis) -> list[Site]:
    """On the line's side."""
    return [site for site in payers(basis.month.span, liable(basis.month.span)) if site.side == basis.line.side]


def point_cost(point: str, cost: float) -> Operand:
    return Operand("CP", cost, OF_POINT, Figure(TRACING, (point,), "cost"))


def own_scenarios(month: Month) -> Table:
    """Numbered within the month's data. Empty if the year's serve."""
    own = month.study[SCENARIOS].where(month=month.name)
    return Table.of_columns(SCENARIOS, own.columns, own.matrix)


def explain_traced(basis: Basis, point: str, line: str = "") -> Traced:
    """Raises `NoSuchFigureError` unless the point pays on the invoice line's side, and the line costs that side."""
    sites = {site.point: site for site in paying(basis)} if basis.line.concept in CONCEPTS else {}
    if point not in sites:
        raise NoSuchFigureError(point)
    return _of_line(basis, sites[point], line) if line else _of_point(basis, point)


def _of_point(basis: Basis, point: str) -> Traced:
    used = lines_used(basis.month.span, point)
    names, costs = used.texts("line"), used.numbers("traced_cost")

    def term(index: int) -> Term:
        origin = Figure(TRACING, (point, names[index]), "cost")
        return Term(names[index], Operand("CL", float(costs[index]), _OF_LINE, origin))

    total = basis.step("CP", LongSum(c.LINE.label, costs, term, costs > dispatch.NOISE), OF_POINT)
    return Traced((point,), float(costs.sum()), Explanation(_BY_LINE, total))


def _of_line(basis: Basis, site: Site, name: str) -> Traced:
    span = basis.month.span
    at = dispatch.position(dispatch.line_names(span), name)
    borne = float(sum(pool[at] for pool in borne_cost(span, site.side).values()))
    if not borne:
        raise NoSuchFigureError(name)
    line = basis.run.study[LINES].find(name)
    scenarios = _by_scenario(basis, site, at, cell("FMAX", line, "rating_mw"))
    used = basis.step("U", scenarios, _USED, _OWN if has_own_scenarios(basis.month) else _YEARLY)
    cost: Formula = line_cost(basis, line) * used
    if line["assigned_to"] == c.SHARED:
        cost *= side_share(basis.run, site.side, "%ASIGP")
    explanation = Explanation(_BY_SCENARIO, basis.step("CL", cost, _OF_LINE))
    return Traced((site.point, name), borne * float(scenarios.values.sum()), explanation)


def _by_scenario(basis: Basis, site: Site, at: int, rating: Operand) -> LongSum:
    """The point's use of the line in position `at` of the month's network."""
    flow_mw, mw, fraction, used = _solved(basis.month.span, site, at)
    quoted = _as_input(basis)
    names, hours = scenario_names(quoted), Operand("H", float(quoted.hours.sum()), _HOURS, _SUMMED)

    def term(index: int) -> Term:
        column = quoted.dispatched_points.tolist().index(site.row.index)
        flow = magnitude(replace(dispatch.flow(flow_mw[index]), origin=_SOLVED))
        carried = Operand("%P", float(fraction[index] * abs(flow_mw[index]) / mw[index]), _CARRIED, _TRACED)
        weight = cell("T", dispatch.scenario(quoted, index), "hours") / hours
        share = dispatch.dispatched(quoted, index, column, mw[index]) * carried / flow
        return Term(names[index], weight * least(1, flow / rating) * share)

    return LongSum(c.SCENARIO.label, used, term, used > 0)


def _solved(span: TariffYear, site: Site, at: int) -> FloatArray:
    """Four rows: the line's flow, the point's dispatch, its part of that flow, and its use of the line."""
    only, parts = 1.0 * (np.arange(len(span.points.bus)) == site.row.index), []
    for block in blocks_of(span):
        mw = block.by_bus(only)
        fraction = tracings(block)[site.side].fractions(mw)[at]
        parts.append([block.flow_mw[at], mw.sum(axis=0), fraction, fraction * used_shares(block)[at]])
    return np.hstack(parts)


def _as_input(basis: Basis) -> TariffYear:
    """The scenarios that the month is traced on, with the row numbers that a reader finds them under."""
    span = basis.month.span
    if has_own_scenarios(basis.month):
        return replace(span, study=span.study.with_tables(own_scenarios(basis.month)))
    return basis.run.period.year(span.number)
