"""The tables of the distribution pages: the Pliego by category, and two bills side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from django.utils.dateformat import format as format_date
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from frontend import grids
from frontend.grids import Grid, Heading, Shown
from frontend.pages.distribution.origins import Why
from frontend.wording import say
from tariffs.methods.distribution import drivers
from tariffs.methods.distribution.bills import BillLine, Comparison
from tariffs.methods.distribution.metering import Metering, Usage
from tariffs.methods.distribution.result_tables import CHARGES, SCHEDULE
from tariffs.methods.distribution.tables import CATEGORY, CHARGE, COMPONENT, FROM_MONTH, QUANTITY
from tariffs.methods.distribution.updates import published
from tariffs.tables.display import number, percent
from tariffs.tables.table import Table

_BLANK = Shown("")
_REFERENCE = CHARGES["reference_charge"]


@dataclass(frozen=True)
class CategoryCharges:
    metering: Metering
    charges: Grid
    footer: Sequence[tuple[str, Sequence[Shown]]]
    workings: Grid | None
    """None for a month that pays the applied tariff."""


def month_label(month: str) -> str:
    return format_date(date.fromisoformat(f"{month}-01"), get_format("YEAR_MONTH_FORMAT"))


def meter_unit(meter: str) -> str:
    return "kWh" if meter in drivers.ENERGY_DRIVERS else "kW"


def category_charges(
    run_id: int, metering: Metering, charges: Table, schedule: Table, *, applied: bool
) -> CategoryCharges:
    """`schedule` holds one month. A total is the sum of the published charges, as a bill applies them."""
    own, due = charges.where(category=metering.category), schedule.where(category=metering.category)
    billed = sorted(set(due.texts("driver")), key=drivers.DRIVERS.index)
    new = {(row.text("component"), row.text("driver")): published(row.number("charge")) for row in due}
    cells = {(row.text("component"), row.text("driver")): grids.explained_cell(row, "charge", run_id) for row in due}
    rows = [
        [Shown(component), *(cells.get((component, driver), _BLANK) for driver in billed)]
        for component in dict.fromkeys([*own.texts("component"), *due.texts("component")])
    ]
    totals = [sum((charge for key, charge in new.items() if key[1] == driver), Decimal(0)) for driver in billed]
    olds = [sum((row.money("reference_charge") for row in own.where(driver=d)), Decimal(0)) for d in billed]
    changes = [(total - old) / abs(old) if old else None for total, old in zip(totals, olds, strict=True)]
    columns = [Heading(_driver_label(d, metering.limits), f"B/./{say(drivers.unit_of(d))}", True) for d in billed]
    return CategoryCharges(
        metering,
        Grid([grids.heading_of(COMPONENT), *columns], rows),
        [
            (_("Charge in force") if applied else _("New charge"), [grids.cell_of(total, CHARGE) for total in totals]),
            (say(_REFERENCE.label), [grids.cell_of(old, CHARGE) for old in olds]),
            (_("Change"), list(map(_relative, changes))),
        ],
        None if applied else _workings_grid(run_id, own, due, metering.limits),
    )


def _workings_grid(run_id: int, charges: Table, schedule: Table, limits: Sequence[int]) -> Grid:
    updated = {(row["component"], row["driver"]): row for row in schedule}
    rows = [
        [
            Shown(row.text("component")),
            Shown(_driver_label(row.text("driver"), limits)),
            *(grids.explained_cell(row, name, run_id) for name in ("reference_charge", "multiplier", "charge")),
            *(grids.explained_cell(updated[row["component"], row["driver"]], n, run_id) for n in ("factor", "charge")),
            grids.cell_of(row["discount"], CHARGES["discount"]),
        ]
        for row in charges
    ]
    base = _figures(say(_REFERENCE.label), say(CHARGES["multiplier"].label), _("Base charge"))
    update = _figures(say(SCHEDULE["factor"].label), _("New charge"), _("Subsidy"))
    return Grid([grids.heading_of(COMPONENT), Heading(_("Charge")), *base, *update], rows)


def factors_grid(schedule: Table) -> Grid:
    factors = {(row.text("from_month"), row.text("component")): row["factor"] for row in schedule}
    components = list(dict.fromkeys(schedule.texts("component")))
    rows = [
        [Shown(month_label(month)), *(grids.cell_of(factors.get((month, c)), SCHEDULE["factor"]) for c in components)]
        for month in sorted(set(schedule.texts("from_month")))
    ]
    return Grid([grids.heading_of(FROM_MONTH), *_figures(*components)], rows)


def crossed_grid(run_id: int, table: Table, figure: str, *, totals: bool = False) -> Grid:
    """A row for each category and a column for each component."""
    column, components = table.spec[figure], list(dict.fromkeys(table.texts("component")))
    values = {(row.text("category"), row.text("component")): grids.explained_cell(row, figure, run_id) for row in table}
    rows = [
        [Shown(category), *(values.get((category, c), _BLANK) for c in components)]
        for category in dict.fromkeys(table.texts("category"))
    ]
    sums = (grids.cell_of(sum(row.money(figure) for row in table.where(component=c)), column) for c in components)
    headings = [grids.heading_of(CATEGORY), *_figures(*components, unit=say(column.unit))]
    return Grid(headings, rows, [Shown(_("Total")), *sums] if totals else ())


def typical_grid(customers: Sequence[Comparison], names: Sequence[str], links: Mapping[str, str]) -> Grid:
    """`names` are those of the old and the new bill, and `links` lead to each category's calculator."""
    rows = [
        [
            Shown(each.new.category, link=links[each.new.category]),
            Shown(_usage(each.usage), numeric=True),
            *_amounts(each.old.total, each.new.total),
            _relative(each.relative_change),
        ]
        for each in customers
    ]
    money = _figures(*names, _("Change"), unit="B/.")
    return Grid([grids.heading_of(CATEGORY), *_figures(_("A month's use")), *money, *_figures(_("Change"))], rows)


def components_grid(bills: Comparison, names: Sequence[str]) -> Grid:
    old, new, nothing = bills.old.by_component, bills.new.by_component, Decimal(0)
    rows = [[Shown(name), *_amounts(old.get(name, nothing), new.get(name, nothing))] for name in new | old]
    headings = [grids.heading_of(COMPONENT), *_figures(*names, _("Change"), unit="B/.")]
    return Grid(headings, rows, [Shown(_("Total")), *_amounts(bills.old.total, bills.new.total)])


def lines_grid(bills: Comparison, names: Sequence[str], whys: Sequence[Why]) -> Grid:
    """Two runs may cut the blocks differently, so lines share a row only if their quantities agree."""
    old, new = ({(ln.component, ln.driver, ln.quantity): ln for ln in bill.lines} for bill in (bills.old, bills.new))
    components = list(bills.new.by_component | bills.old.by_component)
    rows = []
    for key in sorted(new | old, key=lambda key: (components.index(key[0]), drivers.DRIVERS.index(key[1]))):
        component, driver, quantity = key
        billed = [grids.in_full(quantity, QUANTITY), Shown(say(drivers.unit_of(driver)))]
        priced = (cell for lines, why in zip((old, new), whys, strict=True) for cell in _line(lines.get(key), why))
        rows.append([Shown(component), Shown(_driver_label(driver)), *billed, *priced])
    if bills.old.discount or bills.new.discount:
        rows.append(_sum_row(_("Subsidy"), -bills.old.discount, -bills.new.discount))
    headings = [grids.heading_of(COMPONENT), Heading(_("Charge")), grids.heading_of(QUANTITY), Heading(_("Unit"))]
    headings += [Heading(name, unit, True) for name in names for unit in (_("B/. a unit"), "B/.")]
    return Grid(headings, rows, _sum_row(_("Total"), bills.old.total, bills.new.total))


def _line(line: BillLine | None, why: Why) -> list[Shown]:
    if line is None:
        return [_BLANK, _BLANK]
    return [replace(grids.cell_of(line.charge, CHARGE), why=why(line)), Shown(number(line.amount), True)]


def _sum_row(label: str, old: Decimal, new: Decimal) -> list[Shown]:
    return [Shown(label), *[_BLANK] * 4, Shown(number(old), True), _BLANK, Shown(number(new), True)]


def _driver_label(driver: str, limits: Sequence[int] = ()) -> str:
    if driver == drivers.CUSTOMERS:
        return _("Fixed charge")
    if driver not in drivers.BLOCKS[: len(limits) + 1] or not limits:
        return say(drivers.DRIVER.choice_label(driver))
    index = drivers.BLOCKS.index(driver)
    if index == len(limits):
        return _("Over %(limit)s kWh") % {"limit": f"{limits[-1]:,}"}
    return f"{limits[index - 1] + 1 if index else 0:,}–{limits[index]:,} kWh"


def _usage(usage: Usage) -> str:
    """The periods' kWh add up; of their kW, the larger is the month's demand."""
    kwh, kw = ([value for meter, value in usage.items() if meter_unit(meter) == unit] for unit in ("kWh", "kW"))
    return " · ".join([*([f"{number(sum(kwh), 0)} kWh"] if kwh else []), *([f"{number(max(kw), 0)} kW"] if kw else [])])


def _figures(*labels: str, unit: str = "") -> list[Heading]:
    return [Heading(label, unit, numeric=True) for label in labels]


def _amounts(old: Decimal, new: Decimal) -> list[Shown]:
    return [Shown(text, True) for text in (number(old), number(new), f"{'+' * (new > old)}{number(new - old)}")]


def _relative(change: Decimal | None) -> Shown:
    return _BLANK if change is None else Shown(f"{'+' * (change > 0)}{percent(change)}", True)
