"""A comparison's tables, made ready to show."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby

from django.utils.translation import gettext as _

from frontend.comparing import charge_id
from frontend.grids import Grid, Heading, Shown, cell_of, heading_of, in_full
from frontend.pages.table_changes import changes_grid
from frontend.wording import current_language, say
from tariffs.comparing.charges import ChargeEffect, published_figures
from tariffs.comparing.scaling import FACTOR, Collected
from tariffs.comparing.tables import Change
from tariffs.comparing.waterfall import Step
from tariffs.comparing.winners import NO_MONEY, AgentChange
from tariffs.engine import registry
from tariffs.methods.distribution.drivers import DRIVER, unit_of
from tariffs.tables import display
from tariffs.tables.columns import AGENT, AMOUNT, SIDE, YEAR
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import Cell, Column, TableSpec
from tariffs.text import Text

Link = Callable[[str, str], str]
"""The address of the waterfall of an `agent` or a `charge`."""
Sides = tuple[str, str]
"""What the two sides are called."""

MOST_CHARGES = 400
_BLANK = Shown("—", numeric=True)


@dataclass(frozen=True)
class ChargeGroup:
    title: str
    moved: int
    total: int
    only_in: str
    """The side that alone has this kind of charge. Empty if both have it."""
    grid: Grid


def agents_grid(changes: Sequence[AgentChange], link: Link, sides: Sides) -> Grid:
    rows = [[Shown(c.agent, link=link("agent", c.agent)), *_side_by_side(c.before, c.after, AMOUNT)] for c in changes]
    before, after = sum((c.before for c in changes), NO_MONEY), sum((c.after for c in changes), NO_MONEY)
    return Grid(
        [heading_of(AGENT), *_headings(AMOUNT, sides)], rows, [Shown(_("Total")), *_side_by_side(before, after, AMOUNT)]
    )


def charge_groups(charges: Sequence[ChargeEffect], link: Link, sides: Sides) -> list[ChargeGroup]:
    return [_group(list(group), link, sides) for _figure, group in groupby(charges, lambda c: (c.table, c.column))]


def figure_title(spec: TableSpec, column: Column) -> str:
    """The table's name, unless it holds several kinds of charge."""
    kinds = [figure for figure in published_figures(registry.methods()) if figure.table is spec]
    return say(column.label if len(kinds) > 1 else spec.label)


def key_name(columns: Sequence[Column], key: Sequence[Cell]) -> str:
    parts = [(column, in_full(value, column).text) for column, value in zip(columns, key, strict=True)]
    return ", ".join(text if column.choices else f"{say(column.label)} {text}" for column, text in parts if text)


def charge_unit(column: Column, keys: Sequence[Column], key: Sequence[Cell]) -> Text:
    """The unit of a distribution charge depends on what it is billed on."""
    if DRIVER not in keys:
        return column.unit
    per = unit_of(str(key[keys.index(DRIVER)]))
    return Text(f"{column.unit.en}/{per.en}", f"{column.unit.es}/{per.es}")


def key_headings(keys: Sequence[Column]) -> list[Heading]:
    return [*map(heading_of, keys), *([Heading(_("Charged per"))] if DRIVER in keys else ())]


def key_cells(keys: Sequence[Column], key: Sequence[Cell]) -> list[Shown]:
    per = [Shown(say(unit_of(str(key[keys.index(DRIVER)]))))] if DRIVER in keys else []
    return [*map(cell_of, key, keys), *per]


def charge_column(charge: ChargeEffect) -> Column:
    return replace(charge.declared, unit=charge_unit(charge.declared, _keys(charge.spec), charge.key))


def _keys(spec: TableSpec) -> list[Column]:
    return [spec[name] for name in spec.key]


def charge_name(charge: ChargeEffect) -> str:
    return f"{say(charge.declared.label)} · {key_name(_keys(charge.spec), charge.key)}"


def steps_grid(steps: Sequence[Step], column: Column) -> Grid:
    rows = [
        [Shown(f"{number}. {say(step.label)}"), *_side_by_side(step.start, step.end, column)[:3]]
        for number, step in enumerate(steps, 1)
    ]
    totals = [Shown(_("Total")), *_side_by_side(steps[0].start, steps[-1].end, column)[:3]]
    return Grid([Heading(_("Cause")), *_headings(column, (_("Before"), _("After")))[:3]], rows, totals)


def causes_grid(by_agent: Mapping[str, Sequence[Step]], link: Link) -> Grid:
    """Every agent has the same steps."""
    labels = [say(step.label) for step in next(iter(by_agent.values()), ())]
    figures = {agent: [*(s.change for s in steps), steps[-1].end - steps[0].start] for agent, steps in by_agent.items()}
    return Grid(
        [heading_of(AGENT), *(Heading(label, say(AMOUNT.unit), True) for label in (*labels, _("Total")))],
        [[Shown(a, link=link("agent", a)), *(_signed(each, AMOUNT) for each in row)] for a, row in figures.items()],
        [Shown(_("Total")), *(_signed(sum(each, NO_MONEY), AMOUNT) for each in zip(*figures.values(), strict=True))],
    )


def collected_grid(collected: Sequence[Collected], sides: Sides) -> Grid:
    rows = [
        [
            cell_of(each.year, YEAR),
            cell_of(each.side, SIDE) if each.side else Shown(_("Total")),
            *_side_by_side(each.published, each.own, AMOUNT)[:2],
            _BLANK if each.factor is None else cell_of(each.factor, FACTOR),
        ]
        for each in collected
    ]
    return Grid([heading_of(YEAR), heading_of(SIDE), *_headings(AMOUNT, sides)[:2], heading_of(FACTOR)], rows)


def inputs_grid(changes: Sequence[Change]) -> Grid:
    """Of one table. A row's name has its year, which a submission's leaves out."""
    plain = changes_grid(changes)
    headings = [*plain.headings[1:4], Heading(_("Before"), numeric=True), Heading(_("After"), numeric=True)]
    return Grid(headings, [_input_row(change, row[2:]) for change, row in zip(changes, plain.rows, strict=True)])


def _input_row(change: Change, cells: Sequence[Shown]) -> list[Shown]:
    """A setting is named, and its values shown, as its own declaration has them."""
    setting = registry.settings().get(str(change.key[0])) if change.table == SETTINGS.name else None
    if setting is None:
        return [Shown(_row_name(change)), *cells]
    values = (_setting_value(written, setting) for written in (change.old, change.new))
    return [Shown(display.heading(setting, current_language())), *cells[:2], *values]


def _setting_value(written: Cell, setting: Column) -> Shown:
    if written is None:
        return _BLANK if setting.default is None else Shown(_("(default)"), numeric=True)
    return Shown(in_full(Decimal(str(written)) if setting.kind.is_numeric else written, setting).text, numeric=True)


def _row_name(change: Change) -> str:
    if not change.spec.key:
        return " · ".join(map(str, change.key))
    return key_name(_keys(change.spec), change.key)


def _group(charges: Sequence[ChargeEffect], link: Link, sides: Sides) -> ChargeGroup:
    spec, column = charges[0].spec, charges[0].declared
    rows = []
    for charge in sorted(charges, key=lambda charge: not charge.differs)[:MOST_CHARGES]:
        figures = _side_by_side(charge.before, charge.after, column)
        if charge.difference is not None:
            figures[2] = replace(figures[2], link=link("charge", charge_id(charge)))
        rows.append([*key_cells(_keys(spec), charge.key), *figures])
    return ChargeGroup(
        figure_title(spec, column),
        sum(charge.differs for charge in charges),
        len(charges),
        _only_in(charges, sides),
        Grid([*key_headings(_keys(spec)), *_headings(column, sides)], rows),
    )


def _only_in(charges: Sequence[ChargeEffect], sides: Sides) -> str:
    if all(charge.after is None for charge in charges):
        return sides[0]
    return sides[1] if all(charge.before is None for charge in charges) else ""


def _headings(column: Column, sides: Sides) -> list[Heading]:
    labels = (*sides, _("Difference"))
    return [*(Heading(label, say(column.unit), True) for label in labels), Heading("%", numeric=True)]


def _side_by_side(before: Decimal | None, after: Decimal | None, column: Column) -> list[Shown]:
    both = [_BLANK if figure is None else cell_of(figure, column) for figure in (before, after)]
    if before is None or after is None:
        return [*both, _BLANK, _BLANK]
    change = after - before
    relative = Shown(_plus(change) + display.percent(change / before, 1), numeric=True) if before > 0 else _BLANK
    return [*both, _signed(change, column), relative]


def _signed(change: Decimal, column: Column) -> Shown:
    return Shown(_plus(change) + cell_of(change, column).text, numeric=True)


def _plus(change: Decimal) -> str:
    return "+" if change > 0 else ""
