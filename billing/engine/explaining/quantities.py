"""A line's quantity, down to the readings or the forecast."""

from collections.abc import Iterable
from dataclasses import replace
from math import fsum

from billing.engine import catalogue
from billing.engine.concepts.sporadic_2011 import FREE_UP_TO_MW
from billing.engine.explaining.basis import Basis, Settled
from billing.engine.meters import Meters
from billing.engine.sites import sites
from billing.tables import EXCHANGES, HOURLY_READINGS, INVOICE_LINES
from tariffs.engine.year import TariffYear
from tariffs.explaining.formulas import Constant, Formula, Step, Sum, Term, greatest
from tariffs.explaining.shorthand import sum_of_cells
from tariffs.explaining.workings import cell
from tariffs.money import KW_PER_MW
from tariffs.tables import columns as c
from tariffs.tables.inputs import POINTS
from tariffs.tables.table import Row
from tariffs.text import NOTHING, Text

_HOUR = HOURLY_READINGS["hour"]
_METERED = INVOICE_LINES["metered_mw"]
_JOINT = replace(_METERED, label=Text("The group's joint maximum", "Máximo conjunto del grupo"))
_APART = replace(_METERED, label=Text("The sum of its members' maxima", "Suma de los máximos de sus miembros"))


def quantity(basis: Basis) -> Step:
    line = basis.line
    column = replace(INVOICE_LINES["quantity"], unit=INVOICE_LINES["unit"].choice_label(line.unit))
    origin = INVOICE_LINES["origin"].choice_label(line.origin) if line.origin else NOTHING
    if line.unit == catalogue.MONTH:
        return basis.step("Q", Constant(1), column)
    if line.unit == catalogue.MWH:
        return basis.step("Q", _energy(basis), column, origin)
    if line.concept == catalogue.TRUE_UP:
        return basis.step("Q", _excess_kw(basis), column, origin)
    point, meters = str(line.point), basis.month.meters
    forecast = line.origin == catalogue.FORECAST
    mw = cell("Pprev", basis.forecasts[point], "mw") if forecast else _metered(basis, meters, str(line.origin))
    return basis.step("Q", kilowatts(basis, point, mw, exempt=bool(line.exempt_mw)), column, origin)


def kilowatts(basis: Basis, point: str, mw: Formula, *, exempt: bool) -> Formula:
    return (greatest(0, mw - cell("Pex", basis.forecasts[point], "exempt_mw")) if exempt else mw) * KW_PER_MW


def _hours(basis: Basis, meters: Meters, point: str) -> list[Row]:
    rows = basis.month.study[HOURLY_READINGS].where(point=point)
    return [row for row in rows if row.text("hour").startswith(meters.month)]


def _highest(hours: Iterable[Row]) -> Row:
    return max(hours, key=lambda hour: hour.number("mwh"))


def _metered(basis: Basis, meters: Meters, origin: str) -> Formula:
    point = str(basis.line.point)
    if origin == catalogue.READING:
        return cell("Pmed", meters.rows[point], "mw")
    own = cell("Pmed", _highest(_hours(basis, meters, point)), "mwh")
    if origin == catalogue.HOURLY:
        return own
    points = basis.month.study[POINTS]
    names = points.where(group=points.find(point)["group"], side=basis.line.side).texts("point")
    members = [hours for name in names if (hours := _hours(basis, meters, name))]
    by_hour = dict[str, list[Row]]()
    for hour in (hour for hours in members for hour in hours):
        by_hour.setdefault(hour.text("hour"), []).append(hour)
    peak = max(by_hour.values(), key=lambda hours: fsum(hour.number("mwh") for hour in hours))
    joint = basis.step("Pconj", sum_of_cells("E", peak, "mwh", c.POINT, "hour"), _JOINT)
    apart = basis.step("Psum", sum_of_cells("E", map(_highest, members), "mwh", c.POINT, "hour"), _APART)
    return Settled("Pg", joint * own / apart, _METERED, basis.line.source)


def _excess_kw(basis: Basis) -> Formula:
    last = TariffYear.of(basis.month.study, basis.line.year)
    site = next(site for site in sites(last) if site.point == basis.line.point)
    read = [(metered, meters) for month in last.months if (metered := (meters := Meters(last, month)).capacity(site))]
    highest, meters = max(read, key=lambda pair: pair[0].value)
    note = Text(f"The year's highest, in {meters.month}.", f"La mayor del año, en {meters.month}.")
    peak = basis.step("Pmax", _metered(basis, meters, highest.origin), _METERED, note)
    forecast = basis.forecasts.get(site.point)
    return (peak - cell("Pprev", forecast, "mw") if forecast else peak) * KW_PER_MW


def _energy(basis: Basis) -> Formula:
    line, month = basis.line, basis.month
    if line.origin == catalogue.EXCHANGE:
        listed = zip(month.study[EXCHANGES].where(month=month.name), month.exchanges, strict=True)
        wanted = (line.agent, line.bus, line.side, line.quantity)
        return cell("E", next(row for row, x in listed if (x.agent, x.bus, x.side, x.quantity) == wanted), "mwh")
    if line.origin == catalogue.READING:
        return cell("E", month.meters.rows[str(line.point)], "mwh")
    hours = _hours(basis, month.meters, str(line.point))
    if line.origin == catalogue.HOURLY:
        return sum_of_cells("E", hours, "mwh", _HOUR)
    above = (hour for hour in hours if hour.number("mwh") > FREE_UP_TO_MW)
    return Sum(_HOUR.label, [Term(hour.text("hour"), cell("E", hour, "mwh") - FREE_UP_TO_MW) for hour in above])
