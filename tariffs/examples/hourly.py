"""An invented year of hours for the last year of `panama-2021`.

Every step is in whole numbers, and Python promises the sequence of `Random.random`, so each machine gets the same
values. Power is in hundredths of a MW, and factors are percentages.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from random import Random

import numpy as np
from numpy.typing import NDArray

from tariffs.engine.checking import prepared
from tariffs.engine.study import Study
from tariffs.money import rounded
from tariffs.tables.inputs import AGENTS, BUSES, LINES, POINTS, QUANTITIES, REVENUE, SCENARIOS, SETTINGS
from tariffs.tables.spec import Cell
from tariffs.tables.table import Matrix, Row, Table

Whole = NDArray[np.int64]

_YEAR, _START, _DAYS, _SEED = 4, datetime(2024, 7, 1), 365, 2024
_SETTINGS = {
    "name": "Panamá 2024-2025, hora por hora (datos ilustrativos)",
    "period_start": _START.date().isoformat(),
    "years": "1",
    "calculations": "cuspt-2021",
    "reference_bus": "PAN115",
    "illustrative": "yes",
}

# From January. The dry season, January to April, is hot, sunny and windy.
_DEMAND_BY_MONTH = (93, 95, 98, 100, 99, 96, 95, 95, 94, 93, 91, 93)
_WATER_BY_MONTH = (48, 36, 28, 27, 42, 58, 62, 68, 76, 84, 86, 68)
_WIND_BY_MONTH = (62, 70, 64, 46, 18, 10, 16, 12, 6, 6, 16, 42)
_SUN_BY_MONTH = (88, 92, 92, 84, 68, 60, 62, 62, 60, 58, 60, 74)
# From Monday, and from midnight.
_DEMAND_BY_WEEKDAY = (99, 100, 100, 100, 99, 90, 83)
_DEMAND_BY_HOUR = (70, 67, 65, 64, 64, 66, 70, 78, 88, 94, 98, 99, 99, 100, 100, 98, 94, 89, 90, 92, 89, 85, 80, 74)
_SUN_BY_HOUR = (0, 0, 0, 0, 0, 0, 4, 22, 48, 72, 90, 99, 100, 94, 79, 57, 31, 9, 0, 0, 0, 0, 0, 0)

_RESERVOIRS = ("Fortuna", "Bayano", "Changuinola I")
_CHEAPEST_THERMAL = ("Costa Norte", "Las Minas 1", "PanAm", "Pacora", "ACP Miraflores", "Cativá")


def hourly_study(base: Study) -> Study:
    base = prepared(base).study
    hours = [_START + timedelta(hours=hour) for hour in range(24 * _DAYS)]
    quantities = base[QUANTITIES].where(year=_YEAR)
    size = {row.text("point"): round(row.number("mw") * 100) for row in quantities}
    dispatch = _dispatch(list(base[POINTS]), size, _Calendar(hours))
    scenarios = Table.of_columns(
        SCENARIOS,
        {"year": [1] * len(hours), "scenario": [f"{hour:%Y-%m-%dT%H}h" for hour in hours], "hours": [1.0] * len(hours)},
        Matrix(tuple(dispatch), np.column_stack(list(dispatch.values())) / 100),
    )
    settings = Table.of_columns(SETTINGS, {"key": list(_SETTINGS), "value": list(_SETTINGS.values())})
    revenue = base[REVENUE].where(year=_YEAR)
    yearly = _first_year(quantities), _first_year(revenue, amount=[rounded(row.money("amount"), 2) for row in revenue])
    return Study.of([settings, base[BUSES], base[LINES], base[AGENTS], base[POINTS], *yearly, scenarios])


def _first_year(table: Table, **changed: Sequence[Cell]) -> Table:
    return Table.of_columns(table.spec, {**table.columns, **changed, "year": [1] * len(table)})


class _Calendar:
    def __init__(self, hours: list[datetime]) -> None:
        self._random = Random(_SEED)
        self._month = np.array([hour.month - 1 for hour in hours])
        self.weekday = np.array([hour.weekday() for hour in hours])
        self.hour = np.array([hour.hour for hour in hours])

    def season(self, by_month: tuple[int, ...]) -> Whole:
        return np.asarray(np.take(by_month, self._month), dtype=np.int64)

    def weather(self, spread: int, spell_hours: int) -> Whole:
        """100 ± `spread`, drawn anew for each spell and joined by straight lines."""
        spell, into = np.divmod(np.arange(len(self.hour), dtype=np.int64), spell_hours)
        drawn = np.array([int(self._random.random() * (2 * spread + 1)) for _ in range(spell[-1] + 2)], dtype=np.int64)
        return np.asarray(100 - spread + (drawn[spell] * (spell_hours - into) + drawn[spell + 1] * into) // spell_hours)


def _dispatch(points: list[Row], size: dict[str, int], when: _Calendar) -> dict[str, Whole]:
    """Plants are loaded in merit order until they meet each hour's demand exactly."""
    shape = np.take(_DEMAND_BY_HOUR, when.hour), np.take(_DEMAND_BY_WEEKDAY, when.weekday)
    demand = _part_of(10_000, when.season(_DEMAND_BY_MONTH), *shape, when.weather(3, 48))
    dispatch = {point.text("point"): np.zeros_like(demand) for point in points}
    for name in (point.text("point") for point in points if point["side"] == "demand"):
        dispatch[name] = _part_of(size[name], when.weather(3, 6)) * demand // 10_000
    unmet = np.sum(list(dispatch.values()), axis=0)
    for name, available in _merit_order(points, size, when):
        taken = np.minimum(unmet, np.minimum(available, size[name] - dispatch[name]))
        dispatch[name] += taken
        unmet -= taken
    return dispatch


def _merit_order(points: list[Row], size: dict[str, int], when: _Calendar) -> list[tuple[str, Whole | int]]:
    """Sun, wind, rivers, the season's release from the reservoirs, thermal plants, and last the stored water."""

    def plants(technology: str) -> list[str]:
        return [point.text("point") for point in points if point["technology"] == technology]

    sun = when.season(_SUN_BY_MONTH), np.take(_SUN_BY_HOUR, when.hour), when.weather(25, 12)
    wind = when.season(_WIND_BY_MONTH), when.weather(50, 72), when.weather(35, 5)
    water, peaking = (when.season(_WATER_BY_MONTH), when.weather(15, 120)), np.take(_DEMAND_BY_HOUR, when.hour) + 15
    rivers = [name for name in plants("hydro") if name not in _RESERVOIRS]
    thermal = dict.fromkeys([*_CHEAPEST_THERMAL, *plants("thermal")])
    return [
        *((name, _part_of(size[name], *sun)) for name in plants("solar")),
        *((name, _part_of(size[name], *wind)) for name in plants("wind")),
        *((name, _part_of(size[name], *water, when.weather(12, 48))) for name in rivers),
        *((name, _part_of(size[name], *water, peaking)) for name in _RESERVOIRS),
        *((name, size[name]) for name in (*thermal, *_RESERVOIRS)),
    ]


def _part_of(whole: int, *percentages: Whole) -> Whole:
    """Never more than the whole."""
    return np.asarray(np.minimum(whole, whole * np.prod(percentages, axis=0) // 100 ** len(percentages)))
