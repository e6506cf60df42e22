"""Billing units and tariffs must agree on what each category is billed on."""

from collections.abc import Iterator, Mapping

from tariffs.engine.method import check
from tariffs.engine.year import Period
from tariffs.methods.distribution import drivers as d
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.units import DRIVER_TABLES, Units, drivers_of
from tariffs.problems import Place, Problem
from tariffs.tables.table import Row
from tariffs.text import Text, listing

_DRIVERS = ("categories.category", *(f"{spec.name}.{n}" for spec in DRIVER_TABLES for n in ("category", "driver")))


@check(*_DRIVERS, "categories.blocks")
def _drivers_fit_their_category(period: Period) -> Iterator[Problem]:
    for row in period.study[t.CATEGORIES]:
        named = drivers_of(period.study, row.text("category"))
        yield from _one_scheme(named, d.ENERGY_SCHEMES)
        yield from _one_scheme(named, d.DEMAND_SCHEMES)
        yield from _blocks_match(row, named)


def _one_scheme(named: Mapping[str, Row], schemes: tuple[tuple[str, ...], ...]) -> Iterator[Problem]:
    used = [(driver, scheme) for driver in named for scheme in schemes if driver in scheme]
    for driver, scheme in used:
        if scheme != used[0][1]:
            category, first = named[driver].text("category"), used[0][0]
            message = Text(
                f"{category} is billed on {first}, so it cannot also be billed on {driver}.",
                f"{category} se factura con {first}, así que no puede facturarse también con {driver}.",
            )
            yield named[driver].place("driver").error("mixed_drivers", message)


def _blocks_match(row: Row, named: Mapping[str, Row]) -> Iterator[Problem]:
    try:
        limits = d.block_limits(row.text("blocks"))
    except ValueError:
        message = Text(
            "Write up to three rising limits in whole kWh, with spaces between them and no thousands mark: 300 750.",
            "Escriba hasta tres límites crecientes en kWh enteros, entre espacios y sin separador de miles: 300 750.",
        )
        yield row.place("blocks").error("bad_blocks", message)
        return
    expected, found = d.blocks_of(limits), d.blocks_among(named)
    if named and found != expected:
        category, wanted, has = row.text("category"), listing(expected) or "—", listing(found) or "—"
        message = Text(
            f"The limits of {category} call for these block drivers: {wanted}. Its units and tariffs have: {has}.",
            f"Los límites de {category} piden estas variables de bloque: {wanted}. Su demanda y sus tarifas tienen: "
            f"{has}.",
        )
        if limits and not set(found) <= set(expected):
            yield row.place("blocks").error("blocks_mismatch", message)
        else:
            outcome = Text(
                " The charges do not depend on the limits, and customers' bills are worked out without them.",
                " Los cargos no dependen de los límites, y las facturas de los clientes se calculan sin ellos.",
            )
            yield row.place("blocks").warning("blocks_not_used", message + outcome)


@check("period", "components.kind", "billing_units.year", "billing_units.category", "billing_units.driver")
def _every_year_has_units(period: Period) -> Iterator[Problem]:
    table = period.study[t.BILLING_UNITS]
    firsts, keys = {(row["category"], row["driver"]): row for row in reversed(list(table))}, set(table.keys())
    only_supply = set(period.study[t.COMPONENTS].texts("kind")) == {t.SUPPLY}
    for year in [1] if only_supply else period.study.years:
        if year not in table.columns["year"]:
            message = Text(f"Year {year} has no billing units.", f"El año {year} no tiene demanda a facturar.")
            yield Place(table.spec.name, None, "year", str(year)).error("missing_year", message)
            continue
        for (category, driver), row in firsts.items():
            if (year, category, driver) not in keys:
                message = Text(
                    f"{category} has no {driver} in year {year}, which counts as 0.",
                    f"{category} no tiene {driver} en el año {year}; cuenta como 0.",
                )
                yield row.place("driver").warning("missing_units", message)


@check("billing_units", "reference_tariff", "applied_tariff")
def _charges_earn_something(period: Period) -> Iterator[Problem]:
    units = Units(period.study)
    for row in (*period.study[t.REFERENCE_TARIFF], *period.study[t.APPLIED_TARIFF]):
        if not units.has(category := row.text("category"), [row.text("driver")]):
            message = Text(
                f"{category} has no billing units of this driver, so the charge earns nothing.",
                f"{category} no tiene demanda a facturar de esta variable, así que el cargo no recauda nada.",
            )
            yield row.place("driver").warning("charge_without_units", message)
        if row.number("charge") < 0:
            message = Text("A negative charge credits the customer.", "Un cargo negativo es un crédito al cliente.")
            yield row.place("charge").warning("negative_charge", message)


@check("billing_units", "reference_tariff")
def _no_block_or_period_is_left_out(period: Period) -> Iterator[Problem]:
    tariff, units = period.study[t.REFERENCE_TARIFF], Units(period.study)
    keys = set(tariff.keys())
    for (component, category), row in {(r.text("component"), r.text("category")): r for r in tariff}.items():
        for scheme in (d.BLOCKS, d.ENERGY_PERIODS, d.DEMAND_PERIODS):
            free = [one for one in scheme if (component, category, one) not in keys and units.has(category, [one])]
            if free and any((component, category, one) in keys for one in scheme):
                message = Text(
                    f"{component} charges {category} nothing on {listing(free)}. If that is meant, add a charge of 0.",
                    f"{component} no cobra a {category} por {listing(free)}. Si es a propósito, añada un cargo de 0.",
                )
                yield row.place("category").warning("driver_not_charged", message)


@check("period", "settings.distribution_from_year", "applied_tariff", "reference_tariff", "components")
def _the_applied_tariff_fits(period: Period) -> Iterator[Problem]:
    study, applied = period.study, period.study[t.APPLIED_TARIFF]
    first = study.settings.integer(t.FROM_YEAR)
    if first > len(study.years):
        message = Text(
            "The extraordinary calculation needs a year after the first.",
            "El cálculo extraordinario necesita un año posterior al primero.",
        )
        yield study.settings.place(t.FROM_YEAR).error("outside_period", message)
    elif len(applied) and first == 1:
        message = Text("It counts only with distribution_from_year = 2.", "Solo cuenta con distribution_from_year = 2.")
        yield Place(applied.spec.name).info("unused_table", message)
    elif len(applied):
        supply = study[t.COMPONENTS].where(kind=t.SUPPLY).texts("component")
        lacking = {key for key in set(study[t.REFERENCE_TARIFF].keys()) - set(applied.keys()) if key[0] not in supply}
        if names := listing(sorted("/".join(map(str, key)) for key in lacking)):
            message = Text(
                f"These charges are not listed, so year 1 earns the reference ones: {names}.",
                f"Estos cargos no figuran, así que el año 1 usa los de referencia: {names}.",
            )
            yield Place(applied.spec.name).info("applied_from_reference", message)


CHECKS = (
    _drivers_fit_their_category,
    _every_year_has_units,
    _charges_earn_something,
    _no_block_or_period_is_left_out,
    _the_applied_tariff_fits,
)
