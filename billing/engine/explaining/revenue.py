"""The year's IMP as Paso 10 takes it: a side's part, and the cost of one line on the month's network."""

from dataclasses import replace

import numpy as np

from billing.engine.explaining.basis import Basis
from billing.tables import MONTH_STAMPS
from tariffs.engine.line_costs import LINE_COSTS, line_costs
from tariffs.explaining.formulas import Formula, LongSum, Operand, Step, Sum, Term
from tariffs.explaining.payers import side_share
from tariffs.explaining.shorthand import sum_of_cells
from tariffs.explaining.workings import cell, figure
from tariffs.methods.imp.tables import IMP_VOLTAGES
from tariffs.tables import columns as c
from tariffs.tables.inputs import LINES, REVENUE, REVENUE_ADJUSTMENTS
from tariffs.tables.table import Row, Table
from tariffs.text import Text

_POOLS = {
    c.SHARED: c.money("amount", Text("IMP that both sides share", "IMP que comparten ambos lados")),
    c.DEMAND: c.money("amount", Text("IMP assigned to demand", "IMP asignado a la demanda")),
}
_ADJUSTMENTS = c.money("amount", REVENUE_ADJUSTMENTS.label)
_OF_VOLTAGE = c.money("amount", Text("IMP of the voltage level", "IMP del nivel de tensión"))
_KM = replace(
    LINES["length_km"],
    label=Text("Length in service in the month at this voltage", "Longitud de esta tensión en servicio en el mes"),
)
_LINE_COST = replace(
    LINE_COSTS["cost"],
    label=Text("Yearly cost of the line, on the month's network", "Costo anual de la línea, en la red del mes"),
)


def side_revenue(basis: Basis) -> Step:
    """The side's share of the shared IMP and, for demand, all that is assigned to it, both with their adjustments."""
    shared, assigned = _pools(basis)
    borne = shared * side_share(basis.run, str(basis.line.side), "%ASIGP")
    if basis.line.side == c.DEMAND and assigned.value:
        borne += assigned
    return basis.step("IA", _adjusted(basis, borne, shared, assigned), MONTH_STAMPS["year_revenue"])


def line_cost(basis: Basis, line: Row) -> Step:
    """Of a row of the run's `lines` that bears a cost. The run's own figure is for the year's km, not the month's."""
    lines, alike = line.table, {name: line[name] for name in ("kv", "assigned_to")}
    in_service = np.isin(np.arange(len(lines)), line_costs(basis.month.span).rows)
    among = in_service & lines.equals("kv", alike["kv"]) & lines.equals("assigned_to", alike["assigned_to"])

    def term(index: int) -> Term:
        return Term(lines.row(index).text("line"), cell("LO", lines.row(index), "length_km"))

    km = basis.step("LOT", LongSum(c.LINE.label, lines.numbers("length_km"), term, among), _KM)
    revenue = _adjusted(basis, _amount(_rows(basis).where(**alike).row(0)), *_pools(basis))
    unit_cost = basis.step("CU", revenue / km, LINE_COSTS["unit_cost"])
    return basis.step("C", cell("LO", line, "length_km") * unit_cost, _LINE_COST)


def _rows(basis: Basis) -> Table:
    """The study's own table, or else what the run worked out from the asset register."""
    study = basis.run.study
    return (study[REVENUE] if REVENUE in study else basis.run.result(IMP_VOLTAGES)).where(year=basis.line.year)


def _amount(row: Row) -> Operand:
    return replace((cell if row.table.spec is REVENUE else figure)("IPSPT", row, "amount"), column=_OF_VOLTAGE)


def _pools(basis: Basis) -> tuple[Step, Step]:
    def pool(symbol: str, name: str) -> Step:
        terms = [Term(f"{row.text('kv')} kV", _amount(row)) for row in _rows(basis).where(assigned_to=name)]
        return basis.step(symbol, Sum(c.KV.label, terms), _POOLS[name])

    return pool("IC", c.SHARED), pool("ID", c.DEMAND)


def _adjusted(basis: Basis, part: Formula, shared: Step, assigned: Step) -> Formula:
    adjustments = basis.run.study[REVENUE_ADJUSTMENTS].where(year=basis.line.year)
    if not len(adjustments) or not shared.value + assigned.value:
        return part
    added = basis.step("AJ", sum_of_cells("A", adjustments, "amount", REVENUE_ADJUSTMENTS["reason"]), _ADJUSTMENTS)
    return part * (1 + added / (shared + assigned))
