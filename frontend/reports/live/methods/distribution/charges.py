"""Section 5.3: each category's part of a cost, the multipliers, and the charges that they give."""

from dataclasses import replace

from frontend.reports.live.amounts import half_up, ratio
from frontend.reports.live.methods.distribution import inputs
from frontend.reports.live.methods.distribution.inputs import IS_SUPPLY, KEY, link_to, units_of
from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Sheet, flag, formula, given, label, labels, link
from tariffs.methods.distribution import drivers as d
from tariffs.methods.distribution import result_tables as r
from tariffs.methods.distribution import tables as t
from tariffs.tables import columns as c
from tariffs.text import Text

IS_APPLIED = f"IF(AND(NOT({IS_SUPPLY}), year < settings.distribution_from_year), 1, 0)"
APPLIED = flag("is_applied", Text("Billed at the applied tariff", "Se cobra a tarifa aplicada"))

_SALES = Text("Incomes at current tariffs", "Ingresos a tarifas vigentes")
_OWN = "{0}.component_row, component_row, {0}.category_row, category_row"


def add_charges(model: Model) -> None:
    _sales(model)
    _shares(model)
    _charges(model)
    _incomes(model)


def _sales(model: Model) -> None:
    spec, keys, study = r.INCOMES, inputs.tariff_keys(model), model.study
    supply = study[t.COMPONENTS].where(kind=t.SUPPLY).texts("component")
    sales = [(row, year) for row in keys for year in ((1,) if row["component"] in supply else study.years)]
    table, units = keys.take([row.index for row, _ in sales]), model["units"].rows_by("category", "driver", "year")
    counts = "IF(OR(is_applied == 1, tariffs.renewed[tariff_row] == 1), {}, 0)"
    fields = [
        *labels(table, *KEY),
        label(c.YEAR, (year for _, year in sales)),
        link_to(model, "component", table),
        link_to(model, "category", table),
        link("year_row", inputs.YEARS, (year - 1 for _, year in sales)),
        link("tariff_row", inputs.TARIFFS, (row.index for row, _ in sales)),
        link("unit_row", inputs.UNITS, (units.get((row["category"], row["driver"], year)) for row, year in sales)),
        formula(APPLIED, IS_APPLIED),
        formula(spec["quantity"], counts.format("units.quantity[unit_row]")),
        formula(spec["factor"], counts.format(inputs.FACTOR)),
        *(formula(spec[name], f"tariffs.{name}[tariff_row]") for name in ("reference_charge", "reference_discount")),
        formula(spec["reference_income"], "factor * quantity * reference_charge * (1 - reference_discount)"),
        formula(
            r.MULTIPLIERS["applied_income"],
            "is_applied * factor * quantity * tariffs.old_charge[tariff_row] * (1 - tariffs.old_discount[tariff_row])",
        ),
    ]
    note = Text(
        "Factor × quantity × charge × (1 − discount), at the reference tariff and at the applied one.",
        "Factor × cantidad × cargo × (1 − descuento), a la tarifa de referencia y a la aplicada.",
    )
    model.compare(model.add(Sheet("sales", _SALES, note, fields)), model.results[spec.name])


def _weight(model: Model) -> str:
    """Every allocation, so that the reader may choose another."""
    weights = {
        t.BY_COINCIDENCE: f"SUMIFS(level_costs.cost, {_OWN.format('level_costs')})" if "vadu" in model else "0",
        t.BY_REVENUE: f"SUMIFS(sales.reference_income, {_OWN.format('sales')})",
    }
    for allocation, measure in ((t.BY_CUSTOMERS, d.CUSTOMERS), (t.BY_ENERGY, d.ENERGY)):
        weights[allocation] = f"IF({IS_SUPPLY}, {units_of('quantity', measure, '1')}, {units_of('present', measure)})"
    source = "manual"
    for allocation, weight in weights.items():
        source = f'IF(components.allocation[component_row] == "{allocation}", {weight}, {source})'
    return source


def _shares(model: Model) -> None:
    spec, table, own = r.SHARES, model.results[r.SHARES.name], _OWN.format("sales")
    manual = dict(zip(model.study[t.MANUAL_SHARES].keys(), model.study[t.MANUAL_SHARES].columns["share"], strict=True))
    cost = "SUMIFS(distribution_costs.present, distribution_costs.component_row, component_row)"
    fields = [
        *labels(table, *spec.key),
        link_to(model, "component", table),
        link_to(model, "category", table),
        given(replace(t.SHARE, name="manual", label=t.MANUAL_SHARES.label), map(manual.get, table.keys())),
        formula(spec["weight"], _weight(model)),
        formula(spec["share"], ratio("weight", "SUMIFS(portions.weight, portions.component_row, component_row)")),
        formula(spec["cost"], f"share * {cost}"),
        formula(r.MULTIPLIERS["applied_income"], f"SUMIFS(sales.applied_income, {own})"),
        formula(r.MULTIPLIERS["reference_income"], f"SUMIFS(sales.reference_income, {own}, sales.is_applied, 0)"),
        formula(
            r.MULTIPLIERS["multiplier"],
            "IF(ABS(reference_income) < 0.005, 1, (cost - applied_income) / reference_income)",
        ),
    ]
    because = Text(
        "Allocating by coincidence a component that was not needs its costs by level, and so a new run.",
        "Asignar por coincidencia un componente que no lo estaba exige sus costos por nivel y una nueva corrida.",
    )
    note = spec.note + Text(" ", " ") + r.MULTIPLIERS.note
    sheet = model.add(Sheet("portions", spec.label, note, fields, because))
    model.compare(sheet, table)
    model.compare(sheet, model.results[r.MULTIPLIERS.name], "applied_income", "reference_income", "multiplier")


def _charges(model: Model) -> None:
    spec, keys = r.CHARGES, inputs.tariff_keys(model)
    portions = model["portions"].rows_by("component", "category")
    fields = [
        *labels(keys, *KEY),
        link("tariff_row", inputs.TARIFFS, range(len(keys))),
        link("portion_row", r.SHARES.label, (portions[row["component"], row["category"]] for row in keys)),
        formula(spec["multiplier"], "tariffs.renewed[tariff_row] * portions.multiplier[portion_row]"),
        formula(spec["reference_charge"], "tariffs.reference_charge[tariff_row]"),
        formula(spec["charge"], "multiplier * reference_charge"),
    ]
    model.compare(model.add(Sheet(spec.name, spec.label, spec.note, fields)), model.results[spec.name])


def _incomes(model: Model) -> None:
    spec, sales = r.INCOMES, model["sales"]
    applied, units = "sales.is_applied[sale_row] == 1", "sales.factor[sale_row] * sales.quantity[sale_row]"
    fields = [
        *(sales[name] for name in (*spec.key, "component_row", "tariff_row")),
        link("sale_row", _SALES, range(sales.count)),
        formula(spec["charge"], f"IF({applied}, tariffs.old_charge[tariff_row], {r.CHARGES.name}.charge[tariff_row])"),
        formula(
            spec["discount"], f"IF({applied}, tariffs.old_discount[tariff_row], sales.reference_discount[sale_row])"
        ),
        formula(spec["income"], f"{units} * charge * (1 - discount)"),
        formula(spec["subsidy"], f"{units} * charge * discount"),
        formula(
            r.SUMMARY["rounding"],
            f"IF({applied}, 0, {units} * ({half_up('charge', t.CHARGE_PLACES)} - charge) * (1 - discount))",
        ),
    ]
    note = Text(
        "What the tariff in force collects in present value, net of subsidy.",
        "Lo que recauda a valor presente la tarifa que rige, neto de subsidio.",
    )
    sheet = model.add(Sheet("incomes", Text("Distribution incomes", "Ingresos de distribución"), note, fields))
    model.compare(sheet, model.results[spec.name])
