"""The sheet `meters`: each point's forecast and readings, and the kW and MWh that it is billed on."""

from billing.engine import catalogue
from billing.engine.month import Month
from billing.engine.sites import Site, pays_on_its_maximum, sites
from billing.tables import INVOICE_LINES, READINGS
from frontend.reports.live.model import Model
from frontend.reports.live.month import hourly
from frontend.reports.live.sheet import Field, Sheet, fixed, flag, formula, given, label, labels, link, number
from tariffs.engine.line_costs import LINE_COSTS
from tariffs.tables import columns as c
from tariffs.tables.inputs import POINTS
from tariffs.text import Text

METERS = Text("Forecasts and readings", "Previsiones y lecturas")

_READ_MW = number("read_mw", Text("Monthly reading", "Lectura mensual"), "MW", 3)
_READ_MWH = number("read_mwh", _READ_MW.label, "MWh", 3)


def candidates(month: Month) -> list[Site]:
    """Those that some forecast would make pay."""
    return sites(month.span, ~month.study[POINTS].equals("chargeable", "no"))


def of_site(column: str, site: Site) -> str:
    return f"meters.{column}[{site.row.index}]"


def liable(least_mw: str = "settings.min_capacity_mw") -> str:
    """For a sheet with the columns `side`, `chargeable` and `forecast_mw`."""
    return f'AND(OR(side == "demand", forecast_mw > {least_mw}, chargeable == "yes"), chargeable != "no")'


def add_meters(model: Model, month: Month) -> None:
    """A row for each point, in the order of their table."""
    table, points, zones = model.study[POINTS], month.year.points, month.year.zones
    names, read = table.texts("point"), month.meters.rows
    fields = [
        *labels(table, "point", "agent"),
        label(c.ZONE, (zones.names[zone] for zone in zones.of_bus[points.bus])),
        *labels(table, "side", "chargeable", "scheduled"),
        fixed(flag("in_service", Text("In service", "En servicio")), month.span.points.months.tolist()),
        fixed(LINE_COSTS["months"], points.months.tolist()),
        given(INVOICE_LINES["forecast_mw"], points.mw.tolist()),
        given(INVOICE_LINES["exempt_mw"], points.exempt_mw.tolist()),
        given(_READ_MWH, (read[name]["mwh"] if name in read else None for name in names)),
        given(_READ_MW, (read[name]["mw"] if name in read else None for name in names)),
        *hourly.hourly_fields(model, month),
        formula(READINGS["mwh"], "IF(ISNUMBER(read_mwh), read_mwh, hourly_mwh)"),
        _billed_mw(month),
        formula(
            flag("pays", Text("Pays use charges", "Paga cargos por uso")),
            f"IF(AND({liable()}, forecast_mw > exempt_mw), in_service, 0)",
        ),
        formula(number("kw", Text("Less what is exempt", "Menos lo exento"), "kW", 3), "MAX(0, mw - exempt_mw) * 1000"),
    ]
    note = Text(
        "Under the 2021 rules a MW reading replaces the forecast. Under those of 2011 it counts only in the true-up.",
        "Con las reglas de 2021, la lectura de MW sustituye a la previsión. Con las de 2011 solo cuenta en el ajuste.",
    )
    because = Text(
        "Service in the month and in the year comes from each point's dates. A forecast changed here does not change "
        "the approved charges.",
        "El servicio en el mes y en el año sale de las fechas de cada punto. Cambiar aquí una previsión no cambia los "
        "cargos aprobados.",
    )
    if not hourly.is_live(month):
        because += Text(" ", " ") + hourly.TOO_MANY
    model.add(Sheet("meters", METERS, note, fields, because))


def meter_link(rows: list[Site]) -> Field:
    return link("meter_row", METERS, (site.row.index for site in rows))


def _billed_mw(month: Month) -> Field:
    column = number("mw", Text("Capacity billed", "Potencia facturada"), "MW", 3)
    if month.rules != catalogue.RULES_2021:
        return formula(column, "forecast_mw")
    unread = ["forecast_mw"] * len(month.study[POINTS])
    for site in sites(month.span):
        if site.point in month.meters.hourly:
            # A plant's output can show that its installed capacity is greater than forecast, never that it is less.
            unread[site.row.index] = "peak" if pays_on_its_maximum(month.year, site) else "MAX(peak, forecast_mw)"
    return formula(column, (f"IF(ISNUMBER(read_mw), read_mw, {other})" for other in unread))
