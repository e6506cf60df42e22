"""From allowed costs to charges (2023 filing, section 5.3)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import fsum

from tariffs.engine.discounting import discount_factors
from tariffs.engine.reconciliation import adds_up
from tariffs.engine.study import Study
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.curves import Curves, load_curves, ratio
from tariffs.methods.distribution.drivers import CUSTOMERS, ENERGY_DRIVERS
from tariffs.methods.distribution.loads import Load, level_loads
from tariffs.methods.distribution.units import Units
from tariffs.tables import options
from tariffs.tables.table import Row, Table

Factors = Mapping[int, float]
"""The years that count for a component, each with its discount factor."""


@dataclass(frozen=True)
class Price:
    charge: float = 0.0
    discount: float = 0.0


@dataclass(frozen=True)
class Sale:
    """One driver of one category in one year."""

    category: str
    driver: str
    year: int
    quantity: float
    factor: float
    reference: Price
    applied: Price | None
    """Set where the year was billed before the new charges."""

    def income(self, price: Price) -> float:
        """In present value, net of subsidy."""
        return self.factor * self.quantity * price.charge * (1 - price.discount)


@dataclass(frozen=True)
class LevelCost:
    """In present values."""

    level: str
    cost: float
    loads_kw: Mapping[str, float]

    @property
    def load_kw(self) -> float:
        return fsum(self.loads_kw.values())

    @property
    def vadu(self) -> float:
        """Equation 2."""
        return ratio(self.cost, self.load_kw)


@dataclass(frozen=True)
class Portion:
    """A category's part of a component."""

    weight: float
    share: float
    cost: float
    applied_income: float
    reference_income: float
    """ITR, over the years of the new charges."""

    @property
    def to_recover(self) -> float:
        return self.cost - self.applied_income

    @property
    def has_income(self) -> bool:
        """Less than half a cent is none."""
        return not adds_up(self.reference_income, 0)

    @property
    def multiplier(self) -> float:
        """MM. With no income to scale, the reference charges stand."""
        return self.to_recover / self.reference_income if self.has_income else 1.0


@dataclass(frozen=True)
class Component:
    row: Row
    factors: Factors
    cost: float
    """CPR."""
    levels: Sequence[LevelCost]
    sales: Sequence[Sale]
    portions: Mapping[str, Portion]

    @property
    def name(self) -> str:
        return self.row.text("component")

    def price(self, sale: Sale) -> Price:
        """What the sale is billed at. Paso 4: NC = TR × MM."""
        multiplier = self.portions[sale.category].multiplier
        return sale.applied or Price(sale.reference.charge * multiplier, sale.reference.discount)


@dataclass(frozen=True)
class Design:
    curves: Curves
    loads: Sequence[Load]
    components: Mapping[str, Component]


def design(study: Study) -> Design:
    units = Units(study)
    curves = load_curves(study, units)  # Section 5
    loads = list(level_loads(study, units, curves))  # Section 4
    components = (_component(study, row, units, loads) for row in study[t.COMPONENTS])  # Section 5.3
    return Design(curves, loads, {component.name: component for component in components})


def period_factors(study: Study) -> Factors:
    factors = discount_factors(study.settings.number(options.DISCOUNT_RATE), len(study.years))
    return dict(zip(study.years, factors, strict=True))


def _component(study: Study, row: Row, units: Units, loads: Sequence[Load]) -> Component:
    factors = {1: 1.0} if row["kind"] == t.SUPPLY else period_factors(study)
    costs = study[t.COSTS].where(component=row["component"])
    cost = _present_cost(costs, factors)
    levels = list(_level_costs(costs, loads, factors)) if row["allocation"] == t.BY_COINCIDENCE else []
    sales = list(_sales(study, row, units, factors))  # Paso 2: the reference tariff's drivers
    weights = _weights(study, row, units, factors, levels, sales)  # Paso 1
    portions = dict(_portions(cost, weights, sales))  # Paso 3
    return Component(row, factors, cost, levels, sales, portions)


def _present_cost(rows: Iterable[Row], factors: Factors) -> float:
    return fsum(row.number("amount") * factors.get(row.integer("year"), 0.0) for row in rows)


def _level_costs(costs: Table, loads: Sequence[Load], factors: Factors) -> Iterator[LevelCost]:
    for level in dict.fromkeys(row.text("level") for row in costs if row["year"] in factors):
        loads_kw: dict[str, float] = {}
        for load in (load for load in loads if load.level == level and load.year in factors):
            loads_kw[load.category] = loads_kw.get(load.category, 0.0) + load.kw * factors[load.year]
        yield LevelCost(level, _present_cost(costs.where(level=level), factors), loads_kw)


def _prices(tariff: Table, component: Row) -> dict[tuple[str, str], Price]:
    return {
        (row.text("category"), row.text("driver")): Price(row.number("charge"), row.number("discount"))
        for row in tariff.where(component=component["component"])
    }


def _sales(study: Study, component: Row, units: Units, factors: Factors) -> Iterator[Sale]:
    """Section 5.3.2: the years before the new charges earn the applied tariff."""
    first = 1 if component["kind"] == t.SUPPLY else study.settings.integer(t.FROM_YEAR)
    reference = _prices(study[t.REFERENCE_TARIFF], component)
    applied = reference | _prices(study[t.APPLIED_TARIFF], component)
    for key, price in applied.items():
        for year, factor in factors.items():
            if year < first or key in reference:
                before = price if year < first else None
                yield Sale(*key, year, units.of(year, *key), factor, reference.get(key, Price()), before)


def _weights(
    study: Study, row: Row, units: Units, factors: Factors, levels: Sequence[LevelCost], sales: Sequence[Sale]
) -> dict[str, float]:
    def weight(category: str) -> float:
        if row["allocation"] == t.BY_COINCIDENCE:
            return fsum(level.vadu * level.loads_kw.get(category, 0.0) for level in levels)
        if row["allocation"] == t.BY_REVENUE:
            return fsum(sale.income(sale.reference) for sale in sales if sale.category == category)
        if row["allocation"] == t.MANUAL:
            return fsum(study[t.MANUAL_SHARES].where(component=row["component"], category=category).numbers("share"))
        drivers = (CUSTOMERS,) if row["allocation"] == t.BY_CUSTOMERS else ENERGY_DRIVERS
        return fsum(units.of(year, category, *drivers) * factor for year, factor in factors.items())

    return {category: weight(category) for category in study[t.CATEGORIES].texts("category")}


def _portions(cost: float, weights: Mapping[str, float], sales: Sequence[Sale]) -> Iterator[tuple[str, Portion]]:
    total = fsum(weights.values())
    for category, weight in weights.items():
        own, share = [sale for sale in sales if sale.category == category], ratio(weight, total)
        applied = fsum(sale.income(sale.applied) for sale in own if sale.applied)
        reference = fsum(sale.income(sale.reference) for sale in own if not sale.applied)
        yield category, Portion(weight, share, cost * share, applied, reference)
