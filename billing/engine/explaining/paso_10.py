"""The rates that Paso 10 works out for the month: a zone's by energy, and a side's stamp."""

from collections.abc import Sequence

from billing.engine import catalogue
from billing.engine.calendar import hours_in
from billing.engine.explaining import tracing
from billing.engine.explaining.basis import Basis
from billing.engine.explaining.quantities import kilowatts
from billing.engine.explaining.revenue import side_revenue
from billing.engine.month import Month
from billing.engine.sites import Metered, Site
from billing.tables import MONTH_ENERGY_RATES, MONTH_STAMPS, READINGS
from tariffs.explaining.formulas import Formula, Operand, Step, Sum, Term
from tariffs.explaining.origins import Stated
from tariffs.explaining.workings import Workings, cell
from tariffs.methods.cuspt_2021.use import Use, traced_use
from tariffs.tables import columns as c
from tariffs.text import Text

_CALENDAR = Stated(Text("By the calendar", "Según el calendario"))
_HOURLY = Stated(Text("From its hourly readings, as on its own line", "De sus lecturas horarias, como en su línea"))
_READ_OR_FORECAST = Text(
    "Each payer's reading, or else its forecast, less any exemption.",
    "La lectura de cada usuario o, a falta de ella, su previsión, menos su exención.",
)


def energy_rate(basis: Basis) -> Step:
    paying = [site for site in tracing.paying(basis) if site.zone == basis.line.zone]
    cost = basis.step(
        "CM", _year_cost(basis, paying) * _hours(basis) / _year_hours(basis), MONTH_ENERGY_RATES["traced_cost"]
    )
    read = ((site, basis.month.meters.energy(site)) for site in paying)
    terms = [Term(site.point, _read(basis, "E", site, metered, "mwh")) for site, metered in read if metered]
    return basis.rate(cost / basis.step("EZ", Sum(c.POINT.label, terms), MONTH_ENERGY_RATES["mwh"]))


def stamp_rate(basis: Basis) -> Step:
    paying, hours, year_hours = tracing.paying(basis), _hours(basis), _year_hours(basis)
    metered = {site.zone for site in paying if (energy := basis.month.meters.energy(site)) and energy.value}
    year_cost = _year_cost(basis, [site for site in paying if site.zone in metered])
    revenue = basis.step("IM", side_revenue(basis) * hours / year_hours, MONTH_STAMPS["revenue"])
    note = Text("Only zones with metered energy count.", "Solo cuentan las zonas con energía medida.")
    traced = basis.step("CM", year_cost * hours / year_hours, MONTH_STAMPS["traced_cost"], note)
    left = basis.step("CE", revenue - traced, MONTH_STAMPS["stamp_cost"])
    terms = [Term(site.point, _kw(basis, site)) for site in paying]
    return basis.rate(left / basis.step("PT", Sum(c.POINT.label, terms), MONTH_STAMPS["kw"], _READ_OR_FORECAST))


def _hours(basis: Basis) -> Operand:
    return Operand("h", hours_in(basis.month.span.months), MONTH_STAMPS["month_hours"], _CALENDAR)


def _year_hours(basis: Basis) -> Operand:
    return Operand("H", hours_in(basis.month.year.months), MONTH_STAMPS["year_hours"], _CALENDAR)


def _year_cost(basis: Basis, paying: Sequence[Site]) -> Step:
    """Each point's cost leads on to the lines, which are traced only when it is followed."""
    pools = basis.run.once(_traced, basis.month).cost.values()
    costs = {site.point: float(sum(pool[site.row.index] for pool in pools)) for site in paying}
    terms = [Term(point, tracing.point_cost(point, cost)) for point, cost in costs.items()]
    return basis.step("CS", Sum(c.POINT.label, terms), MONTH_ENERGY_RATES["year_traced_cost"])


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
