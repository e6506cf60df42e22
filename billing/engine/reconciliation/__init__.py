"""A tariff year's billed lines against what the year was allowed, with the difference explained to the cent."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from billing.engine import calendar, catalogue
from billing.engine.lines import Line
from billing.engine.month import Month
from billing.engine.reconciliation import tables
from billing.engine.reconciliation.accounts import Account, account, total
from billing.engine.reconciliation.plans import Plan, plans
from billing.engine.reconciliation.proposal import proposal
from billing.engine.reconciliation.splits import split_tables
from tariffs.engine import checking
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.engine.study import Study
from tariffs.methods.compensation.tables import COMPENSATED_AGENT
from tariffs.problems import InputError, Place, Problem
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table
from tariffs.text import Text

Rows = Iterator[tuple[Cell, ...]]


@dataclass(frozen=True)
class Reconciliation:
    year: int
    accounts: Sequence[Account]
    tables: Mapping[str, Table]
    """Each of `tables.TABLES`, and the proposed `revenue_adjustments`, by name. Any may have no rows."""
    findings: Sequence[Problem]


def months_to_reconcile(study: Study, year: int) -> list[str]:
    """The year's twelve, and under the 2011 rules the next, which bills its true-ups."""
    if year not in study.years:
        last = study.years[-1]
        message = Text(f"Years are counted from 1 to {last}.", f"Los años se cuentan de 1 a {last}.")
        raise InputError(Place(column="year", value=str(year)).error("outside_period", message))
    count = MONTHS_A_YEAR + calendar.bills_zone_charges(study)
    return calendar.billable_months(study)[(year - 1) * MONTHS_A_YEAR :][:count]


def reconcile_year(
    study: Study, results: Mapping[str, Table], year: int, billed: Mapping[str, Sequence[Line]]
) -> Reconciliation:
    """`billed` holds the lines in force of each month that has been billed, and may hold other years' months too.

    `study` and `results` are those of the run that sets the targets: the last one in force in the year.
    """
    study = checking.prepared(study).study
    names = months_to_reconcile(study, year)
    months = [Month(study, results, name) for name in names[:MONTHS_A_YEAR]]
    own = {name: [line for line in billed[name] if line.year == year] for name in names if name in billed}
    lines, planned = [line for of_month in own.values() for line in of_month], list(plans(months))
    accounts = [
        account(plan, names if catalogue.TRUE_UP in plan.concepts else names[:MONTHS_A_YEAR], own) for plan in planned
    ]
    items = [
        Table.of_rows(tables.ACCOUNTS, _account_rows(year, accounts)),
        Table.of_rows(tables.CAUSES, [(year, a.name, *cause) for a in accounts for cause in a.causes.items()]),
        Table.of_rows(tables.MONTHS, _month_rows(year, accounts)),
        Table.of_rows(tables.BY_CONCEPT, _concept_rows(year, own, planned)),
        Table.of_rows(tables.COMPENSATION_BALANCE, _balance_rows(study, year, accounts, lines)),
        *split_tables(months[0].year, lines),
        *proposal(months[0].year, accounts),
    ]
    made = {item.spec.name: item for item in items if isinstance(item, Table)}
    return Reconciliation(year, accounts, made, [item for item in items if isinstance(item, Problem)])


def _account_rows(year: int, accounts: Sequence[Account]) -> Rows:
    for a in accounts:
        yield (year, a.name, a.target, a.billed, a.difference, sum(m.is_billed for m in a.months[:MONTHS_A_YEAR]))


def _month_rows(year: int, accounts: Sequence[Account]) -> Rows:
    for a in accounts:
        for m in a.months:
            yield (year, a.name, m.month, m.target, m.billed, m.billed - m.target, "yes" if m.is_billed else "no")


def _concept_rows(year: int, billed: Mapping[str, Sequence[Line]], planned: Sequence[Plan]) -> Rows:
    account_of = {concept: plan.account for plan in planned for concept in plan.concepts}
    for month, lines in billed.items():
        for concept in (choice.value for choice in catalogue.CONCEPTS):
            if amounts := [line.amount for line in lines if line.concept == concept]:
                yield (year, month, concept, account_of.get(concept), total(amounts))


def _balance_rows(study: Study, year: int, accounts: Sequence[Account], lines: Sequence[Line]) -> Rows:
    credit = total([-line.amount for line in lines if line.concept == catalogue.CREDIT])
    for a in accounts:
        if a.name == tables.COMPENSATION:
            agent = study.settings.text(COMPENSATED_AGENT)
            yield (year, agent, a.target, a.billed, credit, a.billed - credit, a.target - credit)
