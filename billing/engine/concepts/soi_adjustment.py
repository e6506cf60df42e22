"""Ajuste IPSOI: each side's half of (actual − billed), over the kW that the year's charges were set on."""

from collections.abc import Iterator

from billing.engine import catalogue
from billing.engine.concepts.soi import soi_payers
from billing.engine.lines import Item, Price
from billing.engine.month import Month
from billing.engine.sites import ZERO
from billing.tables import SOI_ADJUSTMENTS
from tariffs.engine.payers import empty_side
from tariffs.methods.soi import steps
from tariffs.money import exact
from tariffs.tables.columns import SIDES

SOURCE = catalogue.proposal_2021("Art. 213")


def bill(month: Month) -> Iterator[Item]:
    rows = month.study[SOI_ADJUSTMENTS].where(year=month.year.number)
    difference = sum((row.money("actual") - row.money("billed") for row in rows), ZERO)
    if not difference:
        return
    billable_mw, half = steps.billable_mw(month.year), difference * exact(steps.SIDE_SHARE)
    for side in SIDES:
        kw_months = exact(float(billable_mw[month.year.points.on(side)].sum())) * steps.KW_MONTHS_PER_MW_YEAR
        if not kw_months:
            yield from empty_side(month.year, side, billable_mw)
            continue
        price = Price(half / kw_months, base_charge=half)
        for site in soi_payers(month):
            if site.side == side:
                yield month.line(catalogue.SOI_ADJUSTMENT, SOURCE, month.capacity(site), price)
