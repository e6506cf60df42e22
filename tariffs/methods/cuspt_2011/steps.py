"""Resolución AN 4524-Elec, Art. 190, Paso by Paso."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from network.grid import BoolArray, FloatArray
from tariffs.engine.line_costs import LineCosts, line_costs
from tariffs.engine.method import Measures
from tariffs.engine.payers import billable_mw, liable, scheduled, side_share
from tariffs.engine.study import Study
from tariffs.engine.year import TariffYear
from tariffs.methods.cuspt_2011.tables import FLOOR_FROM_YEAR, INITIAL_FACTORS, PASO_6_FACTORS
from tariffs.money import KW_PER_MW
from tariffs.tables.columns import SIDES
from tariffs.tables.inputs import INITIAL, POINTS, REINFORCEMENT
from tariffs.tables.table import Table


@dataclass(frozen=True, eq=False)
class NodalCosts:
    """Pasos 7 and 8a. Each side has an entry for each bus."""

    cost: Mapping[str, FloatArray]
    """CNODR."""
    one_more_mw: Mapping[str, FloatArray]
    total: float
    fpr: float


@dataclass(frozen=True, eq=False)
class SideCharges:
    """Each array has an entry for each zone. Charges are in B/./kW-year."""

    side: str
    target: float
    mw: FloatArray
    initial_cost: FloatArray
    """CZONI."""
    reinforcement_cost: FloatArray
    """CZONR."""
    zone_costs: float
    stamp: float
    charge_before_floor: FloatArray
    """CXUSO."""
    charge: FloatArray
    floor_factor: float | None = None

    @property
    def revenue(self) -> FloatArray:
        return self.charge * self.mw * KW_PER_MW


@dataclass(frozen=True, eq=False)
class YearCharges:
    year: TariffYear
    costs: LineCosts
    creci: float
    crecr: float
    nodal: NodalCosts
    sides: Sequence[SideCharges]


def year_charges(year: TariffYear, use: Sequence[Measures]) -> YearCharges:
    """Pasos 1 to 3, the network and its flows, are behind `use`."""
    costs = line_costs(year)  # Paso 4
    creci, crecr = costs.total("asset_class", INITIAL), costs.total("asset_class", REINFORCEMENT)  # Paso 5
    initial = {side: initial_zone_costs(year, side, creci) for side in SIDES}  # Paso 6
    nodal = scaled_nodal_costs(use, crecr)  # Pasos 7 and 8a
    sides = [add_stamp(year, side, initial[side], nodal, creci + crecr) for side in SIDES]  # Paso 8b
    if year.number >= year.study.settings.integer(FLOOR_FROM_YEAR):
        sides = [without_negatives(charges) for charges in sides]  # Paso 9
    return YearCharges(year, costs, creci, crecr, nodal, sides)


def pays_by_capacity(year: TariffYear) -> BoolArray:
    """Wind plants pay by energy instead (Art. 182 m), whatever `chargeable` says."""
    return liable(year) & ~(year.study[POINTS].equals("technology", "wind") & year.points.is_generation)


def paying_mw(year: TariffYear) -> FloatArray:
    """Each point's billable MW when the charges are set: Cinst or Pma."""
    return billable_mw(year, pays_by_capacity(year) & scheduled(year))


def initial_factors(study: Study) -> Table:
    return study.tables.get(INITIAL_FACTORS.name, PASO_6_FACTORS)


def initial_zone_costs(year: TariffYear, side: str, creci: float) -> FloatArray:
    factors = {row.text("zone"): row.number(side) for row in initial_factors(year.study)}
    return np.array([factors.get(zone, 0.0) * creci for zone in year.zones.names])


def scaled_nodal_costs(use: Sequence[Measures], crecr: float) -> NodalCosts:
    sums = {side: np.sum([block[side] for block in use], axis=0) for side in SIDES}
    total = float(sum(sums[side][0].sum() for side in SIDES))
    return NodalCosts(
        cost={side: sums[side][0] for side in SIDES},
        one_more_mw={side: sums[side][1] for side in SIDES},
        total=total,
        fpr=crecr / total if total else 0.0,
    )


def add_stamp(year: TariffYear, side: str, initial: FloatArray, nodal: NodalCosts, total_cost: float) -> SideCharges:
    zones, target = year.zones, side_share(year.study, side) * total_cost
    mw = zones.sums(year.points.by_bus(paying_mw(year) * year.points.on(side)))
    reinforcement = nodal.fpr * zones.sums(nodal.cost[side])
    has_payers, cost = mw > 0, initial + reinforcement
    zone_costs = float(cost[has_payers].sum())
    stamp = (target - zone_costs) / float(mw.sum() * KW_PER_MW) if has_payers.any() else 0.0
    per_mw = nodal.fpr * zones.means(nodal.one_more_mw[side], year.network.connected)
    per_mw[has_payers] = cost[has_payers] / mw[has_payers]
    charge = per_mw / KW_PER_MW + stamp
    return SideCharges(side, target, mw, initial, reinforcement, zone_costs, stamp, charge, charge)


def without_negatives(charges: SideCharges) -> SideCharges:
    positive = charges.charge.clip(min=0.0)
    collected = float(positive @ charges.mw) * KW_PER_MW
    factor = charges.target / collected if collected else 0.0
    return replace(charges, charge=positive * factor, floor_factor=factor)
