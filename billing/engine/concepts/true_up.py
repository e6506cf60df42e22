"""The 2011 true-up: last year's highest reading above its forecast. Never a refund (Art. 182 n (iii), o and p)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from billing.engine import catalogue
from billing.engine.lines import Item, Price
from billing.engine.meters import Meters
from billing.engine.month import Month
from billing.engine.oddities import odd_capacity
from billing.engine.sites import ZERO, Site, pays_on_its_maximum, sites
from billing.engine.zone_charges import ZoneCharges
from billing.tables import READINGS
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.engine.year import TariffYear
from tariffs.methods.cuspt_2011.steps import pays_by_capacity
from tariffs.money import KW_PER_MW
from tariffs.problems import Place, Problem
from tariffs.text import Text, listing

SOURCE = catalogue.resolution_2011("Art. 182 n, o, p")


def bill(month: Month) -> Iterator[Item]:
    last = TariffYear.of(month.study, month.year.number - 1)
    charges = ZoneCharges.in_force(month.study, month.results, last.number)
    meters, unread = [Meters(last, each) for each in last.months], []
    for site in sites(last, pays_by_capacity(last)):
        read = [(metered, meter) for meter in meters if (metered := meter.capacity(site))]
        if not read:
            unread += [site] if pays_on_its_maximum(last, site) else []
            continue
        highest, meter = max(read, key=lambda pair: pair[0].value)
        if highest.value <= site.forecast_mw:
            continue
        yield from odd_capacity(meter, site)
        usage = site.usage((highest.value - site.forecast_mw) * KW_PER_MW, catalogue.KW, highest.origin, highest.value)
        if (charge := charges.of(usage)) is None:
            yield charges.missing(usage)
        else:
            part = Decimal(site.months) / MONTHS_A_YEAR
            price = Price(max(ZERO, charge) * site.months / MONTHS_A_YEAR, None, charge, factor=part)
            yield replace(month.line(catalogue.TRUE_UP, SOURCE, usage, price), year=last.number)
    if unread:
        yield _not_verified(last.number, unread)


def _not_verified(year: int, unread: Sequence[Site]) -> Problem:
    names = listing([site.point for site in unread], most=20)
    return Place(READINGS.name, None, "mw").warning(
        "maximum_not_verified",
        Text(
            f"These points have no MW reading in year {year}, so no true-up can be worked out for them: {names}.",
            f"Estos puntos no tienen lectura de MW en el año {year}, así que no se puede calcular su ajuste: {names}.",
        ),
    )
