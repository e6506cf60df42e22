"""What the distribution tariffs start from, with the present values of costs and billing units."""

from dataclasses import replace

from frontend.reports.live.amounts import DISCOUNT_FACTOR
from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Field, Sheet, flag, formula, given, givens, label, labels, link
from tariffs.methods.distribution import drivers as d
from tariffs.methods.distribution import result_tables as r
from tariffs.methods.distribution import tables as t
from tariffs.tables import columns as c
from tariffs.tables.spec import Choice, Column, Kind
from tariffs.tables.table import Table
from tariffs.text import Text

YEARS = Text("Discount factors", "Factores de actualización")
UNITS = t.BILLING_UNITS.label
TARIFFS = Text("Reference and applied tariffs", "Tarifas de referencia, aplicada")
KEY = t.REFERENCE_TARIFF.key
IS_SUPPLY = 'components.kind[component_row] == "supply"'
FACTOR = f"IF({IS_SUPPLY}, IF(year == 1, 1, 0), discounting.factor[year_row])"
"""Supply counts year 1 alone, undiscounted."""

_MEASURE = Column(
    "measure",
    Kind.CHOICE,
    Text("Measure", "Medida"),
    choices=tuple(Choice(name, d.DRIVER.choice_label(name)) for name in (d.CUSTOMERS, d.ENERGY, d.DEMAND)),
)


def link_to(model: Model, name: str, table: Table) -> Field:
    """From the table's column `component` or `category` to the sheet that lists them."""
    spec = {"component": t.COMPONENTS, "category": t.CATEGORIES}[name]
    return link(f"{name}_row", spec.label, model.study[spec].positions(table.columns[name]).tolist())


def year_link(table: Table) -> Field:
    return link("year_row", YEARS, (row.integer("year") - 1 for row in table))


def units_of(column: str, measure: str, year: str | None = None, category: str = "category_row") -> str:
    of_year = f", units.year, {year}" if year else ""
    return f'SUMIFS(units.{column}, units.category_row, {category}, units.measure, "{measure}"{of_year})'


def add_inputs(model: Model) -> None:
    categories, components = model.study[t.CATEGORIES], model.study[t.COMPONENTS]
    years = [label(c.YEAR, model.study.years), formula(r.PRESENT_COSTS["factor"], DISCOUNT_FACTOR)]
    note = Text("A year's money falls at its middle.", "El dinero de cada año se sitúa en su mitad.")
    model.add(Sheet("discounting", YEARS, note, years))
    fields = [*labels(categories, "category", "level"), *givens(categories, "load_factor")]
    model.add(Sheet("categories", t.CATEGORIES.label, t.LOAD_FACTOR.note, fields))
    fields = [*labels(components, "component", "kind"), *givens(components, "allocation")]
    model.add(Sheet("components", t.COMPONENTS.label, t.COMPONENTS.note, fields))
    _costs(model)
    _units(model)
    _tariffs(model)


def _costs(model: Model) -> None:
    spec, costs = r.PRESENT_COSTS, model.study[t.COSTS]
    fields = [
        *labels(costs, *spec.key),
        link_to(model, "component", costs),
        year_link(costs),
        *givens(costs, "amount"),
        formula(spec["factor"], FACTOR),
        formula(spec["present"], "amount * factor"),
    ]
    sheet = model.add(Sheet("distribution_costs", t.COSTS.label, t.COSTS.note, fields))
    model.compare(sheet, model.results[spec.name])


def _units(model: Model) -> None:
    spec, units = r.PRESENT_UNITS, model.study[t.BILLING_UNITS]
    measures = dict.fromkeys(d.ENERGY_DRIVERS, d.ENERGY) | dict.fromkeys(d.DEMAND_DRIVERS, d.DEMAND)
    fields = [
        *labels(units, *spec.key),
        label(_MEASURE, (measures.get(driver, driver) for driver in units.texts("driver"))),
        link_to(model, "category", units),
        year_link(units),
        *givens(units, "quantity"),
        formula(spec["factor"], "discounting.factor[year_row]"),
        formula(spec["present"], "quantity * factor"),
    ]
    model.compare(model.add(Sheet("units", UNITS, t.BILLING_UNITS.note, fields)), model.results[spec.name])


def tariff_keys(model: Model) -> Table:
    """A row for each charge of either tariff, in the order of the sheet `tariffs`."""
    both = Table.joined(t.REFERENCE_TARIFF, [model.study[t.REFERENCE_TARIFF], model.study[t.APPLIED_TARIFF]])
    return both.take(list({key: index for index, key in enumerate(both.keys())}.values()))


def _tariffs(model: Model) -> None:
    keys = tariff_keys(model)
    fields = [*labels(keys, *KEY), link_to(model, "component", keys), link_to(model, "category", keys)]
    for prefix, spec in (("reference", t.REFERENCE_TARIFF), ("applied", t.APPLIED_TARIFF)):
        rows = dict(zip(model.study[spec].keys(), model.study[spec], strict=True))
        for column in (t.CHARGE, t.DISCOUNT):
            named = replace(column, name=f"{prefix}_{column.name}", label=spec.label + Text(": ", ": ") + column.label)
            fields.append(given(named, (rows[key][column.name] if key in rows else None for key in keys.keys())))  # noqa: SIM118
    fields += [
        formula(
            flag("renewed", Text("Gets a new charge", "Tiene cargo nuevo")), "IF(ISNUMBER(reference_charge), 1, 0)"
        ),
        formula(
            replace(t.CHARGE, name="old_charge", label=Text("Charge before the new one", "Cargo previo al nuevo")),
            "IF(ISNUMBER(applied_charge), applied_charge, reference_charge)",
        ),
        formula(
            replace(t.DISCOUNT, name="old_discount", label=Text("Its discount", "Su descuento")),
            "IF(ISNUMBER(applied_charge), applied_discount, reference_discount)",
        ),
    ]
    note = t.REFERENCE_TARIFF.note + Text(" Applied: ", " Aplicada: ") + t.APPLIED_TARIFF.note
    model.add(Sheet("tariffs", TARIFFS, note, fields))
