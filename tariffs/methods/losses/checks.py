"""What the losses need. A study with neither losses nor resistances hears nothing, unless it asks for them by name."""

from collections.abc import Iterator

from tariffs.engine.method import check
from tariffs.engine.months import month_name
from tariffs.engine.pipeline import solves_flows
from tariffs.engine.study import Study
from tariffs.engine.year import Period
from tariffs.methods.losses.steps import has_resistances
from tariffs.methods.losses.tables import EFFICIENT_LOSS_RATE, LOSSES
from tariffs.problems import Place, Problem
from tariffs.tables.inputs import LINES, NO_COST
from tariffs.text import Text, listing

NAME = "losses"


def has_loss_factors(study: Study) -> bool:
    return solves_flows(study) and has_resistances(study)


@check("settings.calculations", "losses", "lines.r_pu")
def _there_is_something_to_calculate(period: Period) -> Iterator[Problem]:
    study = period.study
    if NAME in study.calculations and LOSSES not in study and not has_loss_factors(study):
        yield Place(LOSSES.name).error(
            "missing_table",
            Text(
                "The table is missing or empty. Give it for excess losses; for loss factors, give r_pu in lines and "
                "add flows to calculations.",
                "La tabla falta o está vacía. Inclúyala para las pérdidas en exceso; para los factores de pérdidas, "
                "dé r_pu en lines y añada flows a calculations.",
            ),
        )


@check("settings.efficient_loss_rate")
def _losses_have_their_rate(period: Period) -> Iterator[Problem]:
    study, name = period.study, EFFICIENT_LOSS_RATE.name
    place, has_rate = study.settings.place(EFFICIENT_LOSS_RATE), EFFICIENT_LOSS_RATE in study.settings
    if LOSSES in study and not has_rate:
        yield place.error(
            "missing_setting",
            Text(
                f"The setting {name} is missing, and the table losses needs it.",
                f"Falta el parámetro {name} ({EFFICIENT_LOSS_RATE.label.es}), y la tabla losses lo necesita.",
            ),
        )
    elif has_rate and LOSSES not in study:
        yield place.info(
            "unused_setting",
            Text(
                f"The setting {name} is not used without the table losses.",
                f"El parámetro {name} no se usa sin la tabla losses.",
            ),
        )


@check()
def _losses_are_within_the_energy_injected(period: Period) -> Iterator[Problem]:
    losses = period.study[LOSSES]
    for row, exceeds in zip(losses, losses.numbers("lost_mwh") > losses.numbers("injected_mwh"), strict=True):
        if exceeds:
            injected = f"{row.number('injected_mwh'):,.2f} MWh"
            yield row.place("lost_mwh").error(
                "out_of_range", Text(f"It exceeds the {injected} injected.", f"Supera los {injected} inyectados.")
            )


@check("period", "losses.month")
def _months_lie_in_the_period(period: Period) -> Iterator[Problem]:
    first, last = month_name(period.years[0].months[0]), month_name(period.years[-1].months[-1])
    for row in period.study[LOSSES]:
        if not first <= row.text("month") <= last:
            yield row.place("month").warning(
                "month_outside_period",
                Text(
                    f"It is calculated, although the period runs from {first} to {last}.",
                    f"Se calcula, aunque el período va de {first} a {last}.",
                ),
            )


@check("settings.calculations", "lines.r_pu")
def _resistances_are_complete(period: Period) -> Iterator[Problem]:
    """A branch that bears no cost is usually a transformer, whose resistance is commonly left out."""
    if not has_loss_factors(period.study):
        return
    if lacking := [row for row in period.study[LINES].where(r_pu=None) if row["asset_class"] != NO_COST]:
        names = listing([row.text("line") for row in lacking])
        yield (
            lacking[0]
            .place("r_pu")
            .info(
                "missing_resistance",
                Text(
                    f"Loss factors take these lines to have no resistance: {names}.",
                    f"Los factores de pérdidas toman estas líneas como si no tuvieran resistencia: {names}.",
                ),
            )
        )


CHECKS = (
    _there_is_something_to_calculate,
    _losses_have_their_rate,
    _losses_are_within_the_energy_injected,
    _months_lie_in_the_period,
    _resistances_are_complete,
)
