"""The IMP and Paso 4, which both sets of use charges share: the sheets `imp_years`, `pools` and `line_costs`."""

import numpy as np

from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Sheet, fixed, formula, given, givens, label, labels, link, number
from tariffs.engine.line_costs import LINE_COSTS, line_costs
from tariffs.methods.imp.tables import IMP_VOLTAGES
from tariffs.tables import columns as c
from tariffs.tables.inputs import LINES, REVENUE, REVENUE_ADJUSTMENTS
from tariffs.text import Text, same

POOLS = Text("Paso 4 Unit costs", "Paso 4 Costos unitarios")
LINE_COSTS_TITLE = Text("Paso 4 Line costs", "Paso 4 Costo de las líneas")
_KM = number("km", Text("Length × months / 12", "Longitud × meses / 12"), "km")


def add_costs(model: Model) -> None:
    if "line_costs" in model:
        return
    revenue = model[IMP_VOLTAGES.name] if REVENUE in model.supplied else model.add(_revenue(model))
    model.add(_adjustments(model))
    rows = [(year.number, int(line)) for year in model.period.years for line in line_costs(year).rows]
    costed = sorted({line for _, line in rows})
    model.add(_lines(model, costed))
    model.add(_years(model, revenue))
    model.add(_pools(model, revenue))
    model.compare(model.add(_line_costs(model, rows, costed)), model.results[LINE_COSTS.name])


def _revenue(model: Model) -> Sheet:
    revenue = model.study[REVENUE]
    fields = [*labels(revenue, "year", "kv", "assigned_to"), *givens(revenue, "amount")]
    return Sheet("revenue", REVENUE.label, REVENUE.note, fields)


def _adjustments(model: Model) -> Sheet:
    """A year that has none gets a row of 0, so that one can be tried."""
    rows = [*model.study[REVENUE_ADJUSTMENTS].cells()]
    rows += [(year, 0, None) for year in model.study.years if all(row[0] != year for row in rows)]
    years, amounts, reasons = zip(*rows, strict=True)
    fields = [label(c.YEAR, years), given(c.AMOUNT, amounts), label(REVENUE_ADJUSTMENTS["reason"], reasons)]
    return Sheet("revenue_adjustments", REVENUE_ADJUSTMENTS.label, REVENUE_ADJUSTMENTS.note, fields)


def _lines(model: Model, costed: list[int]) -> Sheet:
    lines = model.study[LINES].take(costed)
    fields = [*labels(lines, "line", "from_bus", "to_bus", "asset_class", "kv"), *givens(lines, "length_km")]
    note = Text(
        "The lines that bear a cost. A length moves costs, not flows.",
        "Las líneas con costo. La longitud mueve los costos, no los flujos.",
    )
    return Sheet("lines", LINES.label, note, fields)


def _years(model: Model, source: Sheet) -> Sheet:
    fields = [
        label(c.YEAR, model.study.years),
        formula(
            c.money("listed", Text("Before adjustments", "Antes de ajustes")),
            f"SUMIFS({source.name}.amount, {source.name}.year, year)",
        ),
        formula(
            c.money("adjustments", Text("Adjustments", "Ajustes")),
            "SUMIFS(revenue_adjustments.amount, revenue_adjustments.year, year)",
        ),
        formula(c.money("allowed_revenue", same("IMP")), "listed + adjustments"),
        formula(
            number("factor", Text("Adjustment factor", "Factor de ajuste"), places=6),
            "IF(listed == 0, 0, allowed_revenue / listed)",
        ),
    ]
    note = Text("Each year's IMP, with its adjustments.", "El IMP de cada año, con sus ajustes.")
    return Sheet("imp_years", Text("Adjusted IMP", "IMP ajustado"), note, fields)


def _pools(model: Model, source: Sheet) -> Sheet:
    revenue = model.study[REVENUE]
    rows = source.rows_by("year", "kv", "assigned_to")
    keys = zip(*(revenue.filled(name) for name in ("year", "kv", "assigned_to")), strict=True)
    fields = [
        *labels(revenue, "year", "kv", "assigned_to"),
        link("revenue_row", source.title, [rows[key] for key in keys]),
        formula(c.AMOUNT, f"{source.name}.amount[revenue_row] * INDEX(imp_years.factor, year)"),
        formula(_KM, "SUMIFS(line_costs.km, line_costs.pool, n)"),
        formula(LINE_COSTS["unit_cost"], "IF(km > 0, amount / km, 0)"),
    ]
    note = Text(
        "Each voltage's adjusted revenue, over the km of its lines in service.",
        "El ingreso ajustado de cada tensión, entre los km de sus líneas en servicio.",
    )
    return Sheet("pools", POOLS, note, fields)


def _line_costs(model: Model, rows: list[tuple[int, int]], costed: list[int]) -> Sheet:
    lines, years = model.study[LINES].take([line for _, line in rows]), [year for year, _ in rows]
    months = {year.number: year.lines_in_service.sum(axis=0).tolist() for year in model.period.years}
    pools = model["pools"].rows_by("year", "kv", "assigned_to")
    keys = zip(years, lines.filled("kv"), lines.filled("assigned_to"), strict=True)
    fields = [
        label(c.YEAR, years),
        *labels(lines, "line", "asset_class", "assigned_to"),
        link("line_row", LINES.label, np.searchsorted(costed, [line for _, line in rows]).tolist()),
        link("pool", POOLS, [pools[key] for key in keys]),
        fixed(LINE_COSTS["months"], [months[year][line] for year, line in rows]),
        formula(_KM, "lines.length_km[line_row] * months / 12"),
        formula(LINE_COSTS["unit_cost"], "pools.unit_cost[pool]"),
        formula(LINE_COSTS["cost"], "unit_cost * km"),
    ]
    because = Text(
        "The months in service come from each line's dates, which also shape the network.",
        "Los meses en servicio salen de las fechas de cada línea, que también definen la red.",
    )
    note = Text("The unit cost × the line's km in service.", "El costo unitario × los km en servicio de la línea.")
    return Sheet("line_costs", LINE_COSTS_TITLE, note, fields, because)
