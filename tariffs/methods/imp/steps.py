"""Art. 186 A of the 2021 proposal. All of it is money, so all of it is `Decimal`."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from tariffs.engine.months import MONTHS_A_YEAR, months_of_year
from tariffs.engine.study import Study
from tariffs.methods.imp.tables import ASSETS, ELECTRIC, NON_ELECTRIC_CAP, NON_ELECTRIC_SHARE, OTHER_COSTS
from tariffs.tables import options
from tariffs.tables.columns import ASSIGNED_TO
from tariffs.tables.table import Row, Table

_ZERO, _ONE = Decimal(0), Decimal(1)


@dataclass(frozen=True)
class NonElectric:
    """%NE, for the whole company."""

    electric_cost: Decimal
    non_electric_cost: Decimal
    ratio: Decimal
    cap: Decimal
    recognised: Decimal
    """What the gross and net values of non-electric assets are multiplied by."""
    upkeep_share: Decimal


@dataclass(frozen=True)
class AssetYear:
    """An asset when a calendar year starts, after the cap, and what it earns in that year."""

    asset: Row
    gross_cost: Decimal
    net_value: Decimal
    depreciation: Decimal
    return_on_assets: Decimal


@dataclass(frozen=True)
class CalendarYear:
    """IPSPEGyD or IPSPED."""

    number: int
    assigned_to: str
    upkeep_base: Decimal
    """ACTSPEef + ACTNEEef."""
    assets: Sequence[AssetYear]
    components: Mapping[str, Decimal]
    """By the names, and in the order, of `tables.COMPONENTS`."""


@dataclass(frozen=True)
class YearRevenue:
    """A tariff year of the shared assets, or of those assigned to demand."""

    year: int
    assigned_to: str
    components: Mapping[str, Decimal]

    @property
    def amount(self) -> Decimal:
        return total(self.components.values())


@dataclass(frozen=True)
class Voltage:
    """The electric assets of one voltage and assignment."""

    first_asset: Row
    replacement_value: Decimal
    share: Decimal


@dataclass(frozen=True)
class Imp:
    non_electric: NonElectric
    calendar_years: Sequence[CalendarYear]
    tariff_years: Sequence[YearRevenue]


def imp(study: Study) -> Imp:
    share = non_electric(study)
    calendar = {
        (number, pool): calendar_year(study, number, pool, share)
        for number in calendar_years(study)
        for pool in pools(study)
    }
    years = [tariff_year(study, year, pool, calendar) for pool in pools(study) for year in study.years]
    return Imp(share, list(calendar.values()), years)


def non_electric(study: Study) -> NonElectric:
    settings, cap = study.settings, study.settings.decimal(NON_ELECTRIC_CAP)
    electric_cost = column_total(electric_assets(study), "gross_cost")
    other_cost = column_total(study[ASSETS], "gross_cost") - electric_cost
    ratio = other_cost / electric_cost
    recognised = cap * electric_cost / other_cost if ratio > cap else _ONE
    upkeep_share = settings.decimal(NON_ELECTRIC_SHARE) if NON_ELECTRIC_SHARE in settings else min(ratio, cap)
    return NonElectric(electric_cost, other_cost, ratio, cap, recognised, upkeep_share)


def calendar_year(study: Study, number: int, pool: str, share: NonElectric) -> CalendarYear:
    settings, elapsed = study.settings, number - calendar_years(study)[0]
    base = column_total(electric_assets(study).where(assigned_to=pool), "replacement_value") * (1 + share.upkeep_share)
    return_rate = settings.decimal(options.RETURN_RATE)
    assets = [asset_year(row, elapsed, share, return_rate) for row in study[ASSETS].where(assigned_to=pool)]
    components = {
        "administration": base * settings.decimal(options.ADMIN_RATE),  # ADMSPE
        "operation": base * settings.decimal(options.OM_RATE),  # OMSPE
        "depreciation": total(asset.depreciation for asset in assets),  # (ACTBSPE + ACTBNEE) × DEP%
        "return_on_assets": total(asset.return_on_assets for asset in assets),  # (ACTNSPE + ACTNNEE) × RRT
        "other_costs": column_total(study[OTHER_COSTS].where(calendar_year=number, assigned_to=pool), "amount"),
    }
    return CalendarYear(number, pool, base, assets, components)


def asset_year(asset: Row, elapsed_years: int, share: NonElectric, return_rate: Decimal) -> AssetYear:
    yearly = asset.money("gross_cost") * asset.money("depreciation_rate")
    left = max(_ZERO, asset.money("net_value") - elapsed_years * yearly)
    # The cap comes last, so that its endless decimals cannot leave a written-off asset a crumb of value.
    scale = _ONE if asset["category"] == ELECTRIC else share.recognised
    depreciation = yearly * scale if left else _ZERO
    return AssetYear(asset, asset.money("gross_cost") * scale, left * scale, depreciation, left * scale * return_rate)


def tariff_year(study: Study, year: int, pool: str, calendar: Mapping[tuple[int, str], CalendarYear]) -> YearRevenue:
    """Each calendar year counts by its months: half each, from July to June."""
    months = Counter(month.year for month in months_of_year(study.settings.day(options.PERIOD_START), year))
    parts = [(calendar[number, pool].components, count) for number, count in months.items()]
    means = {name: total(part[name] * count for part, count in parts) / MONTHS_A_YEAR for name in parts[0][0]}
    return YearRevenue(year, pool, means)


def voltages(study: Study, pool: str) -> list[Voltage]:
    """The highest first. None, if the register lacks what the split needs."""
    assets = electric_assets(study).where(assigned_to=pool)
    whole = column_total(assets, "replacement_value")
    if not whole or None in assets.columns["kv"]:
        return []
    levels = [assets.where(kv=kv) for kv in sorted(set(assets.numbers("kv").tolist()), reverse=True)]
    values = [(level.row(0), column_total(level, "replacement_value")) for level in levels]
    return [Voltage(first, value, value / whole) for first, value in values]


def calendar_years(study: Study) -> range:
    start = study.settings.day(options.PERIOD_START)
    return range(start.year, months_of_year(start, study.years[-1])[-1].year + 1)


def pools(study: Study) -> list[str]:
    """The values of `assigned_to` that have assets or costs."""
    named = {*study[ASSETS].texts("assigned_to"), *study[OTHER_COSTS].texts("assigned_to")}
    return [choice.value for choice in ASSIGNED_TO.choices if choice.value in named]


def electric_assets(study: Study) -> Table:
    return study[ASSETS].where(category=ELECTRIC)


def column_total(table: Table, column: str) -> Decimal:
    return total(row.money(column) for row in table)


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, _ZERO)
