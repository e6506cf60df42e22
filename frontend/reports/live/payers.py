"""Each point's MW in each year, and who pays: the sheet `quantities`, which several methods share."""

from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Sheet, fixed, given, label, labels
from tariffs.engine.line_costs import LINE_COSTS
from tariffs.tables import columns as c
from tariffs.tables.inputs import POINTS, QUANTITIES
from tariffs.text import Text

MONTHS = LINE_COSTS["months"]


def quantities(model: Model) -> Sheet:
    """A row for each year and point, in that order, with the points in the order of their table."""
    if "quantities" in model:
        return model["quantities"]
    years, table = model.period.years, model.study[POINTS]
    points = table.take(list(range(len(table))) * len(years))
    fields = [
        label(c.YEAR, [year.number for year in years for _ in range(len(table))]),
        *labels(points, "point", "agent"),
        label(c.ZONE, [y.zones.names[zone] for y in years for zone in y.zones.of_bus[y.points.bus]]),
        *labels(points, "side", "technology", "chargeable", "scheduled"),
        given(QUANTITIES["mw"], [mw for year in years for mw in year.points.mw.tolist()]),
        given(QUANTITIES["exempt_mw"], [mw for year in years for mw in year.points.exempt_mw.tolist()]),
        fixed(MONTHS, [months for year in years for months in year.points.months.tolist()]),
    ]
    note = Text(
        "Each plant's installed capacity and each demand's maximum, by year.",
        "La capacidad instalada de cada central y la máxima de cada demanda, por año.",
    )
    because = Text(
        "The months in service come from each point's dates. Changing MW here does not change the dispatch.",
        "Los meses en servicio salen de las fechas de cada punto. Cambiar aquí los MW no cambia el despacho.",
    )
    return model.add(Sheet("quantities", QUANTITIES.label, note, fields, because))


def liable(row: str, least_mw: str = "settings.min_capacity_mw") -> str:
    """Whether a point pays when charges are set, for a sheet whose link `row` leads to `quantities`."""
    side, mw, chargeable, scheduled = (
        f"quantities.{name}[{row}]" for name in ("side", "mw", "chargeable", "scheduled")
    )
    by_size = f'OR({side} == "demand", {mw} > {least_mw}, {chargeable} == "yes")'
    return f'AND({by_size}, {chargeable} != "no", {scheduled} == "yes")'


def billable_mw(row: str, pays: str, *, exemptions: bool = True) -> str:
    mw = f"quantities.mw[{row}]" + (f" - quantities.exempt_mw[{row}]" if exemptions else "")
    return f"IF(AND({pays}, {mw} >= 1e-9), ({mw}) * quantities.months[{row}] / 12, 0)"
