"""Paso 4 explained: from the IMP of a voltage to the cost of one line. Both sets of use charges rest on it."""

from dataclasses import replace

import numpy as np

from network.grid import BoolArray
from tariffs.engine.line_costs import LINE_COSTS
from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Constant, Formula, LongSum, Operand, Step, Sum, Term
from tariffs.explaining.payers import MONTHS_A_YEAR, months_in_service
from tariffs.explaining.workings import Workings, cell, figure
from tariffs.methods.imp.tables import IMP_VOLTAGES
from tariffs.tables import columns as c
from tariffs.tables.inputs import LINES, REVENUE, REVENUE_ADJUSTMENTS
from tariffs.tables.spec import Cell
from tariffs.tables.table import Row, Table
from tariffs.text import Text, same

_PASO_4 = same("Resolución AN 4524-Elec, Art. 190, Paso 4")
_LINE_COST = replace(LINE_COSTS["cost"], label=Text("Yearly cost of the line", "Costo anual de la línea"))
_KM = replace(
    LINES["length_km"], label=Text("Length in service at this voltage", "Longitud en servicio de esta tensión")
)
_IMP = c.money("amount", Text("IMP of the year", "IMP del año"))
_ADJUSTMENTS = c.money("amount", REVENUE_ADJUSTMENTS.label)
_OF_VOLTAGE = c.money("amount", Text("IMP of the voltage level", "IMP del nivel de tensión"))
_ADJUSTED = c.money("amount", Text("IMP of the voltage level, adjusted", "IMP del nivel de tensión, ajustado"))


def line_cost(workings: Workings, year: int, line: str) -> Operand:
    return replace(figure("C", workings.row(LINE_COSTS, year, line), "cost"), column=_LINE_COST)


def cost_of_lines(workings: Workings, year: int, **which: str) -> LongSum:
    costs = workings.result(LINE_COSTS)

    def term(index: int) -> Term:
        row = costs.row(index)
        return Term(row.text("line"), replace(figure("C", row, "cost"), column=_LINE_COST))

    return LongSum(c.LINE.label, costs.numbers("cost"), term, _matching(costs, year=year, **which))


def _matching(table: Table, **values: Cell) -> BoolArray:
    return np.asarray(np.all([table.equals(name, value) for name, value in values.items()], axis=0))


def _revenue(workings: Workings, year: int) -> Table:
    """The study's own table, or else what the run worked out from the asset register."""
    return (workings.study[REVENUE] if REVENUE in workings.study else workings.result(IMP_VOLTAGES)).where(year=year)


def _amount(row: Row) -> Operand:
    return replace((cell if row.table.spec is REVENUE else figure)("IPSPT", row, "amount"), column=_OF_VOLTAGE)


def _voltage_revenue(workings: Workings, line: Row) -> Formula:
    year = line.integer("year")
    revenue, adjustments = _revenue(workings, year), workings.study[REVENUE_ADJUSTMENTS].where(year=year)
    own = revenue.where(kv=line["kv"], assigned_to=line["assigned_to"])
    if not len(own):
        return Constant(0)
    levels = [
        Term(same(f"{row.text('kv')} kV, ") + c.ASSIGNED_TO.choice_label(row.text("assigned_to")), _amount(row))
        for row in revenue
    ]
    listed = Step("IMP", Sum(c.KV.label, levels), _IMP, _PASO_4)
    if not len(adjustments) or not listed.value:
        return _amount(own.row(0))
    terms = [Term(row.text("reason") or c.AMOUNT.label, cell("A", row, "amount")) for row in adjustments]
    added = Step("AJ", Sum(REVENUE_ADJUSTMENTS["reason"].label, terms), _ADJUSTMENTS, _PASO_4)
    return Step("IPSPTa", _amount(own.row(0)) * (1 + added / listed), _ADJUSTED, _PASO_4, REVENUE_ADJUSTMENTS.note)


def _km(lines: Table, row: Row) -> Formula:
    line = lines.find(row["line"])
    return cell("LO", line, "length_km") * months_in_service(line, row.integer("months")) / MONTHS_A_YEAR


def _km_of_pool(workings: Workings, row: Row) -> LongSum:
    lines, costs = workings.study[LINES], workings.result(LINE_COSTS)

    def term(index: int) -> Term:
        return Term(costs.row(index).text("line"), _km(lines, costs.row(index)))

    km = lines.numbers("length_km")[lines.positions(costs.columns["line"])] * costs.numbers("months") / MONTHS_A_YEAR
    pool = _matching(costs, year=row["year"], kv=row["kv"], assigned_to=row["assigned_to"])
    return LongSum(c.LINE.label, km, term, pool)


def _unit_cost(workings: Workings, row: Row) -> Explanation:
    km = Step("LOT", _km_of_pool(workings, row), _KM, _PASO_4)
    account = Text(
        f"The IMP of the {row.text('kv')} kV lines is spread over their km in service.",
        f"El IMP de las líneas de {row.text('kv')} kV se reparte entre sus km en servicio.",
    )
    formula = _voltage_revenue(workings, row) / km if km.value else km * 0
    return Explanation(account, Step("CU", formula, LINE_COSTS["unit_cost"], _PASO_4))


def _cost(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "A line costs its length × the unit cost of its voltage, for the months that it is in service.",
        "Una línea cuesta su longitud × el costo unitario de su tensión, por los meses en que está en servicio.",
    )
    formula = _km(workings.study[LINES], row) * figure("CU", row, "unit_cost")
    return Explanation(account, Step("C", formula, _LINE_COST, _PASO_4))


EXPLAINERS = (Explainer(LINE_COSTS, {"unit_cost": _unit_cost, "cost": _cost}),)
