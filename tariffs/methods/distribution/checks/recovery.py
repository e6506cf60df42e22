"""Every cost must fall on some category, and that category must have an income to scale."""

from collections.abc import Iterator
from decimal import Decimal

from tariffs.engine.method import check
from tariffs.engine.reconciliation import adds_up
from tariffs.engine.study import Study
from tariffs.engine.year import Period
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.checks.network import PEAK_SETTINGS
from tariffs.methods.distribution.steps import Component, Portion, design
from tariffs.problems import Place, Problem
from tariffs.tables.display import balboas, number
from tariffs.text import Text

# Three shares of 0.333333 pass. They are then divided by their sum, so no cost is lost.
_SHARE_TOLERANCE = Decimal("0.000001")
_USUAL_MULTIPLIERS = (0.1, 10.0)


@check(
    *("period", "settings.discount_rate", "settings.distribution_from_year", *PEAK_SETTINGS),
    *("categories", "components", "distribution_costs", "billing_units", "reference_tariff", "applied_tariff"),
    *("levels", "coincidence", "manual_shares", "load_curves"),
)
def _every_cost_is_recovered(period: Period) -> Iterator[Problem]:
    for component in design(period.study).components.values():
        if unallocated := list(_unallocated(period.study, component)):
            yield from unallocated
        elif any(portion.share for portion in component.portions.values()) or not component.cost:
            for category, portion in component.portions.items():
                yield from _recovery(period.study, component.name, category, portion)


def _unallocated(study: Study, component: Component) -> Iterator[Problem]:
    name, allocation = component.name, component.row.text("allocation")
    idle = [level.level for level in component.levels if level.cost and not level.load_kw]
    for level in idle:
        message = Text(
            f"{name} has a cost at {level}, but no category has a load there, so it has no VADU.",
            f"{name} tiene costo en {level}, pero ninguna categoría tiene carga allí, así que no hay VADU.",
        )
        yield study[t.COSTS].where(component=name, level=level).row(0).place("level").error("zero_denominator", message)
    # Manual shares that are all 0 have an error of their own.
    if component.cost and not idle and allocation != t.MANUAL and not any(p.share for p in component.portions.values()):
        message = Text(
            f"{name} cannot be shared by {allocation}: that is 0 in every category.",
            f"{name} no se puede asignar por {allocation}: es 0 en todas las categorías.",
        )
        yield component.row.place("allocation").error("zero_denominator", message)


def _recovery(study: Study, name: str, category: str, portion: Portion) -> Iterator[Problem]:
    rows = study[t.REFERENCE_TARIFF].where(component=name, category=category)
    place = rows.row(0).place("category") if len(rows) else Place(rows.spec.name, None, "category", category)
    amount, multiplier = balboas(portion.to_recover), number(portion.multiplier, 4)
    if portion.has_income:
        if not _USUAL_MULTIPLIERS[0] <= portion.multiplier <= _USUAL_MULTIPLIERS[1]:
            message = Text(
                f"{category} must recover {amount} of {name}, which multiplies its reference charges by {multiplier}.",
                f"{category} debe recuperar {amount} de {name}, lo que multiplica sus cargos de referencia por "
                f"{multiplier}.",
            )
            yield place.warning("negative_charge" if portion.multiplier < 0 else "odd_multiplier", message)
    elif not adds_up(portion.applied_income, portion.cost):
        message = Text(
            f"{category} must recover {amount} of {name}, but has no income from it at the reference tariff. Give it "
            "a charge on a driver with billing units, or allocate it no cost.",
            f"{category} debe recuperar {amount} de {name}, pero no tiene ingreso por él a la tarifa de referencia. "
            "Déle un cargo sobre una variable con demanda a facturar, o no le asigne costo.",
        )
        yield place.error("cost_without_income", message)
    elif rows.numbers("charge").any():
        message = Text(
            f"{category} has neither cost nor income in {name}, so its reference charges stand.",
            f"{category} no tiene costo ni ingreso en {name}, así que conserva sus cargos de referencia.",
        )
        yield place.info("reference_kept", message)


@check("components.component", "components.allocation", "manual_shares.component", "manual_shares.share")
def _manual_shares_sum_to_one(period: Period) -> Iterator[Problem]:
    for component in period.study[t.COMPONENTS]:
        name = component.text("component")
        rows = period.study[t.MANUAL_SHARES].where(component=name)
        total = sum((row.money("share") for row in rows), Decimal(0))
        place = rows.row(0).place("share") if len(rows) else component.place("allocation")
        if component["allocation"] == t.MANUAL and abs(total - 1) > _SHARE_TOLERANCE:
            message = Text(
                f"The shares of {name} in manual_shares sum to {total.normalize():f}, not 1.",
                f"Las participaciones de {name} en manual_shares suman {total.normalize():f}, y no 1.",
            )
            yield place.error("shares_do_not_sum", message)
        elif component["allocation"] != t.MANUAL and len(rows):
            message = Text(
                f"{name} is not allocated manually, so these shares are not used.",
                f"{name} no se asigna manualmente, así que estas participaciones no se usan.",
            )
            yield place.info("unused_shares", message)


# A wrong sum is checked last, so that it does not hide a category with no income.
CHECKS = (_every_cost_is_recovered, _manual_shares_sum_to_one)
