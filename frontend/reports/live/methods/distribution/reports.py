"""Section 8: the schedule, each year's opening charges, and the closure."""

from dataclasses import replace

from frontend.reports.live.amounts import half_up
from frontend.reports.live.methods.distribution import inputs
from frontend.reports.live.methods.distribution.charges import APPLIED, IS_APPLIED
from frontend.reports.live.model import Model
from frontend.reports.live.pairing import Subset
from frontend.reports.live.sheet import Sheet, formula, givens, label, labels, link
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.methods.distribution import result_tables as r
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.updates import period_months
from tariffs.tables import columns as c
from tariffs.tables.table import Table
from tariffs.text import Text

_YEARLY = Text("Charges as each year starts", "Cargos al inicio de cada año")


def add_reports(model: Model) -> None:
    if t.UPDATE_FACTORS in model.study:
        updates = model.study[t.UPDATE_FACTORS]
        fields = [*labels(updates, *t.UPDATE_FACTORS.key), *givens(updates, "factor")]
        model.add(Sheet("updates", t.UPDATE_FACTORS.label, t.UPDATE_FACTORS.note, fields))
    _schedule(model)
    _yearly_charges(model)
    _summary(model)
    _closure(model)


def _latest_updates(updates: Table, month: str) -> dict[str, int]:
    rows = sorted(updates, key=lambda row: row.text("from_month"))
    return {row.text("component"): row.index for row in rows if row.text("from_month") <= month}


def _schedule(model: Model) -> None:
    spec, keys, updates = r.SCHEDULE, inputs.tariff_keys(model), model.study[t.UPDATE_FACTORS]
    months = period_months(model.study)
    changes = {*months[::MONTHS_A_YEAR], *updates.texts("from_month")}
    latest = {month: _latest_updates(updates, month) for month in months if month in changes}
    due = [(month, row) for month in latest for row in keys]
    table, found = keys.take([row.index for _, row in due]), [latest[m].get(row.text("component")) for m, row in due]
    fields = [
        label(t.FROM_MONTH, (month for month, _ in due)),
        label(c.YEAR, (months.index(month) // MONTHS_A_YEAR + 1 for month, _ in due)),
        *labels(table, "category", "driver", "component"),
        inputs.link_to(model, "component", table),
        link("tariff_row", inputs.TARIFFS, (row.index for _, row in due)),
        formula(APPLIED, IS_APPLIED),
        formula(
            spec["factor"], ("1" if row is None else f"IF(is_applied == 1, 1, updates.factor[{row}])" for row in found)
        ),
        formula(
            t.CHARGE,
            f"IF(is_applied == 1, tariffs.old_charge[tariff_row], {r.CHARGES.name}.charge[tariff_row] * factor)",
        ),
        formula(
            replace(t.CHARGE, name="billed", label=Text("As billed", "Como se factura")),
            f"IF(is_applied == 1, charge, {half_up('charge', t.CHARGE_PLACES)})",
        ),
    ]
    note = Text(
        "Base charge × update factor, from each year's first month and from each change. Before the new charges, the "
        "applied tariff.",
        "Cargo base × factor de ajuste, desde el primer mes de cada año y desde cada cambio. Antes de los cargos "
        "nuevos, la tarifa aplicada.",
    )
    sheet = model.add(Sheet("retail_schedule", Text("Distribution schedule", "Pliego de distribución"), note, fields))
    model.comparisons.append(Subset(sheet, model.results[spec.name], ("factor", "charge"), spec.key))


def _yearly_charges(model: Model) -> None:
    spec, schedule = r.YEARLY_CHARGES, model["retail_schedule"]
    rows = {key: index for index, key in enumerate(dict.fromkeys(schedule.keys(*spec.key)))}
    starts = period_months(model.study)[::MONTHS_A_YEAR]
    parts = schedule.keys("from_month", *spec.key)
    schedule.extend(link("yearly_row", _YEARLY, (rows[key[1:]] if key[0] in starts else None for key in parts)))
    fields = [
        *(label(spec[name], (key[position] for key in rows)) for position, name in enumerate(spec.key)),
        formula(t.CHARGE, "SUMIFS(retail_schedule.billed, retail_schedule.yearly_row, n)"),
    ]
    model.compare(model.add(Sheet(spec.name, _YEARLY, spec.note, fields)), model.results[spec.name])


def _summary(model: Model) -> None:
    spec, table = r.SUMMARY, model.results[r.SUMMARY.name]
    total = "SUMIFS({0}.{1}, {0}.component_row, component_row)"
    fields = [
        *labels(table, "component", "kind"),
        inputs.link_to(model, "component", table),
        formula(spec["target"], total.format("distribution_costs", "present")),
        formula(spec["revenue"], total.format("incomes", "income")),
        formula(spec["difference"], "revenue - target"),
        formula(spec["reference_income"], total.format("sales", "reference_income")),
        *(formula(spec[name], total.format("incomes", name)) for name in ("subsidy", "rounding")),
    ]
    title = Text("Closure by component", "Resumen por componente")
    model.compare(model.add(Sheet(spec.name, title, spec.note, fields)), table)


def _closure(model: Model) -> None:
    spec, table, summary = r.CLOSURE, model.results[r.CLOSURE.name], r.SUMMARY.name
    fields = labels(table, "kind")
    for column in spec.columns[1:]:
        figures = f"{summary}.{column.name}"
        sums = {r.TOTAL: f"SUM({figures})", r.VAD: f'SUM({figures}) - SUMIFS({figures}, {summary}.kind, "supply")'}
        of_kind = f"SUMIFS({figures}, {summary}.kind, kind)"
        fields.append(formula(column, (sums.get(kind, of_kind) for kind in table.texts("kind"))))
    model.compare(model.add(Sheet(spec.name, spec.label, spec.note, fields)), table)
