"""The rates that Paso 10 works out for the month: a zone's by energy, and a side's stamp."""

from collections.abc import Sequence

from billing.engine import catalogue
from billing.engine.calendar import hours_in
from billing.engine.explaining.basis import Basis
from billing.engine.explaining.quantities import kilowatts
from billing.engine.month import Month
from billing.engine.sites import Metered, Site, payers
from billing.tables import MONTH_ENERGY_RATES, MONTH_STAMPS, READINGS
from tariffs.engine.payers import liable
from tariffs.explaining.formulas import Formula, Operand, Step, Sum, Term
from tariffs.explaining.origins import Stated
from tariffs.explaining.payers import side_share
from tariffs.explaining.shorthand import sum_of_cells
from tariffs.explaining.workings import Workings, cell, figure
from tariffs.methods.cuspt_2021.use import Use, traced_use
from tariffs.methods.imp.tables import IMP_VOLTAGES
from tariffs.tables import columns as c
from tariffs.tables.inputs import REVENUE, REVENUE_ADJUSTMENTS
from tariffs.text import Text

_CALENDAR = Stated(Text("By the calendar", "Según el calendario"))
_TRACED = Stated(
    Text(
        "Traced on the month's network and scenarios (Pasos 2 to 7)",
        "Seguimiento en la red y los escenarios del mes (Pasos 2 a 7)",
    )
)
_HOURLY = Stated(Text("From its hourly readings, as on its own line", "De sus lecturas horarias, como en su línea"))
_READ_OR_FORECAST = Text(
    "Each payer's reading, or else its forecast, less any exemption.",
    "La lectura de cada usuario o, a falta de ella, su previsión, menos su exención.",
)
_POOLS = {
    c.SHARED: c.money("amount", Text("IMP that both sides share", "IMP que comparten ambos lados")),
    c.DEMAND: c.money("amount", Text("IMP assigned to demand", "IMP asignado a la demanda")),
}
_ADJUSTMENTS = c.money("amount", REVENUE_ADJUSTMENTS.label)


def energy_rate(basis: Basis) -> Step:
    paying = [site for site in _paying(basis) if site.zone == basis.line.zone]
    cost = basis.step(
        "CM", _year_cost(basis, paying) * _hours(basis) / _year_hours(basis), MONTH_ENERGY_RATES["traced_cost"]
    )
    read = ((site, basis.month.meters.energy(site)) for site in paying)
    terms = [Term(site.point, _read(basis, "E", site, metered, "mwh")) for site, metered in read if metered]
    return basis.rate(cost / basis.step("EZ", Sum(c.POINT.label, terms), MONTH_ENERGY_RATES["mwh"]))


def stamp_rate(basis: Basis) -> Step:
    paying, hours, year_hours = _paying(basis), _hours(basis), _year_hours(basis)
    metered = {site.zone for site in paying if (energy := basis.month.meters.energy(site)) and energy.value}
    year_cost = _year_cost(basis, [site for site in paying if site.zone in metered])
    revenue = basis.step("IM", _year_revenue(basis) * hours / year_hours, MONTH_STAMPS["revenue"])
    note = Text("Only zones with metered energy count.", "Solo cuentan las zonas con energía medida.")
    traced = basis.step("CM", year_cost * hours / year_hours, MONTH_STAMPS["traced_cost"], note)
    left = basis.step("CE", revenue - traced, MONTH_STAMPS["stamp_cost"])
    terms = [Term(site.point, _kw(basis, site)) for site in paying]
    return basis.rate(left / basis.step("PT", Sum(c.POINT.label, terms), MONTH_STAMPS["kw"], _READ_OR_FORECAST))


def _paying(basis: Basis) -> list[Site]:
    return [site for site in payers(basis.month.span, liable(basis.month.span)) if site.side == basis.line.side]


def _hours(basis: Basis) -> Operand:
    return Operand("h", hours_in(basis.month.span.months), MONTH_STAMPS["month_hours"], _CALENDAR)


def _year_hours(basis: Basis) -> Operand:
    return Operand("H", hours_in(basis.month.year.months), MONTH_STAMPS["year_hours"], _CALENDAR)


def _year_cost(basis: Basis, paying: Sequence[Site]) -> Step:
    pools, column = basis.run.once(_traced, basis.month).cost.values(), MONTH_ENERGY_RATES["year_traced_cost"]
    costs = {site.point: float(sum(pool[site.row.index] for pool in pools)) for site in paying}
    terms = [Term(point, Operand("C", cost, column, _TRACED)) for point, cost in costs.items()]
    return basis.step("CS", Sum(c.POINT.label, terms), column)


def _traced(run: Workings, month: Month) -> Use:
    return traced_use(month.span)


def _read(basis: Basis, symbol: str, site: Site, metered: Metered, column: str) -> Operand:
    if metered.origin == catalogue.READING:
        return cell(symbol, basis.month.meters.rows[site.point], column)
    return Operand(symbol, metered.value, READINGS[column], _HOURLY)


def _kw(basis: Basis, site: Site) -> Formula:
    metered = basis.month.meters.capacity(site)
    mw = _read(basis, "P", site, metered, "mw") if metered else cell("P", basis.forecasts[site.point], "mw")
    return kilowatts(basis, site.point, mw, exempt=bool(site.exempt_mw))


def _year_revenue(basis: Basis) -> Step:
    """The side's share of the shared IMP and, for demand, all that is assigned to it, both with their adjustments."""
    study, line = basis.run.study, basis.line
    rows = (study[REVENUE] if REVENUE in study else basis.run.result(IMP_VOLTAGES)).where(year=line.year)

    def pool(symbol: str, name: str) -> Step:
        quote = cell if REVENUE in study else figure
        terms = [Term(f"{row.text('kv')} kV", quote("IPSPT", row, "amount")) for row in rows.where(assigned_to=name)]
        return basis.step(symbol, Sum(c.KV.label, terms), _POOLS[name])

    shared, assigned = pool("IC", c.SHARED), pool("ID", c.DEMAND)
    borne = shared * side_share(basis.run, str(line.side), "%ASIGP")
    if line.side == c.DEMAND and assigned.value:
        borne += assigned
    adjustments = study[REVENUE_ADJUSTMENTS].where(year=line.year)
    if len(adjustments) and shared.value + assigned.value:
        added = basis.step("AJ", sum_of_cells("A", adjustments, "amount", REVENUE_ADJUSTMENTS["reason"]), _ADJUSTMENTS)
        borne *= 1 + added / (shared + assigned)
    return basis.step("IA", borne, MONTH_STAMPS["year_revenue"])
