"""Each point's MW in each year, and who pays: the sheet `quantities`, which several methods share."""

from collections.abc import Sequence
from itertools import product

from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Field, Sheet, fixed, flag, formula, given, label, labels, link, number
from tariffs.engine.line_costs import LINE_COSTS
from tariffs.tables import columns as c
from tariffs.tables.inputs import POINTS, QUANTITIES
from tariffs.text import Text

MONTHS = LINE_COSTS["months"]
LIABLE = flag("liable", Text("Pays", "Paga"))
BILLABLE_MW = number("mw", Text("Billable capacity", "Potencia facturable"), "MW")
SIDE_SHARE = 'IF(side == "generation", settings.generation_share, 1 - settings.generation_share)'
WHO_PAYS = Text(
    "Every scheduled demand pays, and each scheduled plant above the minimum capacity, unless its chargeable column "
    "says otherwise: (MW − exempt MW) × months / 12.",
    "Paga toda demanda programada y cada central programada mayor que la capacidad mínima, salvo que su columna de "
    "sujeto a cargo diga otra cosa: (MW − MW exentos) × meses / 12.",
)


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


def point_fields(model: Model, *names: str) -> list[Field]:
    """These labels of `quantities` for a sheet with the same rows, in which `n` then leads to any such sheet."""
    return [quantities(model)[name] for name in names]


def zone_fields(model: Model) -> list[Field]:
    """The labels of a sheet with a row for each year, side and zone."""
    zones = model.period.years[0].zones.names
    rows = list(product(model.study.years, c.SIDES, zones))
    return [label(column, [row[i] for row in rows]) for i, column in enumerate((c.YEAR, c.SIDE, c.ZONE))]


def side_fields(model: Model) -> list[Field]:
    """The labels of a sheet with a row for each year and side."""
    rows = list(product(model.study.years, c.SIDES))
    return [label(column, [row[i] for row in rows]) for i, column in enumerate((c.YEAR, c.SIDE))]


def of_side(sheet: str, column: str) -> str:
    return f"SUMIFS({sheet}.{column}, {sheet}.year, year, {sheet}.side, side)"


def linked(name: str, to: Text, own: Sequence[Field], other: Sequence[Field]) -> Field:
    """From rows with the labels `own` to the rows of a sheet whose labels are `other`; blank where it has none."""
    by_name = {field.column.name: field for field in own}
    rows = {key: index for index, key in enumerate(zip(*(field.cells for field in other), strict=True))}
    keys = zip(*(by_name[field.column.name].cells for field in other), strict=True)
    return link(name, to, [rows.get(key) for key in keys])


def payers_2011(model: Model) -> Sheet:
    """The billable MW under the 2011 rules, which the compensation needs even when the charges are given."""
    if "payers_2011" in model:
        return model["payers_2011"]
    wind = 'AND(quantities.technology[n] == "wind", side == "generation")'
    fields = [
        *point_fields(model, "year", "point", "zone", "side"),
        formula(LIABLE, f"IF(AND({liable('n')}, NOT({wind})), 1, 0)"),
        formula(BILLABLE_MW, billable_mw("n", "liable == 1")),
    ]
    wind_note = Text(" Wind plants pay by energy instead.", " Las eólicas pagan, en cambio, por energía.")
    title = Text("Billable MW (2011)", "MW facturables (2011)")
    return model.add(Sheet("payers_2011", title, WHO_PAYS + wind_note, fields))
