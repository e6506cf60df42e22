"""Each Paso's figures as rows of the result tables."""

from collections.abc import Iterator

import numpy as np

from tariffs.engine.line_costs import allowed_revenue
from tariffs.engine.payers import side_share
from tariffs.methods.cuspt_2011.steps import YearCharges, paying_mw
from tariffs.money import KW_PER_MW, exact, rounded
from tariffs.tables.columns import SIDES
from tariffs.tables.inputs import BUSES, POINTS
from tariffs.tables.spec import Cell

Rows = Iterator[tuple[Cell, ...]]


def zone_charges(charges: YearCharges) -> Rows:
    for s in charges.sides:
        figures = np.column_stack(
            [s.mw, s.initial_cost, s.reinforcement_cost, s.charge_before_floor, s.charge, s.revenue]
        )
        for zone, values in zip(charges.year.zones.names, figures.tolist(), strict=True):
            yield (charges.year.number, zone, s.side, *values)


def recognised_costs(charges: YearCharges) -> Rows:
    year, nodal = charges.year, charges.nodal
    yield year.number, allowed_revenue(year.study, year.number), charges.creci, charges.crecr, nodal.total, nodal.fpr


def nodal_costs(charges: YearCharges) -> Rows:
    year, nodal = charges.year, charges.nodal
    buses, zones = year.study[BUSES].texts("bus"), year.study[BUSES].texts("zone")
    for side in SIDES:
        figures = np.column_stack([nodal.cost[side], nodal.fpr * nodal.cost[side], nodal.fpr * nodal.one_more_mw[side]])
        for bus in np.flatnonzero(year.network.connected):
            yield (year.number, buses[bus], zones[bus], side, *figures[bus].tolist())


def side_totals(charges: YearCharges) -> Rows:
    """The target comes from the revenue table, not from the line costs, so it checks every Paso."""
    year = charges.year
    for s in charges.sides:
        share, collected = side_share(year.study, s.side), float(s.revenue.sum())
        target = float(exact(share) * allowed_revenue(year.study, year.number))
        steps = (float(s.mw.sum()), s.zone_costs, s.stamp, s.floor_factor)
        yield (year.number, s.side, *steps, share, target, collected, collected - target)


def billable_capacity(charges: YearCharges) -> Rows:
    year = charges.year
    mw, by_side = paying_mw(year), {s.side: s.charge for s in charges.sides}
    for index in np.flatnonzero(mw):
        point, zone = year.study[POINTS].row(index), year.zones.of_bus[year.points.bus[index]]
        charge = rounded(float(by_side[point.text("side")][zone]))
        where = (point["point"], point["agent"], year.zones.names[zone], point["side"])
        amount = charge * exact(float(mw[index])) * KW_PER_MW
        yield (year.number, *where, int(year.points.months[index]), float(mw[index]), charge, amount)
