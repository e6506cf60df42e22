"""A line's duration curve: for how many hours of the year its flow reaches each level."""

from collections.abc import Callable

import numpy as np

from network.grid import FloatArray, IntArray
from network.loadflow import NO_FLOW_MW
from tariffs.engine.year import Period, TariffYear
from tariffs.methods.flows import LINE_FLOWS
from tariffs.problems import InputError, Place
from tariffs.tables import columns as c
from tariffs.tables.digest import MATRIX_ROWS_A_BLOCK
from tariffs.tables.inputs import LINES, SCENARIOS
from tariffs.tables.spec import Column, Kind, TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text, nearest, same

LINE_DURATION = TableSpec(
    "line_duration",
    Text("Duration curve", "Curva de duración"),
    Text(
        "A line's flow in each scenario, from the largest to the smallest in either direction.",
        "El flujo de una línea en cada escenario, de mayor a menor en cualquier sentido.",
    ),
    (
        c.YEAR,
        c.LINE,
        c.SCENARIO,
        SCENARIOS["hours"],
        Column("cumulative_hours", Kind.NUMBER, Text("Cumulative hours", "Horas acumuladas"), same("h")),
        LINE_FLOWS["flow_mw"],
        LINES["rating_mw"],
        Column("loading", Kind.FRACTION, Text("Loading", "Carga"), required=False, places=1),
    ),
    key=("year", "line", "scenario"),
)

Dispatch = Callable[[IntArray], FloatArray]
"""Gives the MW of these rows of `scenarios`."""


def duration_curve(period: Period, number: int, line: str, dispatch: Dispatch) -> Table:
    """Scenarios of no hours are left out. The dispatch is asked for a block at a time, and is not kept."""
    if number not in period.study.years:
        last = len(period.study.years)
        message = Text(f"Years are counted from 1 to {last}.", f"Los años se cuentan de 1 a {last}.")
        raise InputError(Place(column="year", value=str(number)).error("outside_period", message))
    year = period.year(number)
    flow_mw = _flow_mw(year, _position(year, line), dispatch)
    order = np.argsort(-np.abs(flow_mw), kind="stable")
    order = order[year.hours[order] > 0]
    names, rating_mw = year.study[SCENARIOS].texts("scenario"), year.study[LINES].find(line)["rating_mw"]
    ratings_mw = np.full(len(order), rating_mw or np.nan, dtype=np.float64)
    return Table.of_columns(
        LINE_DURATION,
        {
            "year": [number] * len(order),
            "line": [line] * len(order),
            "scenario": [names[row] for row in year.scenario_rows[order]],
            "hours": year.hours[order],
            "cumulative_hours": year.hours[order].cumsum(),
            "flow_mw": flow_mw[order],
            "rating_mw": ratings_mw,
            "loading": np.abs(flow_mw[order]) / ratings_mw,
        },
    )


def _position(year: TariffYear, line: str) -> int:
    names = year.study[LINES].texts("line")
    in_network = [names[row] for row in year.network.lines]
    if line not in in_network:
        message = Text(
            f"The network of year {year.number} has no such line.", f"La red del año {year.number} no tiene esa línea."
        )
        raise InputError(Place(column="line", value=line).error("unknown_line", message + nearest(line, in_network)))
    return in_network.index(line)


def _flow_mw(year: TariffYear, line: int, dispatch: Dispatch) -> FloatArray:
    """The line's one row of β times each scenario's injections, plus what phase shifters drive with no injection."""
    points, rows = year.points, year.scenario_rows
    beta = year.load_flow.sensitivities(np.array([line]))[0, points.bus]
    per_mw = np.where(points.is_generation, beta, -beta)[year.dispatched_points]
    blocks = np.split(rows, np.flatnonzero(np.diff(rows // MATRIX_ROWS_A_BLOCK)) + 1)
    flow_mw = np.concatenate([dispatch(block) @ per_mw for block in blocks])
    flow_mw += year.load_flow.flows(np.zeros((points.bus_count, 1)))[line, 0]
    return np.where(np.abs(flow_mw) < NO_FLOW_MW, 0.0, flow_mw)
