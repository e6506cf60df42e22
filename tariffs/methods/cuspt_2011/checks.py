"""What the 2011 rules ask of a study."""

from collections.abc import Iterator

import numpy as np

from tariffs.engine.method import check
from tariffs.engine.payers import empty_side, side_share
from tariffs.engine.year import Period, Zones
from tariffs.methods.cuspt_2011.steps import initial_factors, paying_mw
from tariffs.methods.cuspt_2011.tables import INITIAL_FACTORS
from tariffs.problems import Place, Problem
from tariffs.tables.columns import DEMAND, SIDES
from tariffs.tables.inputs import LINES, POINTS, SCENARIOS
from tariffs.text import Text, listing

_TYPICAL_SCENARIOS = 3
_FACTOR_TOLERANCE = 1e-3


@check("payers", "settings.generation_share")
def _both_sides_have_payers(period: Period) -> Iterator[Problem]:
    for year in period.years:
        for side in SIDES:
            if side_share(period.study, side):
                yield from empty_side(year, side, paying_mw(year))


@check("buses.zone", "initial_factors")
def _factors_fit_the_zones(period: Period) -> Iterator[Problem]:
    factors, zones = initial_factors(period.study), Zones.of(period.study).names
    place, listed = Place(INITIAL_FACTORS.name), factors.texts("zone")
    if INITIAL_FACTORS not in period.study and set(listed) == set(zones):
        return
    if without := listing([zone for zone in zones if zone not in listed]):
        yield place.warning(
            "zone_without_factor",
            Text(
                f"These zones have no Paso 6 factor and take 0: {without}.",
                f"Estas zonas no tienen factor del Paso 6 y toman 0: {without}.",
            ),
        )
    if absent := listing([zone for zone in listed if zone not in zones]):
        yield place.warning(
            "factor_without_zone",
            Text(
                f"These zones have a Paso 6 factor but no bus, so the stamp collects their cost: {absent}.",
                f"Estas zonas tienen factor del Paso 6, pero no barras; su costo va a la estampilla: {absent}.",
            ),
        )
    total = float(sum(factors.numbers(side).sum() for side in SIDES))
    if abs(total - 1) > _FACTOR_TOLERANCE:
        yield place.warning(
            "factors_sum",
            Text(
                f"The factors add up to {total:g}, not 1. The stamp makes up the difference.",
                f"Los factores suman {total:g}, no 1. La estampilla cubre la diferencia.",
            ),
        )


@check("period", "scenarios.year", "scenarios.month")
def _scenarios_are_typical(period: Period) -> Iterator[Problem]:
    for year in period.years:
        if (count := len(year.scenario_rows)) > _TYPICAL_SCENARIOS:
            yield Place(SCENARIOS.name).warning(
                "many_scenarios",
                Text(
                    f"Year {year.number} has {count:,} scenarios; Paso 3 allows up to three.",
                    f"El año {year.number} tiene {count:,} escenarios; el Paso 3 admite hasta tres.",
                ),
            )


@check("lines")
def _lines_are_shared(period: Period) -> Iterator[Problem]:
    lines = period.study[LINES]
    for line in np.flatnonzero(lines.equals("assigned_to", DEMAND))[:1]:
        yield (
            lines.row(line)
            .place("assigned_to")
            .warning(
                "assigned_to_ignored",
                Text(
                    "The 2011 rules know no lines assigned to demand: both sides share their cost like any other.",
                    "Las reglas de 2011 no prevén líneas asignadas a la demanda: ambos lados comparten su costo.",
                ),
            )
        )


@check("points")
def _wind_pays_by_energy(period: Period) -> Iterator[Problem]:
    for row in period.study[POINTS].where(technology="wind", side="generation"):
        yield row.place("technology").info(
            "wind_pays_by_energy",
            Text(
                f"{row['point']} is a wind plant: it pays for its energy each month, and takes no share here.",
                f"{row['point']} es eólica: paga cada mes por su energía y no entra en este reparto.",
            ),
        )


CHECKS = (
    _both_sides_have_payers,
    _factors_fit_the_zones,
    _scenarios_are_typical,
    _lines_are_shared,
    _wind_pays_by_energy,
)
