"""A month's invoice lines, from an approved run and that month's data."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from billing import tables
from billing.engine import calendar, catalogue
from billing.engine.checks import CHECKS
from billing.engine.concepts import (
    additional,
    compensation,
    connection,
    cuspt,
    paso_10,
    soi,
    soi_adjustment,
    sporadic_2011,
    sporadic_2021,
    true_up,
)
from billing.engine.lines import Item, Line, lines_table
from billing.engine.month import Month
from billing.engine.month_data import month_data, with_month_data
from billing.engine.oddities import odd_readings
from billing.engine.sites import ZERO
from tariffs.engine import checking, pipeline
from tariffs.engine.findings import findings_table
from tariffs.engine.study import Study
from tariffs.engine.year import Period
from tariffs.problems import InputError, Place, Problem, stop_on_errors
from tariffs.tables import options
from tariffs.tables.table import Table
from tariffs.text import Text

Concept = Callable[[Month], Iterable[Item]]

_ORDER = {choice.value: position for position, choice in enumerate(catalogue.CONCEPTS)}
_READINGS = (tables.READINGS, tables.HOURLY_READINGS)


@dataclass(frozen=True)
class Bill:
    month: str
    lines: Sequence[Line]
    """By issuer, agent and concept, and then in the study's order."""
    findings: Sequence[Problem]
    steps: Sequence[Table]
    """Paso 10's `STEP_TABLES`, under the 2021 rules."""

    @property
    def total(self) -> Decimal:
        return sum((line.amount for line in self.lines), ZERO)

    @property
    def tables(self) -> list[Table]:
        return [lines_table(self.lines), *self.steps, findings_table(self.findings)]


def bill_month(study: Study, results: Mapping[str, Table], month: str) -> Bill:
    """`study` is an approved run's input with the month's data in it, and `results` are that run's tables.

    Other months' data is ignored. Raises `InputError` with all the errors.
    """
    study = with_month_data(study, month_data(study, month))
    problems = _data_problems(study)
    billed = Month(checking.prepared(study).study, results, month)
    items = [item for concept in _concepts(billed) for item in concept(billed)]
    lines = [item for item in items if isinstance(item, Line) and item.amount]
    problems += [item for item in items if isinstance(item, Problem)]
    problems += [
        *odd_readings(billed),
        *_unbilled_data(billed),
        *_assumed_rules(study),
        *_issuer_findings(billed, lines),
    ]
    lines.sort(key=lambda line: (line.issuer, line.agent, _ORDER[line.concept]))
    return Bill(month, lines, stop_on_errors(problems), [item for item in items if isinstance(item, Table)])


def month_of(study: Study, results: Mapping[str, Table], month: str) -> Month:
    """As `bill_month` sees it, for a month that it has billed."""
    return Month(checking.prepared(with_month_data(study, month_data(study, month))).study, results, month)


def calculate_and_bill(study: Study, known: Sequence[Problem], month: str) -> Bill:
    """For a study that has no approved run: its own calculation stands for one. `known` come from reading it."""
    calendar.first_day(month)
    try:
        results = pipeline.calculate(study, known)
    except InputError as refusal:
        if not all(map(_is_doubled_reading, refusal.errors)):
            raise
        # Those leave the month readable, so its missing readings are named in the same breath.
        results = pipeline.calculate(study.with_tables(*(Table.of_rows(spec, []) for spec in _READINGS)))
        try:
            bill_month(study, results, month)
        except InputError as also:
            raise InputError(*refusal.problems, *also.problems) from None
        raise
    bill = bill_month(study, results, month)
    return replace(bill, findings=[*known, *bill.findings])


def _is_doubled_reading(problem: Problem) -> bool:
    return problem.code == "duplicate" and problem.place.table in [spec.name for spec in _READINGS]


def _data_problems(study: Study) -> list[Problem]:
    """Raises unless the month can still be read, as it can with a doubled reading."""
    review = checking.Review(problem for problem in checking.check_integrity(study) if problem.is_error)
    review.run(CHECKS, Period(study))
    if any(problem.is_error and not _is_doubled_reading(problem) for problem in review.problems):
        raise InputError(*review.problems)
    return review.problems


def _concepts(month: Month) -> list[Concept]:
    study, concepts = month.study, list[Concept]()
    if calendar.year_trued_up(study, month.name):
        concepts.append(true_up.bill)
    if month.year.number not in study.years:
        return concepts
    if calendar.bills_zone_charges(study):
        concepts += [cuspt.bill, sporadic_2011.bill, compensation.bill]
    if calendar.bills_by_tracing(study):
        concepts += [paso_10.bill, additional.bill, sporadic_2021.bill]
    if "soi" in study.calculations:
        concepts += [soi.bill, soi_adjustment.bill]
    if "connection" in study.calculations:
        concepts.append(connection.bill)
    if not concepts:
        message = Text(
            f"None of these calculations sets a charge to bill under the {month.rules} rules.",
            f"Ninguno de estos cálculos fija un cargo que facturar con las reglas de {month.rules}.",
        )
        raise InputError(study.settings.place(options.CALCULATIONS).error("nothing_to_bill", message))
    return concepts


def _unbilled_data(month: Month) -> Iterator[Problem]:
    study, has_soi = month.study, "soi" in month.study.calculations
    has_use = calendar.bills_zone_charges(study) or calendar.bills_by_tracing(study)
    message = Text(
        f"The study sets no charge for these rows, so {month.name} does not bill them.",
        f"El estudio no fija ningún cargo para estas filas, así que {month.name} no las factura.",
    )
    for spec, is_billed in ((tables.SOI_ADJUSTMENTS, has_soi), (tables.EXCHANGES, has_soi or has_use)):
        if spec in study and not is_billed:
            yield Place(spec.name).warning("never_billed", message)
    if "compensation" in study.calculations and month.rules == catalogue.RULES_2021:
        yield study.settings.place(options.CALCULATIONS).warning(
            "compensation_not_billed",
            Text(
                "The compensation belongs to the 2011 rules, so it is not billed under those of 2021.",
                "La compensación pertenece a las reglas de 2011, así que no se factura con las de 2021.",
            ),
        )


def _assumed_rules(study: Study) -> Iterator[Problem]:
    has_both = calendar.CUSPT_2011 in study.calculations and calendar.CUSPT_2021 in study.calculations
    if has_both and tables.BILLING_RULES not in study.settings:
        yield study.settings.place(tables.BILLING_RULES).warning(
            "rules_assumed",
            Text(
                "The study calculates use charges under both sets of rules. It is billed under the 2011 resolution; "
                "set billing_rules to 2021 to bill under the proposal.",
                "El estudio calcula los cargos por uso con ambas reglas. Se factura con la resolución de 2011; "
                "indique 2021 en billing_rules para facturar con la propuesta.",
            ),
        )


def _issuer_findings(month: Month, lines: Sequence[Line]) -> Iterator[Problem]:
    settings, count = month.study.settings, len(month.transmitters)
    if tables.ISSUER not in settings and count != 1 and any(line.concept != catalogue.CONNECTION for line in lines):
        yield settings.place(tables.ISSUER).warning(
            "issuer_assumed",
            Text(
                f"The study has {count} agents of kind transmitter and no setting issuer, so {month.issuer} is taken "
                "as the issuer.",
                f"El estudio tiene {count} agentes de tipo transmisor y no indica el parámetro issuer, así que se toma "
                f"a {month.issuer} como emisor.",
            ),
        )
