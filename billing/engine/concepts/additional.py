"""CUSPTA, the 2021 charge for additional investments: kW × a twelfth of the year's charge."""

from collections.abc import Iterator

from billing.engine import catalogue
from billing.engine.lines import Item, Price
from billing.engine.month import Month
from billing.engine.sites import payers
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.engine.payers import liable
from tariffs.methods.cuspt_2021.tables import CAPACITY_CHARGES
from tariffs.money import exact

SOURCE = catalogue.proposal_2021("Art. 197, Ítem B")


def bill(month: Month) -> Iterator[Item]:
    rows = month.results[CAPACITY_CHARGES.name].where(year=month.year.number)
    charges = {row.text("side"): exact(row.number("additional_charge")) for row in rows}
    for site in payers(month.span, liable(month.span)):
        price = Price(charges[site.side] / MONTHS_A_YEAR, base_charge=charges[site.side])
        yield month.line(catalogue.CUSPT_ADDITIONAL, SOURCE, month.capacity(site), price)
