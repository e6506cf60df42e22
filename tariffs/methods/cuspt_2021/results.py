"""Each step's figures as rows of the result tables."""

from collections.abc import Iterator

import numpy as np

from tariffs.engine.payers import side_share
from tariffs.methods.cuspt_2021.steps import YearCharges, paying_mw, side_revenue
from tariffs.methods.cuspt_2021.use import POOLS
from tariffs.money import KW_PER_MW
from tariffs.tables.inputs import LINES, POINTS
from tariffs.tables.spec import Cell

Rows = Iterator[tuple[Cell, ...]]


def energy_charges(charges: YearCharges) -> Rows:
    for s in charges.sides:
        energy, total = s.energy, s.energy.total_cost
        parts = [energy.cost[pool] for pool in POOLS]
        figures = np.column_stack([energy.mwh, total, energy.per_mwh(total), *parts, *map(energy.per_mwh, parts)])
        for zone in np.flatnonzero(energy.mwh):
            yield (charges.year.number, charges.year.zones.names[zone], s.side, *figures[zone].tolist())


def capacity_charges(charges: YearCharges) -> Rows:
    for s in charges.sides:
        parts = [s.per_kw(amounts[pool]) for amounts in (s.stamp_cost, s.additional_revenue) for pool in POOLS]
        yield (charges.year.number, s.side, s.mw, s.stamp_charge, s.additional_charge, *parts)


def tracing_totals(charges: YearCharges) -> Rows:
    """The target comes from the revenue table, and what is collected from the charges × their quantities."""
    study, number = charges.year.study, charges.year.number
    for s in charges.sides:
        energy, target = s.energy, side_revenue(study, number, s.side)
        collected = float(energy.per_mwh(energy.total_cost) @ energy.mwh) + s.stamp_charge * s.mw * KW_PER_MW
        basis = (float(energy.mwh.sum()), s.mw, side_share(study, s.side))
        costs = (float(energy.total_cost.sum()), sum(s.stamp_cost.values()))
        yield (
            number,
            s.side,
            *basis,
            *costs,
            target,
            collected,
            collected - target,
            sum(s.additional_revenue.values()),
        )


def used_costs(charges: YearCharges) -> Rows:
    lines, cost, share = charges.year.study[LINES], charges.costs.cost, charges.use.used_share
    figures = np.column_stack([cost, share, cost * share, cost - cost * share])
    for index in charges.costs.rows:
        line = lines.row(index)
        yield (charges.year.number, line["line"], line["assigned_to"], *figures[index].tolist())


def point_payments(charges: YearCharges) -> Rows:
    year, use = charges.year, charges.use
    mw, zone = paying_mw(year), year.zones.of_bus[year.points.bus]
    for s in charges.sides:
        by_energy = s.energy.per_mwh(s.energy.total_cost)[zone] * use.mwh
        payments = [by_energy, s.stamp_charge * mw * KW_PER_MW, s.additional_charge * mw * KW_PER_MW]
        figures = np.column_stack([use.mwh, mw, sum(use.cost.values()), *payments, sum(payments)])
        for index in np.flatnonzero(mw * year.points.on(s.side)):
            point = year.study[POINTS].row(index)
            where = (point["point"], point["agent"], year.zones.names[zone[index]], s.side)
            yield (year.number, *where, *figures[index].tolist())
