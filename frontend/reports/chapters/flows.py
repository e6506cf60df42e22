"""The load flow: the most loaded lines of each year."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from frontend import charts
from frontend.maps.rules import rules_among
from frontend.reports.chapters import Chapter, Step, result
from frontend.reports.chapters.common import MOST_BARS
from frontend.reports.composer import Composer
from frontend.reports.document import Block
from frontend.reports.grid_map import grid_map
from frontend.reports.subject import RunSubject
from tariffs.engine.year import Period
from tariffs.methods.flows import LINE_LOADING
from tariffs.tables.inputs import LINES, POINTS
from tariffs.tables.table import Table
from tariffs.text import Text, same

_MOST_LINES = 25
_CUT_OFF_DAY = 15


def _results(out: Composer, run: RunSubject) -> Iterator[Block]:
    loading = _worst_year_of_each_line(result(run, LINE_LOADING))
    title = Text("Lines by loading, each in its most loaded year", "Líneas por carga, cada una en su año más cargado")
    names = ("line", "year", "mean_mw", "max_mw", "rating_mw", "max_loading", "hours_over_rating")
    yield from out.table(loading, *names, title=title, most=_MOST_LINES)
    if top := loading.between(0, MOST_BARS):
        drawn = [name for name in ("max_mw", "rating_mw") if not np.isnan(top.numbers(name)).all()]
        series = {out.say(top.spec[name].label): np.nan_to_num(top.numbers(name)).tolist() for name in drawn}
        caption = Text("The most loaded lines", "Las líneas más cargadas")
        yield out.figure(charts.bars_chart(top.texts("line"), series, "MW"), caption)
    if not rules_among(run.study.calculations):
        for svg in grid_map(run, out.language, [None]):
            yield out.figure(svg, Text("Mean flows in year 1", "Flujos medios del año 1"))


def _worst_year_of_each_line(loading: Table) -> Table:
    order = np.lexsort((-loading.numbers("max_mw"), -np.nan_to_num(loading.numbers("max_loading"))))
    names, worst = loading.texts("line"), dict[str, int]()
    for index in order.tolist():
        worst.setdefault(names[index], index)
    return loading.take(list(worst.values()))


def changes_on_the_fifteenth(run: RunSubject) -> bool:
    months = {month for year in Period(run.study).years for month in year.months}
    days = (
        day for spec in (LINES, POINTS) for name in ("in_service", "retired") for day in run.study[spec].dates(name)
    )
    return any(day and day.day == _CUT_OFF_DAY and day.replace(day=1) in months for day in days)


def _has_tied_networks(run: RunSubject) -> bool:
    for year in Period(run.study).years:
        months = list(Counter(lines.tobytes() for lines in year.lines_in_service).values())
        if months.count(max(months)) > 1:
            return True
    return False


CHAPTER = Chapter(
    _results,
    (
        Step(
            same("Art. 190, Paso 1"),
            Text(
                "Each year's network is the set of lines that is in service in most of its months.",
                "La red de cada año es el conjunto de líneas que está en servicio en más meses del año.",
            ),
        ),
        Step(
            same("Art. 190, Paso 2"),
            Text(
                "The factors β give the flow on each line for one MW put in at a bus and taken out at the reference "
                "bus. The flow is DC, so resistance plays no part.",
                "Los factores β dan el flujo en cada línea por un MW inyectado en una barra y retirado en la de "
                "referencia. El flujo es DC, así que la resistencia no interviene.",
            ),
        ),
        Step(
            same("Art. 190, Paso 3"),
            Text(
                "The flows of each scenario follow from its generation and demand. A scenario weighs its share of the "
                "year's hours, and the reference bus takes up any imbalance.",
                "Los flujos de cada escenario resultan de su generación y su demanda. Un escenario pesa según sus "
                "horas del año, y la barra de referencia absorbe cualquier desbalance.",
            ),
        ),
    ),
    {"fifteenth": changes_on_the_fifteenth, "topology_tie": _has_tied_networks},
)
