"""The compensation of the distributor that lost its credit when negative charges were removed."""

from collections.abc import Iterator

from tariffs.engine.method import Calculation, Method, Outcome, Published, Reading, check
from tariffs.engine.payers import points_in_service_have_quantities
from tariffs.engine.study import Study
from tariffs.engine.year import Period, TariffYear, Zones
from tariffs.methods.compensation import tables
from tariffs.methods.compensation.steps import Compensation, compensation, payers, published_charges
from tariffs.methods.compensation.tables import APPROVED_CHARGES, COMPENSATION, CONTRIBUTIONS, PREVIOUS_CHARGES
from tariffs.methods.cuspt_2011.tables import ZONE_CHARGES
from tariffs.money import KW_PER_MW
from tariffs.problems import Place, Problem
from tariffs.tables import inputs, options
from tariffs.tables.columns import SIDE
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table
from tariffs.text import Text, same

_USE_CHARGES = "cuspt-2011"


def calculate(calculation: Calculation) -> Outcome:
    years = [_compensation(year, calculation.results.get(ZONE_CHARGES.name)) for year in _years(calculation.period)]
    agent = calculation.study.settings.text(tables.COMPENSATED_AGENT)
    summary = [(y.year, y.previous_bill, y.new_bill, y.amount, y.total_saving, y.share, agent) for y in years]
    contributions = [row for year in years for row in _contributions(year)]
    return Outcome(
        [Table.of_rows(COMPENSATION, summary), Table.of_rows(CONTRIBUTIONS, contributions)],
        [problem for year in years for problem in _problems(year, calculation.study)],
    )


def _years(period: Period) -> list[TariffYear]:
    listed = set(period.study[PREVIOUS_CHARGES].columns["year"])
    return [year for year in period.years if year.number in listed]


def charges_in_force(study: Study, year: int, calculated: Table | None) -> Table:
    """The approved charges, for a year that has them or when none were calculated."""
    return study[APPROVED_CHARGES] if calculated is None or _is_approved(study, year) else calculated


def _is_approved(study: Study, year: int) -> bool:
    return year in study[APPROVED_CHARGES].columns["year"]


def _compensation(year: TariffYear, calculated: Table | None) -> Compensation:
    return compensation(
        year,
        previous=published_charges(year.study[PREVIOUS_CHARGES], year.number),
        new=published_charges(charges_in_force(year.study, year.number, calculated), year.number),
    )


def _contributions(year: Compensation) -> Iterator[tuple[Cell, ...]]:
    for change in year.contributors:
        payer = change.payer
        basis = (payer.zone, payer.side, float(payer.kw / KW_PER_MW), change.previous_charge, change.new_charge)
        yield (year.year, payer.point, payer.agent, change.saving, year.share * change.saving, *basis)


def _problems(year: Compensation, study: Study) -> Iterator[Problem]:
    place = study[PREVIOUS_CHARGES].where(year=year.year).row(0).place("year")
    agent = study.settings.text(tables.COMPENSATED_AGENT)
    if not year.total_saving:
        yield place.error(
            "no_saving",
            Text(
                f"In year {year.year}, no other agent saves anything, so nobody can contribute to {agent}.",
                f"En el año {year.year}, ningún otro agente ahorra, así que nadie puede contribuir a {agent}.",
            ),
        )
    elif year.share > 1:
        yield place.warning(
            "share_above_one",
            Text(
                f"In year {year.year}, contributors give {year.share:.2%} of their saving: more than they save.",
                f"En el año {year.year}, los contribuyentes aportan el {year.share:.2%} de su ahorro: más de lo "
                "que ahorran.",
            ),
        )
    elif not year.amount:
        yield place.info(
            "nothing_to_compensate",
            Text(
                f"In year {year.year}, there is nothing to compensate {agent} for.",
                f"En el año {year.year}, no hay nada que compensar a {agent}.",
            ),
        )


@check("settings.calculations", "approved_charges")
def _new_charges_exist(period: Period) -> Iterator[Problem]:
    if APPROVED_CHARGES not in period.study and _USE_CHARGES not in period.study.calculations:
        yield Place(APPROVED_CHARGES.name).error(
            "missing_table",
            Text(
                f"The compensation needs the new charges: give this table, or add {_USE_CHARGES} to calculations.",
                f"Faltan los cargos nuevos de la compensación: dé esta tabla o añada {_USE_CHARGES} a calculations.",
            ),
        )


@check("payers", "settings.calculations", "previous_charges", "approved_charges")
def _payers_have_both_charges(period: Period) -> Iterator[Problem]:
    study = period.study
    for year in _years(period):
        calculated = _USE_CHARGES in study.calculations and not _is_approved(study, year.number)
        for spec in (PREVIOUS_CHARGES,) if calculated else (PREVIOUS_CHARGES, APPROVED_CHARGES):
            given = published_charges(study[spec], year.number)
            for zone, side in dict.fromkeys((p.zone, p.side) for p in payers(year) if (p.zone, p.side) not in given):
                label = SIDE.choice_label(side)
                yield Place(spec.name, None, "zone", zone).error(
                    "missing_charge",
                    Text(
                        f"In year {year.number}, zone {zone} has {label.en.lower()} that pays, but no charge here.",
                        f"En el año {year.number}, la zona {zone} tiene {label.es.lower()} que paga, pero aquí no "
                        "tiene cargo.",
                    ),
                )


@check("buses.zone", "previous_charges.zone", "approved_charges.zone")
def _zones_exist(period: Period) -> Iterator[Problem]:
    zones = set(Zones.of(period.study).names)
    for spec in (PREVIOUS_CHARGES, APPROVED_CHARGES):
        for zone, row in {row.text("zone"): row for row in period.study[spec] if row["zone"] not in zones}.items():
            yield row.place("zone").warning(
                "charge_without_zone", Text(f"No bus is in zone {zone}.", f"Ninguna barra está en la zona {zone}.")
            )


@check("payers", "points.agent", "agents.agent", "settings", "previous_charges", "approved_charges")
def _somebody_saves(period: Period) -> Iterator[Problem]:
    """With calculated charges, only the run can tell."""
    for year in _years(period):
        if _is_approved(period.study, year.number):
            yield from _problems(_compensation(year, None), period.study)


METHOD = Method(
    name="compensation",
    title=Text("Compensation", "Compensación"),
    source=same("Resolución AN 4524-Elec, CUARTO"),
    order=40,
    needs=(inputs.BUSES, inputs.AGENTS, inputs.POINTS, inputs.QUANTITIES, PREVIOUS_CHARGES),
    may_use=(APPROVED_CHARGES,),
    settings=(
        options.MIN_CAPACITY_MW,
        tables.COMPENSATED_AGENT,
        tables.COMPENSATION_BASIS,
        tables.COMPENSATION_SHARE,
        tables.CONTRIBUTORS,
    ),
    results=(COMPENSATION, CONTRIBUTIONS),
    published=(Published(COMPENSATION, "amount"), Published(CONTRIBUTIONS, "contribution")),
    checks=(
        points_in_service_have_quantities,
        _new_charges_exist,
        _zones_exist,
        _payers_have_both_charges,
        _somebody_saves,
    ),
    calculate=calculate,
    readings=(
        Reading(
            "contributors",
            Text(
                "A contributor is another agent's point whose charge fell and stays positive. The same points form "
                "the total saving and pay, so no deficit arises (consideration 16.2). The setting contributors can "
                "add those whose charge fell to 0.",
                "Contribuye cada punto de otro agente cuyo cargo bajó y sigue siendo positivo. Los mismos puntos "
                "forman el ahorro total y pagan, así que no hay déficit (considerando 16.2). El parámetro "
                "contributors puede sumar aquellos cuyo cargo bajó a 0.",
            ),
        ),
        Reading(
            "compensated_amount",
            Text(
                "The amount is the whole net credit under the previous charges. The settings compensation_basis and "
                "compensation_share give the alternatives.",
                "El monto es todo el crédito neto con los cargos anteriores. Los parámetros compensation_basis y "
                "compensation_share dan las alternativas.",
            ),
        ),
    ),
)
