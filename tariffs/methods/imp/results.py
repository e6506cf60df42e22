"""The IMP's steps as tables."""

from collections.abc import Iterator
from dataclasses import astuple, replace

from tariffs.engine.study import Study
from tariffs.methods.imp import tables
from tariffs.methods.imp.steps import CalendarYear, Imp, Voltage, YearRevenue, imp, pools, total, voltages
from tariffs.tables.inputs import REVENUE
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table


def result_tables(study: Study) -> list[Table]:
    steps = imp(study)
    years, calendar = steps.tariff_years, steps.calendar_years
    by_voltage = [
        (y.year, y.assigned_to, v.first_asset["kv"], v.replacement_value, float(v.share), y.amount * v.share)
        for y, v in _by_voltage(study, steps)
    ]
    costs, shares = astuple(steps.non_electric)[:2], astuple(steps.non_electric)[2:]
    return [
        Table.of_rows(tables.ALLOWED_REVENUE, [(y.year, y.assigned_to, y.amount) for y in years]),
        Table.of_rows(
            tables.IMP_COMPONENTS, [(y.year, y.assigned_to, *part) for y in years for part in y.components.items()]
        ),
        Table.of_rows(tables.IMP_CALENDAR_YEARS, map(_calendar_row, calendar)),
        Table.of_rows(tables.IMP_NON_ELECTRIC, [(*costs, *map(float, shares))]),
        Table.of_rows(tables.IMP_ASSETS, [row for year in calendar for row in _asset_rows(year)]),
        Table.of_rows(tables.IMP_VOLTAGES, by_voltage),
    ]


def supplied_revenue(study: Study) -> list[Table]:
    """Each row takes the number of its voltage's first asset, where a problem with it can be mended."""
    parts = _by_voltage(study, imp(study))
    rows = [(y.year, v.first_asset["kv"], y.amount * v.share, y.assigned_to) for y, v in parts]
    numbers = [v.first_asset.table.row_numbers[v.first_asset.index] for _year, v in parts]
    return [replace(Table.of_rows(REVENUE, rows), row_numbers=numbers)]


def _by_voltage(study: Study, steps: Imp) -> list[tuple[YearRevenue, Voltage]]:
    levels = {pool: voltages(study, pool) for pool in pools(study)}
    return [(year, voltage) for year in steps.tariff_years for voltage in levels[year.assigned_to]]


def _calendar_row(year: CalendarYear) -> tuple[Cell, ...]:
    net_value, components = total(asset.net_value for asset in year.assets), year.components.values()
    return (year.number, year.assigned_to, year.upkeep_base, net_value, *components, total(components))


def _asset_rows(year: CalendarYear) -> Iterator[tuple[Cell, ...]]:
    for held in year.assets:
        names = (held.asset["asset"], year.assigned_to, held.asset["category"])
        values = (held.gross_cost, held.asset["depreciation_rate"], held.net_value)
        yield (year.number, *names, *values, held.depreciation, held.return_on_assets)
