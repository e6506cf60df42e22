"""Art. 186 A: from the asset register to the IMP by tariff year and voltage."""

from frontend.reports.live.amounts import ratio
from frontend.reports.live.model import Model
from frontend.reports.live.pairing import numbered
from frontend.reports.live.sheet import Sheet, fixed, formula, given, givens, labels, link, number
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.methods.imp import tables as t
from tariffs.methods.imp.steps import calendar_years
from tariffs.tables import columns as c
from tariffs.tables import options
from tariffs.tables.inputs import REVENUE
from tariffs.tables.spec import Column, Kind
from tariffs.text import Text

_CALENDAR = t.IMP_CALENDAR_YEARS.label
_ELECTRIC_VALUE = (
    'SUMIFS(imp_register.replacement_value, imp_register.category, "electric", imp_register.assigned_to, assigned_to'
)


def add_sheets(model: Model) -> None:
    _register(model)
    _non_electric(model)
    _assets(model)
    _calendar_years(model)
    _components(model)
    _tariff_years(model)
    _voltages(model)
    if REVENUE in model.supplied:
        _revenue(model)


def _register(model: Model) -> None:
    assets = model.study[t.ASSETS]
    fields = [
        *labels(assets, "asset", "assigned_to", "category", "kv"),
        *givens(assets, "gross_cost", "net_value", "depreciation_rate", "replacement_value"),
        formula(
            c.money("yearly", Text("A year's depreciation", "Depreciación anual")), "gross_cost * depreciation_rate"
        ),
    ]
    model.add(Sheet("imp_register", t.ASSETS.label, t.ASSETS.note, fields))


def _non_electric(model: Model) -> None:
    spec = t.IMP_NON_ELECTRIC
    sources = {
        "electric_cost": 'SUMIFS(imp_register.gross_cost, imp_register.category, "electric")',
        "non_electric_cost": "SUM(imp_register.gross_cost) - electric_cost",
        "ratio": "non_electric_cost / electric_cost",
        "cap": "settings.non_electric_cap",
        "recognised": "IF(ratio > cap, cap / ratio, 1)",
        "upkeep_share": "IF(ISNUMBER(settings.non_electric_share), settings.non_electric_share, MIN(ratio, cap))",
    }
    fields = [formula(spec[name], [source]) for name, source in sources.items()]
    sheet = model.add(Sheet(spec.name, spec.label, spec.note, fields))
    model.compare(sheet, numbered(model.results[spec.name], sheet))


def _assets(model: Model) -> None:
    spec, table = t.IMP_ASSETS, model.results[t.IMP_ASSETS.name]
    register, first = model["imp_register"].rows_by("assigned_to", "asset"), calendar_years(model.study)[0]
    fields = [
        *labels(table, "calendar_year", "asset", "assigned_to", "category"),
        link("asset_row", t.ASSETS.label, (register[row["assigned_to"], row["asset"]] for row in table)),
        formula(
            number("scale", Text("Part recognised", "Parte reconocida"), places=6),
            'IF(category == "electric", 1, imp_non_electric.recognised[0])',
        ),
        formula(spec["gross_cost"], "imp_register.gross_cost[asset_row] * scale"),
        formula(
            spec["net_value"],
            f"MAX(0, imp_register.net_value[asset_row] - (calendar_year - {first}) * imp_register.yearly[asset_row])"
            " * scale",
        ),
        formula(spec["depreciation"], "IF(ROUND(net_value, 6) > 0, imp_register.yearly[asset_row] * scale, 0)"),
        formula(spec["return_on_assets"], "net_value * settings.return_rate"),
    ]
    model.compare(model.add(Sheet(spec.name, spec.label, spec.note, fields)), table)


def _calendar_years(model: Model) -> None:
    spec, table = t.IMP_CALENDAR_YEARS, model.results[t.IMP_CALENDAR_YEARS.name]
    other = {(row["calendar_year"], row["assigned_to"]): row["amount"] for row in model.study[t.OTHER_COSTS]}
    of_assets = "SUMIFS(imp_assets.{}, imp_assets.calendar_year, calendar_year, imp_assets.assigned_to, assigned_to)"
    fields = [
        *labels(table, *spec.key),
        formula(spec["upkeep_base"], f"{_ELECTRIC_VALUE}) * (1 + imp_non_electric.upkeep_share[0])"),
        formula(spec["net_value"], of_assets.format("net_value")),
        formula(spec["administration"], "upkeep_base * settings.admin_rate"),
        formula(spec["operation"], "upkeep_base * settings.om_rate"),
        *(formula(spec[name], of_assets.format(name)) for name in ("depreciation", "return_on_assets")),
        given(spec["other_costs"], (other.get((row["calendar_year"], row["assigned_to"]), 0.0) for row in table)),
        formula(spec["amount"], " + ".join(component.name for component in t.COMPONENTS)),
    ]
    model.compare(model.add(Sheet(spec.name, spec.label, spec.note, fields)), table)


def _components(model: Model) -> None:
    spec, table = t.IMP_COMPONENTS, model.results[t.IMP_COMPONENTS.name]
    start, calendar = model.study.settings.day(options.PERIOD_START), model[t.IMP_CALENDAR_YEARS.name]
    rows = calendar.rows_by("calendar_year", "assigned_to")
    firsts = [(start.year + row.integer("year") - 1, row["assigned_to"]) for row in table]
    months = Column(
        "months", Kind.INTEGER, Text("Months in the first calendar year", "Meses del primer año calendario")
    )
    mean = "(imp_calendar_years.{0}[first_row] * months + imp_calendar_years.{0}[second_row] * (12 - months)) / 12"
    fields = [
        *labels(table, *spec.key),
        link("first_row", _CALENDAR, (rows[key] for key in firsts)),
        link("second_row", _CALENDAR, (rows.get((year + 1, pool)) for year, pool in firsts)),
        fixed(months, [MONTHS_A_YEAR + 1 - start.month] * len(table)),
        formula(c.AMOUNT, map(mean.format, table.texts("component"))),
    ]
    because = Text(
        "The months come from the date on which the period starts.",
        "Los meses salen de la fecha de inicio del período.",
    )
    model.compare(model.add(Sheet(spec.name, spec.label, spec.note, fields, because)), table)


def _tariff_years(model: Model) -> None:
    spec, table = t.ALLOWED_REVENUE, model.results[t.ALLOWED_REVENUE.name]
    amount = "SUMIFS(imp_components.amount, imp_components.year, year, imp_components.assigned_to, assigned_to)"
    fields = [*labels(table, *spec.key), formula(c.AMOUNT, amount)]
    model.compare(model.add(Sheet("imp_tariff_years", spec.label, spec.note, fields)), table)


def _voltages(model: Model) -> None:
    spec, table = t.IMP_VOLTAGES, model.results[t.IMP_VOLTAGES.name]
    if not len(table):
        return
    years = model["imp_tariff_years"].rows_by("year", "assigned_to")
    fields = [
        *labels(table, *spec.key),
        link("year_row", t.ALLOWED_REVENUE.label, (years[row["year"], row["assigned_to"]] for row in table)),
        formula(spec["replacement_value"], f"{_ELECTRIC_VALUE}, imp_register.kv, kv)"),
        formula(spec["share"], ratio("replacement_value", f"{_ELECTRIC_VALUE})")),
        formula(c.AMOUNT, "imp_tariff_years.amount[year_row] * share"),
    ]
    model.compare(model.add(Sheet(spec.name, spec.label, spec.note, fields)), table)


def _revenue(model: Model) -> None:
    """The use charges' sheets take this one in place of their input."""
    revenue = model.study[REVENUE]
    fields = [
        *labels(revenue, "year", "kv", "assigned_to"),
        link("voltage_row", t.IMP_VOLTAGES.label, range(len(revenue))),
        formula(c.AMOUNT, "imp_voltages.amount[voltage_row]"),
    ]
    note = Text(
        "The study has no revenue table, so the use charges take the IMP from the asset register.",
        "El estudio no tiene la tabla revenue, así que los cargos por uso toman el IMP del registro de activos.",
    )
    model.add(Sheet("revenue", REVENUE.label, note, fields))
