"""Transmission losses. It runs with `cuspt-2021`, and returns only the tables that the study has data for."""

from tariffs.engine.method import Calculation, Method, Outcome, Reading
from tariffs.methods.losses.checks import CHECKS, NAME, has_loss_factors
from tariffs.methods.losses.steps import excess_losses, loss_factors, measure
from tariffs.methods.losses.tables import EFFICIENT_LOSS_RATE, EXCESS_LOSSES, LOSS_FACTORS, LOSSES
from tariffs.tables.table import Table
from tariffs.text import Text


def calculate(calculation: Calculation) -> Outcome:
    study, tables = calculation.study, []
    if LOSSES in study:
        tables.append(excess_losses(study))
    elif NAME in study.calculations:
        tables.append(Table.of_rows(EXCESS_LOSSES, []))
    if has_loss_factors(study):
        years = [loss_factors(year, calculation.measures[year.number]) for year in calculation.period.years]
        tables.append(Table.joined(LOSS_FACTORS, years))
    return Outcome(tables)


METHOD = Method(
    name=NAME,
    title=Text("Losses", "Pérdidas"),
    source=Text(
        "2021 proposal put to public hearing (Audiencia Pública 007-21), Art. 171",
        "Propuesta de 2021 sometida a la Audiencia Pública 007-21, Art. 171",
    ),
    order=55,
    needs=(),
    may_use=(LOSSES,),
    settings=(EFFICIENT_LOSS_RATE,),
    results=(EXCESS_LOSSES, LOSS_FACTORS),
    checks=CHECKS,
    measure=measure,
    calculate=calculate,
    aliases=("pérdidas",),
    readings=(
        Reading(
            "monthly_excess",
            Text(
                "The efficient level is a share of the energy injected. Each month stands alone: one below that "
                "level does not offset one above it.",
                "El nivel eficiente es una proporción de la energía inyectada. Cada mes cuenta por separado: uno por "
                "debajo de ese nivel no compensa a otro por encima.",
            ),
        ),
        Reading(
            "indicative_factors",
            Text(
                "The text leaves loss factors to the wholesale market's rules. These are indicative marginal factors "
                "from the DC load flow, averaged over the year's hours and the zone's connected buses.",
                "El texto remite los factores de pérdidas a las reglas del mercado mayorista. Estos son factores "
                "marginales indicativos del flujo de carga DC, promediados sobre las horas del año y las barras "
                "conectadas de la zona.",
            ),
        ),
    ),
)
