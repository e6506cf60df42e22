"""What Paso 10 asks of the month's own network and scenarios, which the approved run never solved."""

from collections.abc import Iterator

import numpy as np

from billing.engine.calendar import hours_in
from billing.engine.month import Month
from network.loadflow import SingularNetworkError
from tariffs.problems import Place, Problem
from tariffs.tables.inputs import LINES, POINTS, SCENARIOS
from tariffs.tables.table import Row, cell_text
from tariffs.text import Text, listing

_HOURS_TOLERANCE = 0.01
_IMBALANCE = 0.05


def has_own_scenarios(month: Month) -> bool:
    return month.name in month.study[SCENARIOS].columns["month"]


def network_problems(month: Month) -> Iterator[Problem]:
    if has_own_scenarios(month):
        if misplaced := list(_in_another_year(month)):
            yield from misplaced
            return
        yield from _hours(month)
        yield from _imbalance(month)
    yield from _islands(month)
    yield from _singular(month)


def _scenario(month: Month, position: int) -> Row:
    return month.study[SCENARIOS].row(month.span.scenario_rows[position])


def _in_another_year(month: Month) -> Iterator[Problem]:
    year = month.year.number
    for row in month.study[SCENARIOS].where(month=month.name):
        if row["year"] != year:
            message = Text(f"{month.name} is in year {year}.", f"{month.name} pertenece al año {year}.")
            yield row.place("year").error("outside_period", message)


def _hours(month: Month) -> Iterator[Problem]:
    total, hours, place = float(month.span.hours.sum()), hours_in(month.span.months), _scenario(month, 0).place("hours")
    if total < _HOURS_TOLERANCE:
        message = Text(
            f"The scenarios of {month.name} have no hours.", f"Los escenarios de {month.name} no tienen horas."
        )
        yield place.error("hours", message)
    elif abs(total - hours) > _HOURS_TOLERANCE:
        yield place.warning(
            "month_hours",
            Text(
                f"The scenarios of {month.name} add up to {total:g} hours, not its {hours}. They serve as weights.",
                f"Los escenarios de {month.name} suman {total:g} horas, y no sus {hours}. Se usan como ponderaciones.",
            ),
        )


def _imbalance(month: Month) -> Iterator[Problem]:
    span = month.span
    is_generation = span.points.is_generation[span.dispatched_points]
    generation, demand = (span.dispatch()[:, columns].sum(axis=1) for columns in (is_generation, ~is_generation))
    if len(unbalanced := np.flatnonzero(np.abs(generation - demand) > _IMBALANCE * demand + 1e-6)):
        message = Text(
            f"In {month.name}, the reference bus absorbs over 5 % of demand in {len(unbalanced):,} scenario(s).",
            f"En {month.name}, la barra de referencia absorbe más del 5 % de la demanda en {len(unbalanced):,} "
            "escenario(s).",
        )
        yield _scenario(month, int(unbalanced[0])).place("scenario").warning("imbalance", message)


def _islands(month: Month) -> Iterator[Problem]:
    span = month.span
    for column in np.flatnonzero(~span.network.connected[span.points.bus[span.dispatched_points]]):
        mw = span.dispatch()[:, column]
        if len(powered := np.flatnonzero(mw)):
            point, row = month.study[POINTS].row(span.dispatched_points[column]), _scenario(month, int(powered[0]))
            yield Place(SCENARIOS.name, row.place().row, point.text("point"), cell_text(float(mw[powered[0]]))).error(
                "island",
                Text(
                    f"In {month.name}, bus {point['bus']} has power but no path to the reference bus. Give the month "
                    "scenarios of its own that leave it out.",
                    f"En {month.name}, la barra {point['bus']} tiene potencia, pero no está conectada a la de "
                    "referencia. Dé al mes escenarios propios que no la despachen.",
                ),
            )


def _singular(month: Month) -> Iterator[Problem]:
    try:
        _ = month.span.load_flow
    except SingularNetworkError as error:
        involved = [month.study[LINES].row(line) for line in month.span.network.lines[error.lines]]
        names = listing([row.text("line") for row in involved], most=20)
        message = Text(
            f"In {month.name}, the reactances of {names} cancel out: their flows have no solution.",
            f"En {month.name}, las reactancias de {names} se anulan: el flujo no tiene solución.",
        )
        yield min(involved, key=lambda row: row.number("x_pu")).place("x_pu").error("singular_network", message)
