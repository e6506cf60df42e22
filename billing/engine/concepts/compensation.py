"""The contributions, and the credit that returns their very cents (Resolución AN 4524-Elec, CUARTO, points 4 and 5)."""

from collections.abc import Iterator
from decimal import Decimal

from billing.engine import catalogue
from billing.engine.lines import Item, Line, Price, Usage
from billing.engine.month import Month
from billing.engine.sites import ZERO, sites
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.methods.compensation.tables import COMPENSATION, CONTRIBUTIONS

SOURCE = catalogue.resolution_2011("CUARTO")


def bill(month: Month) -> Iterator[Item]:
    if COMPENSATION.name not in month.results:
        return
    for row in month.results[COMPENSATION.name].where(year=month.year.number):
        contributions = list(_contributions(month, row.money("share")))
        yield from contributions
        usage = Usage(agent=row.text("agent"), quantity=Decimal(1), unit=catalogue.MONTH)
        credit = -sum((line.amount for line in contributions), ZERO)
        yield month.line(catalogue.CREDIT, SOURCE, usage, Price(credit, places=2))


def _contributions(month: Month, share: Decimal) -> Iterator[Line]:
    """Only the points whose saving set the share pay it, so an unscheduled one does not."""
    contributors = {row.text("point"): row for row in month.results[CONTRIBUTIONS.name].where(year=month.year.number)}
    for site in sites(month.span):
        if row := contributors.get(site.point):
            previous, new = row.money("previous_charge"), row.money("new_charge")
            price = Price(share * (previous - new) / MONTHS_A_YEAR, None, new, previous, share)
            yield month.line(catalogue.CONTRIBUTION, SOURCE, site.capacity(), price)
