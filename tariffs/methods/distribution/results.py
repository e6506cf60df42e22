"""The rows of the tables that show each step."""

from collections.abc import Iterator
from dataclasses import astuple

from tariffs.engine.study import Study
from tariffs.methods.distribution import result_tables as r
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.curves import Curves
from tariffs.methods.distribution.steps import Design, period_factors
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table

Rows = Iterator[tuple[Cell, ...]]


def step_tables(study: Study, design: Design) -> list[Table]:
    rows = {
        r.CHARGES: _charges(study, design),
        r.PRESENT_COSTS: _present_costs(study, design),
        r.PRESENT_UNITS: _present_units(study),
        r.CURVE_SHARES: _curve_shares(design.curves),
        r.LEVEL_CURVES: _level_curves(design.curves),
        r.CURVE_FACTORS: _curve_factors(study, design.curves),
        r.LOADS: ((*astuple(load), load.kw) for load in design.loads),
        r.VADU: _vadu(design),
        r.LEVEL_COSTS: _level_costs(design),
        r.SHARES: _shares(design),
        r.MULTIPLIERS: _multipliers(design),
        r.INCOMES: _incomes(design),
    }
    return [Table.of_rows(spec, of_table) for spec, of_table in rows.items()]


def _charges(study: Study, design: Design) -> Rows:
    for name, component in design.components.items():
        for row in study[t.REFERENCE_TARIFF].where(component=name):
            multiplier = component.portions[row.text("category")].multiplier
            charge = multiplier * row.number("charge")
            yield (name, row["category"], row["driver"], multiplier, charge, row["charge"], row["discount"])


def _present_costs(study: Study, design: Design) -> Rows:
    for name, component in design.components.items():
        for row in study[t.COSTS].where(component=name):
            if factor := component.factors.get(row.integer("year")):
                yield (name, row["level"], row["year"], row["amount"], factor, row.number("amount") * factor)


def _present_units(study: Study) -> Rows:
    factors = period_factors(study)
    for row in study[t.BILLING_UNITS]:
        factor, quantity = factors[row.integer("year")], row.number("quantity")
        yield (row["category"], row["driver"], row["year"], quantity, factor, quantity * factor)


def _curve_shares(curves: Curves) -> Rows:
    for category, sample in curves.samples.items():
        shares = sample.energy_share(curves.is_peak), sample.energy_share(~curves.is_peak)
        yield (category, sample.scale, *shares, sample.load_factor)


def _level_curves(curves: Curves) -> Rows:
    for level, curve in curves.levels_kw.items():
        for hour, kw in enumerate(curve.tolist()):
            yield (level, hour, r.PEAK if curves.is_peak[hour] else r.OFF_PEAK, kw)


def _curve_factors(study: Study, curves: Curves) -> Rows:
    for level in curves.levels_kw:
        for category in study[t.COINCIDENCE].where(level=level).texts("category"):
            for period in (r.PEAK, r.OFF_PEAK):
                found = curves.coincidence(level, category, period)
                yield (level, category, period, *astuple(found), found.internal, found.external, found.total)


def _vadu(design: Design) -> Rows:
    for name, component in design.components.items():
        yield from ((name, level.level, level.cost, level.load_kw, level.vadu) for level in component.levels)


def _level_costs(design: Design) -> Rows:
    for name, component in design.components.items():
        for level in component.levels:
            yield from ((name, level.level, category, kw, kw * level.vadu) for category, kw in level.loads_kw.items())


def _shares(design: Design) -> Rows:
    for name, component in design.components.items():
        for category, portion in component.portions.items():
            yield (name, category, component.row["allocation"], portion.weight, portion.share, portion.cost)


def _multipliers(design: Design) -> Rows:
    for name, component in design.components.items():
        for category, part in component.portions.items():
            yield (name, category, part.cost, part.applied_income, part.reference_income, part.multiplier)


def _incomes(design: Design) -> Rows:
    for name, component in design.components.items():
        for sale in component.sales:
            price = component.price(sale)
            subsidy = sale.factor * sale.quantity * price.charge * price.discount
            yield (
                *(name, sale.category, sale.driver, sale.year, sale.quantity, sale.factor),
                *(sale.reference.charge, sale.reference.discount, sale.income(sale.reference)),
                *(r.APPLIED if sale.applied else r.NEW, price.charge, price.discount, sale.income(price), subsidy),
            )
