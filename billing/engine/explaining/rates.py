"""The rates that come from an approved run's charges."""

from dataclasses import replace

from billing.engine import catalogue
from billing.engine.concepts import compensation, soi
from billing.engine.concepts.sporadic_2011 import HOURS_A_MONTH, LOAD_FACTOR
from billing.engine.explaining.basis import Basis
from billing.engine.lines import RATE_PLACES, Line
from billing.engine.month_data import BASE_YEAR
from billing.tables import INVOICE_LINES, PRICE_INDEX, SOI_ADJUSTMENTS
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.explaining.formulas import Constant, Formula, Operand, Step, Sum, Term, greatest, to_places
from tariffs.explaining.origins import Stated
from tariffs.explaining.payers import months_in_service
from tariffs.explaining.shorthand import sum_of_figures
from tariffs.explaining.workings import cell, figure
from tariffs.methods.compensation.tables import COMPENSATION, PREVIOUS_CHARGES
from tariffs.methods.connection.tables import CONNECTION_CHARGES
from tariffs.methods.cuspt_2021.tables import CAPACITY_CHARGES, ENERGY_CHARGES
from tariffs.methods.soi.tables import SOI_CHARGES, SOI_PRESENT_VALUES, TOTAL
from tariffs.money import KW_PER_MW
from tariffs.tables import columns as c
from tariffs.tables.inputs import POINTS
from tariffs.text import Text

_PUBLISHED_SOI = replace(SOI_CHARGES["charge"], label=Text("SOI charge, as published", "Cargo publicado por SOI"))
_INDEXED_SOI = replace(SOI_CHARGES["charge"], label=Text("SOI charge, indexed", "Cargo indexado por SOI"))
_INDEX = replace(INVOICE_LINES["factor"], label=Text("Indexing factor", "Factor de indexación"))
_DIFFERENCE = c.money("amount", Text("Actual cost less what was billed", "Costo real menos lo facturado"))
_CONTRIBUTIONS = c.money("amount", Text("The month's contributions", "Contribuciones del mes"))


def use(basis: Basis) -> Step:
    return basis.rate(basis.zone_charge() / MONTHS_A_YEAR, None)


def true_up(basis: Basis) -> Step:
    point = basis.run.study[POINTS].find(basis.line.point)
    months = months_in_service(point, int(basis.run.period.year(basis.line.year).points.months[point.index]))
    return basis.rate(greatest(0, basis.zone_charge()) * months / MONTHS_A_YEAR, None)


def additional(basis: Basis) -> Step:
    row = basis.run.result(CAPACITY_CHARGES).where(year=basis.line.year, side=basis.line.side).row(0)
    return basis.rate(figure("CUSPTA", row, "additional_charge") / MONTHS_A_YEAR)


def sporadic(basis: Basis) -> Step:
    line = basis.line
    if basis.month.rules == catalogue.RULES_2011:
        mwh_a_year = MONTHS_A_YEAR * Constant(HOURS_A_MONTH) * Constant(LOAD_FACTOR)
        return basis.rate(greatest(0, basis.zone_charge()) * KW_PER_MW / mwh_a_year)
    zones = basis.run.result(ENERGY_CHARGES).where(year=line.year, side=line.side)
    if len(own := zones.where(zone=line.zone)):
        return basis.rate(figure("CE", own.row(0), "charge"))
    note = Text("The zone has no charge: its side's average applies.", "La zona no tiene cargo: rige el promedio.")
    cost, energy = (
        basis.step(f"{symbol}t", sum_of_figures(symbol, zones, name, c.ZONE), ENERGY_CHARGES[name], note)
        for symbol, name in (("C", "traced_cost"), ("E", "mwh"))
    )
    return basis.rate(cost / energy)


def contribution(basis: Basis) -> Step:
    line = basis.line
    before = basis.run.study[PREVIOUS_CHARGES].where(year=line.year, zone=line.zone, side=line.side).row(0)
    previous = basis.step("CA", to_places(cell("Cant", before, "charge")), INVOICE_LINES["previous_charge"])
    share = figure("s", basis.run.row(COMPENSATION, line.year), "share")
    return basis.rate(share * (previous - basis.zone_charge()) / MONTHS_A_YEAR, None)


def credit(basis: Basis) -> Step:
    lines = (x for x in compensation.bill(basis.month) if isinstance(x, Line) and x.concept == catalogue.CONTRIBUTION)
    terms = [Term(str(x.point), Operand("A", x.amount, c.AMOUNT, _on_invoice(x))) for x in lines if x.amount]
    return basis.rate(-basis.step("CT", Sum(c.POINT.label, terms), _CONTRIBUTIONS), 2)


def _on_invoice(line: Line) -> Stated:
    return Stated(Text(f"On {line.agent}'s invoice of this month", f"En la factura de {line.agent} de este mes"))


def connection(basis: Basis) -> Step:
    row = basis.run.row(CONNECTION_CHARGES, basis.line.year, basis.line.agent, basis.line.detail)
    return basis.rate(figure("CX", row, "charge") / MONTHS_A_YEAR, 2)


def _indexed(basis: Basis, component: str | None) -> Formula:
    line, index = basis.line, basis.month.study[PRICE_INDEX]
    charge = figure("CSOI", basis.run.row(SOI_CHARGES, line.year, line.side, component), "charge")
    published = basis.step("CP", to_places(charge, _PUBLISHED_SOI.places), _PUBLISHED_SOI)
    if line.factor == 1:
        return published
    ipc, base = cell("IPC", index.find(line.year), "ipc"), cell("IPC0", index.find(BASE_YEAR), "ipc")
    factor = Constant(soi.FIXED_PART) + Constant(soi.INDEXED_PART) * ipc / base
    return published * Step("FI", factor, _INDEX, catalogue.proposal_2021("Art. 214"))


def operation(basis: Basis) -> Step:
    return basis.rate(_indexed(basis, basis.line.detail))


def sporadic_operation(basis: Basis) -> Step:
    charge = _indexed(basis, TOTAL)
    if basis.line.factor != 1:
        charge = basis.step("CI", to_places(charge, RATE_PLACES), _INDEXED_SOI)
    return basis.rate(charge * KW_PER_MW / (Constant(HOURS_A_MONTH) * Constant(LOAD_FACTOR)))


def adjustment(basis: Basis) -> Step:
    line, item = basis.line, SOI_ADJUSTMENTS["item"].label
    terms = [
        Term(row.text("item") or item, cell("R", row, "actual") - cell("F", row, "billed"))
        for row in basis.month.study[SOI_ADJUSTMENTS].where(year=line.year)
    ]
    mw = figure("P", basis.run.row(SOI_PRESENT_VALUES, line.year), f"{line.side}_mw")
    half = basis.step("AJ", Sum(item, terms), _DIFFERENCE) / len(c.SIDES)
    return basis.rate(half / (mw * KW_PER_MW * MONTHS_A_YEAR))
