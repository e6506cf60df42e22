"""Art. 197 of the 2021 proposal, step by step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from network.grid import BoolArray, FloatArray
from tariffs.engine.line_costs import LineCosts, assigned_revenue, line_costs, total_amount
from tariffs.engine.payers import billable_mw, liable, scheduled
from tariffs.engine.study import Study
from tariffs.engine.year import TariffYear
from tariffs.methods.cuspt_2021.tables import ADDITIONAL_REVENUE
from tariffs.methods.cuspt_2021.use import POOLS, Use, pool_share
from tariffs.money import KW_PER_MW, exact
from tariffs.tables.columns import SIDES


@dataclass(frozen=True, eq=False)
class EnergyCharges:
    """One side's. Each array has an entry for each zone, and each mapping one for each pool."""

    mwh: FloatArray
    cost: Mapping[str, FloatArray]
    """CZONP and CZOND."""

    @property
    def total_cost(self) -> FloatArray:
        return np.asarray(sum(self.cost.values()))

    def per_mwh(self, cost: FloatArray) -> FloatArray:
        return np.asarray(np.divide(cost, self.mwh, out=np.zeros_like(cost), where=self.mwh > 0))


@dataclass(frozen=True, eq=False)
class SideCharges:
    side: str
    mw: float
    energy: EnergyCharges
    stamp_cost: Mapping[str, float]
    """CRECPE and CRECDE, by pool."""
    additional_revenue: Mapping[str, float]

    def per_kw(self, amount: float) -> float:
        """A side without payers has passed the checks only if it owes nothing."""
        return amount / (self.mw * KW_PER_MW) if self.mw else 0.0

    @property
    def stamp_charge(self) -> float:
        return self.per_kw(sum(self.stamp_cost.values()))

    @property
    def additional_charge(self) -> float:
        return self.per_kw(sum(self.additional_revenue.values()))


@dataclass(frozen=True, eq=False)
class YearCharges:
    year: TariffYear
    costs: LineCosts
    use: Use
    sides: Sequence[SideCharges]


def year_charges(year: TariffYear, use: Use) -> YearCharges:
    """The network, its flows and their tracing are behind `use`."""
    costs, mw, sides = line_costs(year), paying_mw(year), []
    for side in SIDES:
        payers = (mw > 0) & year.points.on(side)
        energy = energy_charges(year, use, payers)  # Paso 7, reconstructed
        stamp = stamp_costs(costs, side, energy)  # Paso 8
        additional = additional_revenue(year.study, year.number, side)  # Ítem B
        sides.append(SideCharges(side, float(mw[payers].sum()), energy, stamp, additional))
    return YearCharges(year, costs, use, sides)


def paying_mw(year: TariffYear) -> FloatArray:
    """Each point's billable MW when the charges are set: Cinst or Pma. Wind and solar pay like any plant."""
    return billable_mw(year, liable(year) & scheduled(year))


def energy_charges(year: TariffYear, use: Use, payers: BoolArray) -> EnergyCharges:
    def by_zone(by_point: FloatArray) -> FloatArray:
        return year.zones.sums(year.points.by_bus(by_point * payers))

    return EnergyCharges(by_zone(use.mwh), {pool: by_zone(use.cost[pool]) for pool in POOLS})


def stamp_costs(costs: LineCosts, side: str, energy: EnergyCharges) -> dict[str, float]:
    """The side's part of CRECP and of CRECD, less what was traced to its zones."""
    study = costs.year.study
    return {
        pool: pool_share(study, pool, side) * costs.total("assigned_to", pool) - float(energy.cost[pool].sum())
        for pool in POOLS
    }


def additional_revenue(study: Study, year: int, side: str) -> dict[str, float]:
    table = study[ADDITIONAL_REVENUE].where(year=year)
    return {pool: pool_share(study, pool, side) * float(total_amount(table.where(assigned_to=pool))) for pool in POOLS}


def side_revenue(study: Study, year: int, side: str) -> float:
    """A side's part of the IMP, straight from the revenue table."""
    return float(sum(exact(pool_share(study, pool, side)) * assigned_revenue(study, year, pool) for pool in POOLS))
