"""The integrated operation service: its indexed components by kW, and its total on imports and exports."""

from collections.abc import Iterator
from decimal import Decimal

from billing.engine import catalogue
from billing.engine.concepts.sporadic_2011 import MWH_PER_MW_MONTH
from billing.engine.lines import RATE_PLACES, Item, Price
from billing.engine.month import Month
from billing.engine.month_data import BASE_YEAR, FIRST_INDEXED_YEAR
from billing.engine.sites import Site, payers
from billing.tables import PRICE_INDEX
from tariffs.methods.soi import steps
from tariffs.methods.soi.tables import SOI_CHARGES, TOTAL
from tariffs.money import KW_PER_MW, exact, rounded
from tariffs.problems import Place, Problem
from tariffs.tables.columns import SIDES
from tariffs.text import Text

FIXED_PART, INDEXED_PART = Decimal("0.33"), Decimal("0.67")
"""Art. 214."""
_SOURCE_2009 = Text("ETESA's preliminary SOI charges for 2009-2013", "Cargos preliminares por SOI de ETESA, 2009-2013")
# The 2021 proposal keeps the charge on exchanges and drops its formula, which it quotes from the text in force.
SPORADIC_SOURCE = Text(
    "Reglamento de Transmisión, Art. 211, as quoted in Audiencia Pública 007-21",
    "Reglamento de Transmisión, Art. 211, según lo cita la Audiencia Pública 007-21",
)


def bill(month: Month) -> Iterator[Item]:
    yield from _index_problems(month)
    factor, charges = index_factor(month), month.results[SOI_CHARGES.name]
    rates = {side: steps.published_rates(charges, month.year.number, side) for side in SIDES}
    source = _SOURCE_2009 if month.rules == catalogue.RULES_2011 else catalogue.proposal_2021("Art. 211, 213, 214")
    for site in soi_payers(month):
        yield from month.capacity_findings(site)
        usage = month.capacity(site)
        for component, rate in rates[site.side].items():
            if component != TOTAL:
                price = Price(rate * factor, base_charge=rate, factor=factor)
                yield month.line(catalogue.SOI, source, usage, price, component)
    for usage in month.exchanges:
        total = rates[str(usage.side)][TOTAL]
        per_mwh = rounded(total * factor, RATE_PLACES) * KW_PER_MW / MWH_PER_MW_MONTH
        yield month.line(
            catalogue.SOI_SPORADIC, SPORADIC_SOURCE, usage, Price(per_mwh, base_charge=total, factor=factor)
        )


def soi_payers(month: Month) -> list[Site]:
    return payers(month.span, steps.liable(month.span), exemptions=False)


def index_factor(month: Month) -> Decimal:
    """0.33 + 0.67 × IPC / IPC₀, or 1 where nothing is indexed."""
    ipc = {row.integer("year"): exact(row.number("ipc")) for row in month.study[PRICE_INDEX]}
    if month.year.number < FIRST_INDEXED_YEAR or not {BASE_YEAR, month.year.number} <= ipc.keys():
        return Decimal(1)
    return FIXED_PART + INDEXED_PART * ipc[month.year.number] / ipc[BASE_YEAR]


def _index_problems(month: Month) -> Iterator[Problem]:
    if month.year.number < FIRST_INDEXED_YEAR:
        return
    if PRICE_INDEX not in month.study:
        yield Place(PRICE_INDEX.name).warning(
            "not_indexed",
            Text(
                "There is no price index, so the SOI charges are billed as published, without indexing.",
                "No hay índice de precios, así que el SOI se factura con los cargos publicados, sin indexar.",
            ),
        )
        return
    for year in (BASE_YEAR, month.year.number):
        if year not in month.study[PRICE_INDEX].columns["year"]:
            yield Place(PRICE_INDEX.name, None, "year", str(year)).error(
                "missing_year",
                Text(
                    f"The IPC of year {year} is missing, and the SOI charges of {month.name} are indexed by it.",
                    f"Falta el IPC del año {year}, con el que se indexa el SOI de {month.name}.",
                ),
            )
