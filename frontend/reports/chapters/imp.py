"""The allowed revenue: each year's amount, and its components by calendar year."""

from collections.abc import Iterator

from frontend import charts
from frontend.reports.chapters import Chapter, Step, listings, result
from frontend.reports.chapters.common import MILLION, MILLIONS
from frontend.reports.composer import Composer, column_sum
from frontend.reports.document import Block
from frontend.reports.subject import RunSubject
from tariffs.engine import registry
from tariffs.methods.imp import METHOD, tables
from tariffs.tables.columns import ASSIGNED_TO
from tariffs.tables.display import year_label
from tariffs.tables.inputs import REVENUE
from tariffs.text import Text, same

_ARTICLE = same("Art. 186 A")
_READING = Text("Reading", "Interpretación")
_NOT_USED = Text(
    "The study gives its own revenue, and any use charges collect that and not this IMP.",
    "El estudio da su propio ingreso, y los cargos por uso, si los hay, recaudan ese y no este IMP.",
)


def _results(out: Composer, run: RunSubject) -> Iterator[Block]:
    if REVENUE in run.study:
        yield out.warning(_NOT_USED)
    yield from listings(out, run, METHOD)
    yield out.figure(_chart(out, run), tables.IMP_COMPONENTS.label)
    calendar = result(run, tables.IMP_CALENDAR_YEARS)
    for pool in dict.fromkeys(calendar.texts("assigned_to")):
        years = calendar.where(assigned_to=pool)
        title = f"{out.say(calendar.spec.label)}: {out.say(ASSIGNED_TO.choice_label(pool)).lower()}"
        yield from out.sideways(title, years, calendar.spec.names[2:], years.texts("calendar_year"), result=True)
    yield from out.table(result(run, tables.IMP_NON_ELECTRIC))
    if _feeds_use_charges(run):
        voltages = result(run, tables.IMP_VOLTAGES)
        yield from out.by_year(voltages.spec.label, voltages, "amount", "assigned_to", "kv")


def _chart(out: Composer, run: RunSubject) -> bytes:
    amounts, years = result(run, tables.IMP_COMPONENTS), run.study.years
    series = {
        out.say(part.label): [
            float(column_sum(amounts.where(component=part.name, year=year), "amount")) / MILLION for year in years
        ]
        for part in tables.COMPONENTS
    }
    return charts.stacked_chart([out.say(year_label(year)) for year in years], series, out.say(MILLIONS))


def _feeds_use_charges(run: RunSubject) -> bool:
    methods = registry.chosen_methods(run.study.calculations)
    return REVENUE not in run.study and any(REVENUE in method.needs for method in methods)


def _has_non_electric_share(run: RunSubject) -> bool:
    return any(row["ratio"] or row["upkeep_share"] for row in result(run, tables.IMP_NON_ELECTRIC))


CHAPTER = Chapter(
    _results,
    (
        Step(
            _ARTICLE,
            Text(
                "%NE is the non-electric gross cost / the electric one. Above the cap, the non-electric assets are "
                "scaled down to it.",
                "El %NE es el costo bruto no eléctrico / el eléctrico. Por encima del tope, los activos no eléctricos "
                "se reducen hasta él.",
            ),
        ),
        Step(
            _ARTICLE,
            Text(
                "Each asset earns the rate of return × its net value and, while it has any, its gross cost × its "
                "depreciation rate.",
                "Cada activo obtiene la tasa de rentabilidad × su valor neto y, mientras lo tenga, su costo bruto × su "
                "tasa de depreciación.",
            ),
        ),
        Step(
            _ARTICLE,
            Text(
                "Administration, and operation and maintenance, are their rates × the electric replacement value × "
                "(1 + %NE). The year's other costs are added.",
                "La administración, y la operación y el mantenimiento, son sus tasas × el valor nuevo de reemplazo "
                "eléctrico × (1 + %NE). Se suman los otros costos del año.",
            ),
        ),
        Step(
            _READING,
            Text(
                "A tariff year is the mean of its calendar years, weighted by months. Shared assets and those assigned "
                "to demand are kept apart.",
                "Un año tarifario es el promedio de sus años calendario, ponderado por meses. Los activos compartidos "
                "y los asignados a la demanda se llevan por separado.",
            ),
        ),
        Step(
            _READING,
            Text(
                "The amount is split over voltages by electric replacement value, and the use charges collect it.",
                "El monto se reparte entre las tensiones según el valor nuevo de reemplazo eléctrico, y lo recaudan "
                "los cargos por uso.",
            ),
            _feeds_use_charges,
        ),
    ),
    {"one_ratio": _has_non_electric_share, "voltage_split": _feeds_use_charges},
)
