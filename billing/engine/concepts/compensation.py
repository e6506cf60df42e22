"""The contributions, and the credit that returns their very cents (Resolución AN 4524-Elec, CUARTO, points 4 and 5)."""

from collections.abc import Iterator
from decimal import Decimal

from billing.engine import catalogue
from billing.engine.lines import Item, Line, Price, Usage
from billing.engine.month import Month
from billing.engine.sites import ZERO, payers
from billing.engine.zone_charges import ZoneCharges
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.methods.compensation.steps import Change, Payer, contributes, published_charges
from tariffs.methods.compensation.tables import COMPENSATION, PREVIOUS_CHARGES
from tariffs.methods.cuspt_2011.steps import pays_by_capacity
from tariffs.text import Text

SOURCE = catalogue.resolution_2011("CUARTO")


def bill(month: Month) -> Iterator[Item]:
    if COMPENSATION.name not in month.results:
        return
    for row in month.results[COMPENSATION.name].where(year=month.year.number):
        items = list(_contributions(month, row.money("share")))
        yield from items
        total = sum((item.amount for item in items if isinstance(item, Line)), ZERO)
        usage = Usage(agent=row.text("agent"), quantity=Decimal(1), unit=catalogue.MONTH)
        yield month.line(catalogue.CREDIT, SOURCE, usage, Price(-total, places=2))


def _contributions(month: Month, share: Decimal) -> Iterator[Item]:
    """An unscheduled point had no part in setting the share, and is billed like any other."""
    study, year = month.study, month.year.number
    charges = ZoneCharges.in_force(study, month.results, year)
    previous_charges = published_charges(study[PREVIOUS_CHARGES], year)
    for site in payers(month.span, pays_by_capacity(month.span)):
        usage = site.capacity()
        previous, new = previous_charges.get((site.zone, site.side)), charges.of(usage)
        if previous is None:
            yield site.row.place("point").warning(
                "no_previous_charge",
                Text(
                    f"Zone {site.zone} has no previous charge for {site.point}, so it contributes nothing.",
                    f"La zona {site.zone} no tiene cargo anterior para {site.point}, así que no contribuye.",
                ),
            )
        elif new is not None:
            payer = Payer(site.point, site.agent, site.zone, site.side, usage.quantity)
            if contributes(Change(payer, previous, new), study.settings):
                price = Price(share * (previous - new) / MONTHS_A_YEAR, None, new, previous, share)
                yield month.line(catalogue.CONTRIBUTION, SOURCE, usage, price)
