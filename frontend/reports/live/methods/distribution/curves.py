"""Section 5: load factors and coincidence from the load curves. Each curve takes 24 rows in a run, for MAX."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from frontend.reports.live.amounts import ratio
from frontend.reports.live.methods.distribution.inputs import link_to, units_of
from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Field, Sheet, flag, formula, givens, label, labels, link
from tariffs.methods.distribution import drivers as d
from tariffs.methods.distribution import result_tables as r
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.units import Units
from tariffs.tables.table import Table
from tariffs.text import Text

_DAY = range(t.HOURS_A_DAY)
_HOURS = Text("Peak hours", "Horas de punta")
_CUSTOMERS = Text("Maxima of the sample", "Máximas de la muestra")
_CATEGORIES = Text("Load curves by category", "Curvas por categoría")
_PARTS = Text("Curves by level and category", "Curvas por nivel y categoría")
_KW = {
    "kw": t.KW,
    "peak_kw": r.LOADS["peak_kw"],
    "off_peak_kw": r.LOADS["off_peak_kw"],
}


def add_curves(model: Model) -> None:
    _peak_hours(model)
    _samples(model)
    _categories(model)
    if len(model.results[r.LEVEL_CURVES.name]):
        _levels(model)
        _factors(model)


def _day(sheet: str, column: str, curve: int) -> str:
    return f"{sheet}.{column}[{curve * len(_DAY)}:{(curve + 1) * len(_DAY)}]"


def _hourly(table: Table) -> Table:
    return table.take([index for index in range(len(table)) for _ in _DAY])


def _hours(count: int) -> Iterator[Field]:
    yield label(t.HOUR, list(_DAY) * count)
    yield link("hour_row", _HOURS, list(_DAY) * count)


def _by_period() -> Iterator[Field]:
    yield formula(_KW["peak_kw"], "kw * peak_hours.is_peak[hour_row]")
    yield formula(_KW["off_peak_kw"], "kw - peak_kw")


def _peak_hours(model: Model) -> None:
    start, end = "settings.peak_start_hour", "settings.peak_end_hour"
    within = f"hour >= {start}, hour < {end}"
    is_peak = f"IF(IF({start} <= {end}, AND({within}), OR({within})), 1, 0)"
    fields = [label(t.HOUR, _DAY), formula(flag("is_peak", Text("Peak", "Punta")), is_peak)]
    note = Text("The peak may run past midnight.", "La punta puede pasar de la medianoche.")
    model.add(Sheet("peak_hours", _HOURS, note, fields))


def _samples(model: Model) -> None:
    table = model.study[t.LOAD_CURVES]
    keys = list(zip(table.texts("category"), table.texts("customer"), table.numbers("hour").tolist(), strict=True))
    table = table.take(sorted(range(len(table)), key=keys.__getitem__))
    customers = table.take(range(0, len(table), len(_DAY)))
    fields = [*labels(table, "category", "customer"), link_to(model, "category", table), *_hours(len(customers))]
    model.add(Sheet("samples", t.LOAD_CURVES.label, t.LOAD_CURVES.note, [*fields, *givens(table, "kw"), *_by_period()]))
    fields = [*labels(customers, "category", "customer"), link_to(model, "category", customers)]
    for name, column in _KW.items():
        fields.append(formula(column, (f"MAX({_day('samples', name, row.index)})" for row in customers)))
    note = Text("Each customer's highest hour.", "La hora más alta de cada cliente.")
    model.add(Sheet("sample_maxima", _CUSTOMERS, note, fields))


def _of_customers(column: str) -> str:
    return f"SUMIFS(sample_maxima.{column}, sample_maxima.category_row, category_row)"


def _categories(model: Model) -> None:
    spec, table = r.CURVE_SHARES, model.results[r.CURVE_SHARES.name]
    hourly = _hourly(table)
    fields = [
        *labels(hourly, "category"),
        link_to(model, "category", hourly),
        *_hours(len(table)),
        formula(t.KW, "SUMIFS(samples.kw, samples.category_row, category_row, samples.hour, hour)"),
        *_by_period(),
    ]
    note = Text("The sum of each category's sample.", "La suma de la muestra de cada categoría.")
    model.add(Sheet("category_curves", _CATEGORIES, note, fields))
    total = "SUMIFS(category_curves.{}, category_curves.category_row, category_row)"
    fields = [
        *labels(table, "category"),
        link_to(model, "category", table),
        formula(spec["scale"], f"{units_of('quantity', d.ENERGY, '1')} / 365 / {total.format('kw')}"),
        formula(spec["peak_share"], f"{total.format('peak_kw')} / {total.format('kw')}"),
        formula(spec["off_peak_share"], f"{total.format('off_peak_kw')} / {total.format('kw')}"),
        formula(spec["load_factor"], f"{total.format('kw')} / 24 / {_of_customers('kw')}"),
    ]
    model.compare(model.add(Sheet("curve_shares", spec.label, spec.note, fields)), table)


def _curve_numbers(model: Model, table: Table) -> Sequence[int]:
    """Which of the categories' curves each row has."""
    return list(model.results[r.CURVE_SHARES.name].positions(table.columns["category"]))


def _levels(model: Model) -> None:
    spec, table = r.LEVEL_CURVES, model.results[r.LEVEL_CURVES.name]
    levels = list(dict.fromkeys(table.texts("level")))
    pairs = _hourly(model.results[r.CURVE_FACTORS.name].where(period=r.PEAK))
    written, curves = model["coincidence"].rows_by("level", "category"), _curve_numbers(model, pairs)
    hours = [row.index % len(_DAY) for row in pairs]
    loss = "IF(peak_hours.is_peak[hour_row] == 1, coincidence.peak_loss[pair_row], coincidence.off_peak_loss[pair_row])"
    fields = [
        *labels(pairs, "level", "category"),
        *_hours(len(pairs) // len(_DAY)),
        link("pair_row", t.COINCIDENCE.label, (written[row["level"], row["category"]] for row in pairs)),
        link("share_row", r.CURVE_SHARES.label, curves),
        link("curve_row", _CATEGORIES, (curve * len(_DAY) + hour for curve, hour in zip(curves, hours, strict=True))),
        link(
            "level_row", spec.label, (levels.index(row.text("level")) * len(_DAY) + hours[row.index] for row in pairs)
        ),
        formula(t.KW, f"category_curves.kw[curve_row] * curve_shares.scale[share_row] * {loss}"),
    ]
    note = Text("The category's curve × scale × FPP.", "La curva de la categoría × escala × FPP.")
    model.add(Sheet("level_parts", _PARTS, note, fields))
    fields = [*labels(table, "level"), *_hours(len(levels))]
    fields += [formula(t.KW, "SUMIFS(level_parts.kw, level_parts.level_row, n)"), *_by_period()]
    for period, is_peak in ((r.PEAK, 1), (r.OFF_PEAK, 0)):
        words = r.CURVE_FACTORS["period"].choice_label(period) + Text(
            ": hour if it is the maximum, else 24", ": hora si es la máxima; si no, 24"
        )
        tops = (f"MAX({_day('level_curves', f'{period}_kw', row.index // len(_DAY))})" for row in table)
        sources = (f"IF(AND(peak_hours.is_peak[hour_row] == {is_peak}, kw >= {top}), hour, 24)" for top in tops)
        fields.append(formula(replace(t.HOUR, name=f"{period}_hour", label=words), sources))
    model.compare(model.add(Sheet("level_curves", spec.label, spec.note, fields)), table)


def _factors(model: Model) -> None:
    spec, table, units = r.CURVE_FACTORS, model.results[r.CURVE_FACTORS.name], Units(model.study)
    levels = list(dict.fromkeys(model.results[r.LEVEL_CURVES.name].texts("level")))
    metered = [f"{row['period']}_kw" if units.has(row.text("category"), d.DEMAND_PERIODS) else "kw" for row in table]
    days = (_day("level_curves", f"{row['period']}_hour", levels.index(row.text("level"))) for row in table)
    curves = zip(metered, _curve_numbers(model, table), strict=True)
    fields = [
        *labels(table, *spec.key),
        link_to(model, "category", table),
        formula(t.HOUR, (f"MIN({day})" for day in days)),
        formula(spec["customers_kw"], map(_of_customers, metered)),
        formula(spec["category_kw"], (f"MAX({_day('category_curves', name, curve)})" for name, curve in curves)),
        formula(
            spec["coincident_kw"],
            "SUMIFS(category_curves.kw, category_curves.category_row, category_row, category_curves.hour, hour)",
        ),
        formula(spec["internal"], ratio("category_kw", "customers_kw")),
        formula(spec["external"], ratio("coincident_kw", "category_kw")),
        formula(spec["total"], ratio("coincident_kw", "customers_kw")),
    ]
    model.compare(model.add(Sheet("curve_factors", spec.label, spec.note, fields)), table)
