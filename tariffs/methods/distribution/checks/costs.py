"""The allowed costs, where they came from, and their updates."""

from collections.abc import Iterator
from decimal import Decimal

from tariffs.engine.method import check
from tariffs.engine.year import Period
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.updates import period_months
from tariffs.money import rounded
from tariffs.problems import Problem
from tariffs.tables.display import balboas
from tariffs.tables.table import Row
from tariffs.text import Text, listing

_USUAL_UPDATES = (0.5, 2.0)


@check("period", "components", "distribution_costs.year", "distribution_costs.component", "distribution_costs.level")
def _every_year_has_a_cost(period: Period) -> Iterator[Problem]:
    for row in period.study[t.COMPONENTS]:
        name, years = row.text("component"), [1] if row["kind"] == t.SUPPLY else period.study.years
        costs = period.study[t.COSTS].where(component=name)
        if absent := [year for year in years if year not in costs.columns["year"]]:
            # A year that other components list has not been forgotten.
            is_gap = len(absent) < len(years) and set(absent) <= set(period.study[t.COSTS].columns["year"])
            yield _no_cost(row, listing([str(year) for year in absent]), is_gap=is_gap)
            continue
        for level in dict.fromkeys(costs.columns["level"]):
            rows = costs.where(level=level)
            if lacking := listing([str(year) for year in years if year not in rows.columns["year"]]):
                message = Text(
                    f"{name} has no cost at this level in year {lacking}, which counts as 0.",
                    f"{name} no tiene costo en este nivel en el año {lacking}; cuenta como 0.",
                )
                yield rows.row(0).place("level").warning("missing_level_cost", message)


def _no_cost(component: Row, years: str, *, is_gap: bool) -> Problem:
    name, place = component.text("component"), component.place("component")
    message = Text(
        f"{name} has no row in distribution_costs for year {years}.",
        f"{name} no tiene fila en distribution_costs para el año {years}.",
    )
    if is_gap:
        return place.warning("missing_cost", message + Text(" It counts as 0.", " Cuenta como 0."))
    advice = Text(" If it costs nothing, give it a 0.", " Si no hay costo, ponga 0.")
    return place.error("missing_year", message + advice)


@check("period", "update_factors")
def _updates_are_plausible(period: Period) -> Iterator[Problem]:
    months = period_months(period.study)
    for row in period.study[t.UPDATE_FACTORS]:
        if row["from_month"] not in months:
            message = Text(
                f"The period runs from {months[0]} to {months[-1]}.", f"El período va de {months[0]} a {months[-1]}."
            )
            yield row.place("from_month").warning("update_outside_period", message)
        if not _USUAL_UPDATES[0] <= row.number("factor") <= _USUAL_UPDATES[1]:
            message = Text(
                "The factor multiplies the base charges: a rise of 3 % is 1.03.",
                "El factor multiplica los cargos base: un alza de 3 % es 1.03.",
            )
            yield row.place("factor").warning("odd_factor", message)


@check("supply_sources", "distribution_costs", "components")
def _costs_agree_with_their_sources(period: Period) -> Iterator[Problem]:
    study = period.study
    for row in study[t.SUPPLY_SOURCES]:
        name, year, run = row.text("component"), row.integer("year"), row.text("run")
        cost = sum((one.money("amount") for one in study[t.COSTS].where(component=name, year=year)), Decimal(0))
        if rounded(cost) != rounded(row.money("amount")):
            now, then = balboas(cost), balboas(row.money("amount"))
            message = Text(
                f"{name} now costs {now} in year {year}, not the {then} taken from run {run}.",
                f"{name} cuesta ahora {now} en el año {year}, y no los {then} tomados del cálculo {run}.",
            )
            yield row.place("amount").warning("source_differs", message)


CHECKS = (_every_year_has_a_cost, _updates_are_plausible, _costs_agree_with_their_sources)
