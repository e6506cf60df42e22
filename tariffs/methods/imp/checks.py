"""What the IMP needs of the asset register, and what is odd in one."""

from collections.abc import Iterator

from tariffs.engine.checking import tables_to_supply
from tariffs.engine.line_costs import total_amount
from tariffs.engine.method import check
from tariffs.engine.study import Study
from tariffs.engine.year import Period
from tariffs.methods.imp import steps
from tariffs.methods.imp.tables import ASSETS, ELECTRIC, NON_ELECTRIC, NON_ELECTRIC_CAP, NON_ELECTRIC_SHARE, OTHER_COSTS
from tariffs.money import rounded
from tariffs.problems import Place, Problem
from tariffs.tables.columns import ASSIGNED_TO
from tariffs.tables.display import balboas, percent
from tariffs.tables.inputs import REVENUE
from tariffs.text import Text, listing


@check("assets.category")
def _electric_assets_have_replacement_values(period: Period) -> Iterator[Problem]:
    for row in period.study[ASSETS].where(category=ELECTRIC, replacement_value=None):
        yield row.place("replacement_value").error(
            "required", Text("An electric asset needs this value.", "Un activo eléctrico necesita este valor.")
        )
    for row in period.study[ASSETS].where(category=NON_ELECTRIC):
        if row["replacement_value"]:
            yield row.place("replacement_value").info(
                "replacement_value_ignored",
                Text(
                    "It is not used: the replacement value of non-electric assets is %NE of the electric one.",
                    "No se usa: el valor nuevo de reemplazo de los activos no eléctricos es el %NE del eléctrico.",
                ),
            )


@check("assets.category", "assets.gross_cost")
def _electric_cost_is_not_zero(period: Period) -> Iterator[Problem]:
    if not steps.column_total(steps.electric_assets(period.study), "gross_cost"):
        yield Place(ASSETS.name, None, "gross_cost", "0").error(
            "no_electric_assets",
            Text(
                "The gross cost of the electric assets adds up to 0, and %NE is divided by it.",
                "El valor bruto de los activos eléctricos suma 0, y es el divisor del %NE.",
            ),
        )


@check("assets.category")
def _electric_assets_have_voltages(period: Period) -> Iterator[Problem]:
    for row in steps.electric_assets(period.study).where(kv=None):
        yield _unsplit(
            period.study,
            row.place("kv"),
            "required",
            Text(
                "The IMP cannot be split over voltages unless each electric asset has this value.",
                "El IMP no se puede repartir por tensión si a un activo eléctrico le falta este valor.",
            ),
        )


@check("assets.category", "assets.assigned_to", "assets.replacement_value", "other_costs.assigned_to")
def _revenue_can_be_split(period: Period) -> Iterator[Problem]:
    study, place = period.study, Place(ASSETS.name, None, "replacement_value", "0")
    for pool in steps.pools(study):
        if not steps.column_total(steps.electric_assets(study).where(assigned_to=pool), "replacement_value"):
            label = ASSIGNED_TO.choice_label(pool)
            yield _unsplit(
                study,
                place,
                "no_replacement_value",
                Text(
                    f"No electric asset assigned to “{label.en}” has a replacement value, so that part of the IMP "
                    "cannot be split over voltages.",
                    f"Ningún activo eléctrico asignado a «{label.es}» tiene valor nuevo de reemplazo, así que esa "
                    "parte del IMP no se puede repartir por tensión.",
                ),
            )


def _unsplit(study: Study, place: Place, code: str, message: Text) -> Problem:
    """The IMP itself needs no split over voltages; only the use charges that it feeds do."""
    return place.error(code, message) if REVENUE in tables_to_supply(study) else place.warning(code, message)


@check("assets.gross_cost", "assets.net_value")
def _net_values_are_within_cost(period: Period) -> Iterator[Problem]:
    for row in period.study[ASSETS]:
        if row.money("net_value") > row.money("gross_cost"):
            cost = balboas(row.money("gross_cost"))
            yield row.place("net_value").warning(
                "net_above_gross",
                Text(f"It exceeds the asset's gross cost, {cost}.", f"Supera el valor bruto del activo, {cost}."),
            )


@check("assets.category", "assets.gross_cost", "settings.non_electric_cap", "settings.non_electric_share")
def _non_electric_share_is_within_the_cap(period: Period) -> Iterator[Problem]:
    share = steps.non_electric(period.study)
    ratio, cap, recognised = percent(share.ratio), percent(share.cap), percent(share.recognised)
    if share.ratio > share.cap:
        yield Place(ASSETS.name, None, "gross_cost").info(
            "non_electric_capped",
            Text(
                f"Non-electric assets are {ratio} of the electric ones, above the cap of {cap}: {recognised} of "
                "their value counts.",
                f"Los activos no eléctricos son el {ratio} de los eléctricos, más que el tope del {cap}: se reconoce "
                f"el {recognised} de su valor.",
            ),
        )
    if share.upkeep_share > share.cap:
        yield period.study.settings.place(NON_ELECTRIC_SHARE).warning(
            "share_above_cap",
            Text(
                f"It is used as written, although {NON_ELECTRIC_CAP.name} is {cap}.",
                f"Se usa tal como está, aunque {NON_ELECTRIC_CAP.name} es {cap}.",
            ),
        )


@check("period", "other_costs.calendar_year", "other_costs.assigned_to")
def _other_costs_cover_the_period(period: Period) -> Iterator[Problem]:
    costs, years = period.study[OTHER_COSTS], steps.calendar_years(period.study)
    for row in costs:
        if row["calendar_year"] not in years:
            yield row.place("calendar_year").warning(
                "cost_outside_period",
                Text(
                    f"It is not used: the period's calendar years are {years[0]} to {years[-1]}.",
                    f"No se usa: los años calendario del período van de {years[0]} a {years[-1]}.",
                ),
            )
    for pool in dict.fromkeys(costs.texts("assigned_to")):
        listed, label = costs.where(assigned_to=pool).columns["calendar_year"], ASSIGNED_TO.choice_label(pool)
        if lacking := listing([str(year) for year in years if year not in listed]):
            yield Place(OTHER_COSTS.name, None, "calendar_year").info(
                "year_without_costs",
                Text(
                    f"“{label.en}” has no other costs in {lacking}: they count as 0.",
                    f"«{label.es}» no tiene otros costos en {lacking}: cuentan como 0.",
                ),
            )


@check("settings", "assets", "other_costs", "revenue")
def _given_revenue_agrees(period: Period) -> Iterator[Problem]:
    study = period.study
    if REVENUE not in study:
        return
    years = steps.imp(study).tariff_years
    for number in study.years:
        given = rounded(total_amount(study[REVENUE].where(year=number)))
        worked_out = rounded(steps.total(year.amount for year in years if year.year == number))
        if abs(given - worked_out) >= 1:
            yield Place(REVENUE.name, None, "year", str(number)).warning(
                "revenue_differs",
                Text(
                    f"In year {number}, this table gives {balboas(given)} and the asset register "
                    f"{balboas(worked_out)}. Use charges take this table; remove it to use the register.",
                    f"En el año {number}, esta tabla da {balboas(given)} y el registro de activos "
                    f"{balboas(worked_out)}. Los cargos por uso toman esta tabla; quítela para usar el registro.",
                ),
            )


CHECKS = (
    _electric_assets_have_replacement_values,
    _electric_cost_is_not_zero,
    _electric_assets_have_voltages,
    _revenue_can_be_split,
    _net_values_are_within_cost,
    _non_electric_share_is_within_the_cap,
    _other_costs_cover_the_period,
    _given_revenue_agrees,
)
