"""What the allocation by coincidence needs: levels, factors and load curves."""

from collections.abc import Iterator

from tariffs.engine.method import check
from tariffs.engine.study import Study
from tariffs.engine.year import Period
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.curves import peak_hours
from tariffs.methods.distribution.drivers import ENERGY_DRIVERS
from tariffs.methods.distribution.loads import needs_load_factor, uses_coincidence
from tariffs.methods.distribution.units import Units
from tariffs.problems import Place, Problem
from tariffs.text import Text, listing, nearest

PEAK_SETTINGS = ("settings.peak_start_hour", "settings.peak_end_hour")
_USUAL_RANGES = {
    **dict.fromkeys(("peak_factor", "off_peak_factor"), (0.0, 1.0)),
    **dict.fromkeys(("peak_loss", "off_peak_loss"), (1.0, 1.5)),
    "seasonality": (0.5, 2.0),
}


@check("components.allocation")
def _coincidence_has_its_tables(period: Period) -> Iterator[Problem]:
    for spec in (t.LEVELS, t.COINCIDENCE):
        if uses_coincidence(period.study) and spec not in period.study:
            message = Text(
                "The table is missing or empty, and the allocation by coincidence needs it.",
                f"La tabla ({spec.label.es}) falta o está vacía, y la asignación por coincidencia la necesita.",
            )
            yield Place(spec.name).error("missing_table", message)


@check("components", "levels.level", "distribution_costs.component", "distribution_costs.level")
def _costs_by_coincidence_have_a_level(period: Period) -> Iterator[Problem]:
    study, levels = period.study, period.study[t.LEVELS].texts("level")
    names = study[t.COMPONENTS].where(allocation=t.BY_COINCIDENCE).texts("component")
    for row in study[t.COSTS]:
        if (name := row.text("component")) in names and row["level"] not in levels:
            message = Text(
                f"{name} is allocated by coincidence, so its cost needs one of these levels: {listing(levels)}.",
                f"{name} se asigna por coincidencia, así que su costo necesita uno de estos niveles: "
                f"{listing(levels)}.",
            )
            code = "required" if row["level"] is None else "unknown_reference"
            yield row.place("level").error(code, message + nearest(row.text("level"), levels))


@check(
    "components.allocation", "categories", "coincidence.category", "coincidence.level", "billing_units", "load_curves"
)
def _categories_have_a_load(period: Period) -> Iterator[Problem]:
    study, units = period.study, Units(period.study)
    sampled = set(study[t.LOAD_CURVES].texts("category"))
    for row in study[t.CATEGORIES] if uses_coincidence(study) else ():
        name = row.text("category")
        levels = study[t.COINCIDENCE].where(category=name).texts("level")
        if row["level"] not in levels:
            message = Text(
                f"{name} has no row in coincidence for its own level, so it bears none of that level's cost.",
                f"{name} no tiene fila en coincidence para su propio nivel, así que no asume nada de su costo.",
            )
            yield row.place("level").warning("level_not_used", message)
        if levels and needs_load_factor(name, units) and row["load_factor"] is None and name not in sampled:
            message = Text(
                f"{name} has no demand meter, so its kW need a load factor or load curves.",
                f"{name} no tiene medición de demanda, así que sus kW necesitan un factor de carga o curvas de carga.",
            )
            yield row.place("load_factor").error("required", message)


@check("components.allocation", "coincidence", "load_curves.category")
def _factors_are_given_or_follow_from_curves(period: Period) -> Iterator[Problem]:
    table, sampled = period.study[t.COINCIDENCE], set(period.study[t.LOAD_CURVES].texts("category"))
    for row in table if uses_coincidence(period.study) else ():
        lacking = listing([name for name in table.where(level=row["level"]).texts("category") if name not in sampled])
        for column, (low, high) in _USUAL_RANGES.items():
            if row[column] is None and lacking:
                message = Text(
                    f"Give the factor, or load curves for every category of this level. These lack them: {lacking}.",
                    f"Indique el factor, o curvas de carga de todas las categorías de este nivel. Faltan: {lacking}.",
                )
                yield row.place(column).error("required", message)
            elif row[column] is not None and not low <= row.number(column) <= high:
                message = Text(
                    f"This factor usually lies between {low:g} and {high:g}.",
                    f"Este factor suele estar entre {low:g} y {high:g}.",
                )
                yield row.place(column).warning("odd_factor", message)
        if not lacking and (row["peak_factor"] is not None or row["off_peak_factor"] is not None):
            message = Text(
                "A written factor prevails over the load curves. Leave it blank to use theirs.",
                "Un factor escrito prevalece sobre las curvas de carga. Déjelo en blanco para usar el de ellas.",
            )
            yield Place(table.spec.name).info("curves_overridden", message)


@check(*PEAK_SETTINGS)
def _curves_have_a_peak(period: Period) -> Iterator[Problem]:
    study = period.study
    if t.LOAD_CURVES not in study:
        return
    lacking = [setting for setting in (t.PEAK_START, t.PEAK_END) if setting not in study.settings]
    for setting in lacking:
        message = Text(
            f"The setting {setting.name} is missing, and load_curves needs it.",
            f"Falta el parámetro {setting.name} ({setting.label.es}), y load_curves lo necesita.",
        )
        yield study.settings.place(setting).error("missing_setting", message)
    if not lacking and not peak_hours(study).any():
        message = Text(
            "The day needs both peak and off-peak hours.", "El día necesita horas de punta y horas fuera de punta."
        )
        yield study.settings.place(t.PEAK_END).error("out_of_range", message)


@check("load_curves", "billing_units")
def _curves_cover_a_day(period: Period) -> Iterator[Problem]:
    table, units = period.study[t.LOAD_CURVES], Units(period.study)
    yield from _missing_hours(period.study)
    for name in dict.fromkeys(table.texts("category")):
        rows = table.where(category=name)
        if not rows.numbers("kw").any():
            message = Text(f"The curves of {name} are 0 all day.", f"Las curvas de {name} son 0 todo el día.")
            yield rows.row(0).place("kw").error("zero_denominator", message)
        elif not units.of(1, name, *ENERGY_DRIVERS):
            message = Text(
                f"{name} has no energy in year 1, so it adds nothing to the levels' curves.",
                f"{name} no tiene energía en el año 1, así que no suma a las curvas de los niveles.",
            )
            yield rows.row(0).place("category").warning("curve_without_energy", message)


def _missing_hours(study: Study) -> Iterator[Problem]:
    table, indexes = study[t.LOAD_CURVES], dict[str, list[int]]()
    for row in table:
        indexes.setdefault(f"{row.text('category')} / {row.text('customer')}".removesuffix(" / "), []).append(row.index)
    for name, rows in indexes.items():
        hours = {table.columns["hour"][index] for index in rows}
        if lacking := listing([str(hour) for hour in range(t.HOURS_A_DAY) if hour not in hours]):
            message = Text(
                f"The curve of {name} lacks these hours: {lacking}.",
                f"A la curva de {name} le faltan estas horas: {lacking}.",
            )
            yield table.row(rows[0]).place("hour").error("missing_hours", message)


CHECKS = (
    _coincidence_has_its_tables,
    _costs_by_coincidence_have_a_level,
    _curves_have_a_peak,
    _categories_have_a_load,
    _curves_cover_a_day,
    _factors_are_given_or_follow_from_curves,
)
