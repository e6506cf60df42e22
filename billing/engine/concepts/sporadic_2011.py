"""Sporadic use under the 2011 rules: wind farms, imports and exports pay by energy (Art. 182 m)."""

from collections.abc import Iterator
from decimal import Decimal

from billing.engine import catalogue
from billing.engine.lines import Item, Price, Usage
from billing.engine.meters import Meters
from billing.engine.month import Month
from billing.engine.sites import ZERO, Metered, Site, sites
from billing.engine.zone_charges import ZoneCharges
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.money import KW_PER_MW, exact

SOURCE = catalogue.resolution_2011("Art. 182 m")

HOURS_A_MONTH, LOAD_FACTOR = 730, Decimal("0.60")
MWH_PER_MW_MONTH = HOURS_A_MONTH * LOAD_FACTOR
"""Art. 182 m: a month's hours, at the load factor of an equivalent permanent use."""
FREE_UP_TO_MW, BANDED_UP_TO_MW = 10, 20
"""Art. 182 m (i), after Ley 45 de 2004."""


def bill(month: Month) -> Iterator[Item]:
    charges = ZoneCharges.in_force(month.study, month.results, month.year.number)
    for site in sites(month.span):
        if site.is_wind and site.forecast_mw > FREE_UP_TO_MW:
            energy = wind_energy(month.meters, site)
            yield from month.meters.gaps_behind(site.point, energy)
            yield from _line(month, charges, site.usage(energy.value, catalogue.MWH, energy.origin))
    for usage in month.exchanges:
        yield from _line(month, charges, usage)


def wind_energy(meters: Meters, site: Site) -> Metered:
    """What a farm above the free band pays on."""
    if site.forecast_mw <= BANDED_UP_TO_MW:
        hours = meters.hourly.get(site.point, {}).values()
        return Metered(sum((max(ZERO, exact(mwh) - FREE_UP_TO_MW) for mwh in hours), ZERO), catalogue.ABOVE_BAND)
    return meters.hourly_energy(site.point) or meters.monthly(site.point, "mwh") or Metered(ZERO, catalogue.HOURLY)


def _line(month: Month, charges: ZoneCharges, usage: Usage) -> Iterator[Item]:
    if (charge := charges.of(usage)) is not None:
        rate = max(ZERO, charge) * KW_PER_MW / (MONTHS_A_YEAR * MWH_PER_MW_MONTH)
        yield month.line(catalogue.SPORADIC, SOURCE, usage, Price(rate, base_charge=charge))
    elif usage.quantity:
        yield charges.missing(usage)
