"""What each account is allowed in a year, and how the run expected to collect it, month by month."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from billing.engine import calendar, catalogue
from billing.engine.concepts.soi import soi_payers
from billing.engine.month import Month
from billing.engine.reconciliation import tables
from billing.engine.sites import ZERO, Site, payers
from billing.engine.zone_charges import ZoneCharges
from tariffs.engine.line_costs import allowed_revenue, total_amount
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.engine.payers import liable
from tariffs.methods.compensation.tables import COMPENSATION, CONTRIBUTIONS
from tariffs.methods.connection.tables import CONNECTION_CHARGES
from tariffs.methods.cuspt_2011.steps import pays_by_capacity
from tariffs.methods.cuspt_2011.tables import ZONE_CHARGES
from tariffs.methods.cuspt_2021.tables import ADDITIONAL_REVENUE, CAPACITY_CHARGES
from tariffs.methods.soi.steps import is_levelled
from tariffs.methods.soi.tables import SOI_CHARGES, SOI_REVENUE, TOTAL
from tariffs.money import exact, rounded
from tariffs.tables.columns import SIDES
from tariffs.tables.inputs import REVENUE

Key = tuple[str, str | None, str | None]
"""A line's agent, point and detail."""


@dataclass(frozen=True)
class Expected:
    """One line of one month, at the forecast. Rates are for a month, before indexing."""

    quantity: Decimal
    exact_rate: Decimal
    """The one that collects the target."""
    published_rate: Decimal
    rate_in_force: Decimal
    """The published one, unless approved charges replace it."""


@dataclass(frozen=True)
class Plan:
    account: str
    concepts: tuple[str, ...]
    target: Decimal
    month_targets: Sequence[Decimal]
    """Unrounded."""
    expected: Sequence[Mapping[Key, Expected]] | None
    """None if each month's rates are set again to collect that month's target, whoever pays."""
    gap_cause: str = tables.ROUNDING
    """Why the exact rates, on the forecast, may not collect the target."""


_Expect = Callable[[Month], Iterator[tuple[Key, Expected]]]


def plans(months: Sequence[Month]) -> Iterator[Plan]:
    """For the twelve months of a year."""
    study, results, year = months[0].study, months[0].results, months[0].year.number
    if calendar.bills_zone_charges(study):
        imp = allowed_revenue(study, year) if len(study[REVENUE].where(year=year)) else None
        gap = tables.ROUNDING if ZONE_CHARGES.name in results else tables.OTHER_CHARGES
        yield _plan(tables.USE, (catalogue.CUSPT, catalogue.TRUE_UP), imp, months, _zone_charges, gap)
        for row in results[COMPENSATION.name].where(year=year) if COMPENSATION.name in results else ():
            yield _plan(tables.COMPENSATION, (catalogue.CONTRIBUTION,), row.money("amount"), months, _contributions)
    if calendar.bills_by_tracing(study):
        yield _recalculated(months, allowed_revenue(study, year))
        if additional := total_amount(study[ADDITIONAL_REVENUE].where(year=year)):
            yield _plan(tables.ADDITIONAL, (catalogue.CUSPT_ADDITIONAL,), additional, months, _additional)
    if SOI_CHARGES.name in results:
        ipsoi = total_amount(study[SOI_REVENUE].where(year=year))
        gap = tables.LEVELLING if is_levelled(study) else tables.ROUNDING
        yield _plan(tables.SOI, (catalogue.SOI, catalogue.SOI_ADJUSTMENT), ipsoi, months, _soi, gap)
    if CONNECTION_CHARGES.name in results:
        yield _plan(tables.CONNECTION, (catalogue.CONNECTION,), None, months, _connection)


def collected(expected: Mapping[Key, Expected]) -> Decimal:
    return sum((line.quantity * line.exact_rate for line in expected.values()), ZERO)


def _plan(
    account: str,
    concepts: tuple[str, ...],
    target: Decimal | None,
    months: Sequence[Month],
    expect: _Expect,
    gap_cause: str = tables.ROUNDING,
) -> Plan:
    """With no target given, it is what the charges collect on the forecast."""
    expected = [dict(expect(month)) for month in months]
    by_month = [collected(lines) for lines in expected]
    target = sum(by_month, ZERO) if target is None else target
    gap = (target - sum(by_month, ZERO)) / len(months)
    return Plan(account, concepts, rounded(target), [amount + gap for amount in by_month], expected, gap_cause)


def _recalculated(months: Sequence[Month], imp: Decimal) -> Plan:
    year_hours = calendar.hours_in(months[0].year.months)
    by_month = [imp * calendar.hours_in(month.span.months) / year_hours for month in months]
    concepts = (catalogue.CUSPT_ENERGY, catalogue.CUSPT_STAMP, catalogue.SPORADIC)
    return Plan(tables.USE, concepts, rounded(imp), by_month, None)


def _scheduled(sites: Sequence[Site]) -> list[Site]:
    return [site for site in sites if site.row["scheduled"] == "yes"]


def _at(site: Site, rates: Sequence[Decimal], detail: str | None = None) -> tuple[Key, Expected]:
    return (site.agent, site.point, detail), Expected(site.capacity().quantity, *rates)


def _zone_charges(month: Month) -> Iterator[tuple[Key, Expected]]:
    in_force = ZoneCharges.in_force(month.study, month.results, month.year.number)
    rows = month.results[ZONE_CHARGES.name].where(year=month.year.number) if ZONE_CHARGES.name in month.results else ()
    calculated = {(row.text("zone"), row.text("side")): exact(row.number("charge")) for row in rows}
    for site in _scheduled(payers(month.span, pays_by_capacity(month.span))):
        billed = in_force.charges.get((site.zone, site.side), ZERO)
        charge = calculated.get((site.zone, site.side), billed)
        # Where approved charges replace the calculated ones, those are never rounded.
        published = billed if in_force.table == ZONE_CHARGES.name else charge
        yield _at(site, [each / MONTHS_A_YEAR for each in (charge, published, billed)])


def _contributions(month: Month) -> Iterator[tuple[Key, Expected]]:
    share = month.results[COMPENSATION.name].where(year=month.year.number).row(0).money("share")
    rows = {row.text("point"): row for row in month.results[CONTRIBUTIONS.name].where(year=month.year.number)}
    for site in payers(month.span, pays_by_capacity(month.span)):
        if row := rows.get(site.point):
            yield _at(site, [share * (row.money("previous_charge") - row.money("new_charge")) / MONTHS_A_YEAR] * 3)


def _additional(month: Month) -> Iterator[tuple[Key, Expected]]:
    rows = month.results[CAPACITY_CHARGES.name].where(year=month.year.number)
    rates = {row.text("side"): exact(row.number("additional_charge")) / MONTHS_A_YEAR for row in rows}
    return (_at(site, [rates[site.side]] * 3) for site in _scheduled(payers(month.span, liable(month.span))))


def _soi(month: Month) -> Iterator[tuple[Key, Expected]]:
    charges = {side: month.results[SOI_CHARGES.name].where(year=month.year.number, side=side) for side in SIDES}
    for site in _scheduled(soi_payers(month)):
        for row in charges[site.side]:
            if row["component"] != TOTAL:
                rate = exact(row.number("charge"))
                published = rounded(rate, SOI_CHARGES["charge"].places)
                yield _at(site, (rate, published, published), row.text("component"))


def _connection(month: Month) -> Iterator[tuple[Key, Expected]]:
    for row in month.results[CONNECTION_CHARGES.name].where(year=month.year.number):
        rate = row.money("charge") / MONTHS_A_YEAR
        yield (row.text("agent"), None, row.text("asset")), Expected(Decimal(1), rate, rate, rate)
