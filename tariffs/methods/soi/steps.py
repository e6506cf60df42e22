"""The SOI charges, step by step: section 3 of ETESA's 2009 report, and Art. 211 of the 2021 proposal."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from network.grid import BoolArray, FloatArray
from tariffs.engine import payers
from tariffs.engine.discounting import discount_factors, present_value
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.engine.study import Study
from tariffs.engine.year import Period, TariffYear
from tariffs.methods.soi import tables
from tariffs.money import KW_PER_MW, rounded
from tariffs.tables.columns import SIDES
from tariffs.tables.table import Table

SIDE_SHARE = 0.5
"""Art. 211: "en partes iguales". The setting `generation_share` belongs to the use charges alone."""
KW_MONTHS_PER_MW_YEAR = KW_PER_MW * MONTHS_A_YEAR


def liable(year: TariffYear) -> BoolArray:
    """Who is billed SOI, unscheduled points included."""
    settings, own = year.study.settings, tables.SOI_MIN_CAPACITY_MW
    return payers.liable(year, settings.number(own) if own in settings else None)


def billable_mw(year: TariffYear) -> FloatArray:
    """The MW of each point that the charges are set on. Ley 45 exempts nothing here (Art. 211)."""
    return payers.billable_mw(year, liable(year) & payers.scheduled(year), exemptions=False)


def published_rates(charges: Table, year: int, side: str) -> dict[str, Decimal]:
    """From `soi_charges`, B/./kW-month as published: each component's, and under `TOTAL` the side's."""
    places = tables.SOI_CHARGES["charge"].places
    return {row.text("component"): rounded(row.number("charge"), places) for row in charges.where(year=year, side=side)}


def is_levelled(study: Study) -> bool:
    return study.settings.text(tables.SOI_BASIS) == tables.PERIOD


def is_split_nominally(study: Study) -> bool:
    return study.settings.text(tables.SOI_SPLIT) == tables.NOMINAL


@dataclass(frozen=True, eq=False)
class Year:
    """A year's revenue (IPSOI) and who bears it."""

    tariff_year: TariffYear
    factor: float
    revenues: Mapping[str, Decimal]
    """Of every component in the study, 0 for one that this year lacks."""
    billable_mw: FloatArray

    @property
    def number(self) -> int:
        return self.tariff_year.number

    @property
    def revenue(self) -> Decimal:
        return sum(self.revenues.values(), Decimal(0))

    def mw(self, side: str) -> float:
        return float(self.billable_mw[self.tariff_year.points.on(side)].sum())


@dataclass(frozen=True, eq=False)
class Span:
    """Years that share one charge: the whole period, or one year."""

    years: Sequence[Year]
    side_revenue: float
    """Each side's half, in present value."""
    charges: Mapping[str, float]
    """Each side's total, in B/./kW-month."""
    shares: Mapping[str, float]
    """Each component's part of a charge."""


def spans(period: Period) -> list[Span]:
    study, count = period.study, len(period.years)
    if not is_levelled(study):
        return [_span(study, [_year(year, 1.0)]) for year in period.years]
    factors = discount_factors(study.settings.number(tables.DISCOUNT_RATE), count)
    return [_span(study, [_year(year, factor) for year, factor in zip(period.years, factors, strict=True)])]


def _year(year: TariffYear, factor: float) -> Year:
    table = year.study[tables.SOI_REVENUE]
    revenues = dict.fromkeys(table.texts("component"), Decimal(0))
    revenues.update((row.text("component"), row.money("amount")) for row in table.where(year=year.number))
    return Year(year, factor, revenues, billable_mw(year))


def _span(study: Study, years: Sequence[Year]) -> Span:
    factors = [year.factor for year in years]
    side_revenue = SIDE_SHARE * present_value((float(year.revenue) for year in years), factors)  # Step 1
    mw = {side: present_value((year.mw(side) for year in years), factors) for side in SIDES}  # Steps 2 to 4
    charges = {side: side_revenue / (mw[side] * KW_MONTHS_PER_MW_YEAR) for side in SIDES}  # Step 5
    weights = _nominal_sums(study) if is_split_nominally(study) else _present_values(years)  # Step 6
    return Span(years, side_revenue, charges, _shares(weights))


def _nominal_sums(study: Study) -> dict[str, float]:
    sums: dict[str, float] = defaultdict(float)
    for row in study[tables.SOI_REVENUE]:
        sums[row.text("component")] += row.number("amount")
    return sums


def _present_values(years: Sequence[Year]) -> dict[str, float]:
    factors = [year.factor for year in years]
    return {name: present_value((float(y.revenues[name]) for y in years), factors) for name in years[0].revenues}


def _shares(weights: Mapping[str, float]) -> dict[str, float]:
    """With no revenue the charge is 0, and there is nothing to split."""
    whole = sum(weights.values())
    return {name: weight / whole if whole else 0.0 for name, weight in weights.items()}
