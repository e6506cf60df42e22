"""The 2011 use charge: kW × the zone's charge / 12."""

from collections.abc import Iterator

from billing.engine import catalogue
from billing.engine.lines import Item, Price
from billing.engine.month import Month
from billing.engine.sites import payers
from billing.engine.zone_charges import ZoneCharges
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.methods.cuspt_2011.steps import pays_by_capacity

SOURCE = catalogue.resolution_2011("Art. 182, 190")


def bill(month: Month) -> Iterator[Item]:
    charges = ZoneCharges.in_force(month.study, month.results, month.year.number)
    for site in payers(month.span, pays_by_capacity(month.span)):
        usage = site.capacity()
        if (charge := charges.of(usage)) is None:
            yield charges.missing(usage)
        else:
            yield month.line(catalogue.CUSPT, SOURCE, usage, Price(charge / MONTHS_A_YEAR, None, charge))
