"""A sweep's charges as curves: one for each zone, with a point for each variant."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from math import nan

from django.utils.translation import gettext as _

from frontend.charts.comparisons import sweep_chart
from frontend.grids import Grid, Heading, Shown, cell_of, in_full
from frontend.pages.base import Request, chosen
from frontend.pages.comparisons.grids import charge_unit, figure_title, key_cells, key_headings, key_name
from frontend.wording import current_language, say
from tariffs.comparing.tables import Key
from tariffs.engine.method import Published
from tariffs.models.sweeps import Sweep
from tariffs.store.sweeps import VALUE, figures_of, swept_charges
from tariffs.sweeping.targets import Target
from tariffs.tables import display
from tariffs.tables.columns import SIDE, YEAR
from tariffs.tables.spec import Column, Kind
from tariffs.tables.table import Table
from tariffs.text import Text

MOST_CURVES = 12
Curve = dict[Decimal, Decimal]


def target_name(target: Target) -> str:
    rows = [target.column_named(name) for name in target.where]
    parts = (say(target.spec.label), display.heading(target.declared, current_language()))
    return " · ".join(filter(None, (*parts, key_name(rows, list(target.where.values())))))


def value_name(target: Target, value: Decimal) -> str:
    if target.by_factor:
        return f"× {in_full(value, VALUE).text}"
    return f"{in_full(value, target.declared).text} {say(target.declared.unit)}".strip()


def range_name(sweep: Sweep) -> str:
    values = [variant.value for variant in sweep.variants.all()]
    return " → ".join(value_name(sweep.target, value) for value in (values[0], values[-1]))


@dataclass(frozen=True)
class SweepView:
    request: Request
    sweep: Sweep

    @cached_property
    def figures(self) -> dict[str, str]:
        return {code: figure_title(f.table, f.table[f.column]) for code, f in figures_of(self.sweep).items()}

    @property
    def code(self) -> str:
        return chosen(self.request, "figure", list(self.figures))

    @cached_property
    def figure(self) -> Published:
        return figures_of(self.sweep)[self.code]

    @cached_property
    def _table(self) -> Table:
        return swept_charges(self.sweep, self.figure)

    @cached_property
    def years(self) -> list[int]:
        return sorted({row.integer(YEAR.name) for row in self._table}) if YEAR.name in self._table.spec else []

    @property
    def year(self) -> int | None:
        """At first, the year that is varied."""
        varied = [year for year in self.years if str(year) == self.sweep.where.get(YEAR.name)]
        return chosen(self.request, YEAR.name, [*varied, *self.years]) if self.years else None

    @cached_property
    def _keys(self) -> list[Column]:
        return [self.figure.table[name] for name in self.figure.table.key if name != YEAR.name]

    @cached_property
    def curves(self) -> dict[Key, Curve]:
        curves: dict[Key, Curve] = {}
        for row in self._table.where(year=self.year) if self.years else self._table:
            curve = curves.setdefault(tuple(row[key.name] for key in self._keys), {})
            curve[row.money(VALUE.name)] = row.money(self.figure.column)
        return curves

    @property
    def sides(self) -> list[tuple[str, str]]:
        """One chart for each side or, where the charges' units differ, for each unit."""
        if SIDE in self._keys:
            return [(choice.value, say(choice.label)) for choice in SIDE.choices]
        units = dict.fromkeys(map(self._unit, self.curves))
        return [(unit.en, say(unit)) for unit in units] if len(units) > 1 else [("", "")]

    @property
    def is_cut(self) -> bool:
        """Whether some chart leaves curves out."""
        return any(len(self._of_side(side)) > MOST_CURVES for side, _label in self.sides)

    def _of_side(self, side: str) -> list[Key]:
        if SIDE in self._keys:
            return [key for key in self.curves if key[self._keys.index(SIDE)] == side]
        return [key for key in self.curves if side in ("", self._unit(key).en)]

    @property
    def _column(self) -> Column:
        return self.figure.table[self.figure.column]

    def _unit(self, key: Key) -> Text:
        return charge_unit(self._column, self._keys, key)

    @cached_property
    def mixes_units(self) -> bool:
        return len(set(map(self._unit, self.curves))) > 1

    @property
    def widest(self) -> dict[str, str] | None:
        """The charge that moves most, if any moves. Charges in different units are ranked by their relative change."""
        move = _relative_spread if self.mixes_units else _spread
        key = max(self.curves, key=lambda key: move(self.curves[key]), default=None)
        if key is None or not _spread(self.curves[key]):
            return None
        column, charges = self._column, self.curves[key].values()
        low, high = (cell_of(charge, column).text for charge in (min(charges), max(charges)))
        return {"name": key_name(self._keys, key), "low": low, "high": high, "unit": say(self._unit(key))}

    def grid(self) -> Grid:
        column, values = self._column, self._values
        headings = [Heading(value_name(self.sweep.target, value), say(column.unit), True) for value in values]
        rows = [
            key_cells(self._keys, key)
            + [cell_of(curve[value], column) if value in curve else Shown("—", numeric=True) for value in values]
            for key, curve in self.curves.items()
        ]
        return Grid([*key_headings(self._keys), *headings], rows)

    def chart(self, side: str) -> bytes:
        """The curves that move most, in their own order."""
        keys = self._of_side(side)
        drawn = sorted(keys, key=lambda key: -_spread(self.curves[key]))[:MOST_CURVES]
        series = {
            self._name(key): [float(self.curves[key].get(value, nan)) for value in self._values]
            for key in keys
            if key in drawn
        }
        x, scale = self._axis
        y = f"{say(self._column.label)} ({say(self._unit(keys[0]) if keys else self._column.unit)})"
        values = [float(value * scale) for value in self._values]
        return sweep_chart(values, series, {"x": x, "y": y}, is_alone=len(self.sides) == 1)

    @property
    def _axis(self) -> tuple[str, int]:
        """The label of what is varied, and the multiplier that shows it as the table does."""
        target = self.sweep.target
        if target.by_factor:
            return _("Factor"), 1
        if target.declared.kind is Kind.FRACTION:
            return f"{say(target.declared.label)} (%)", 100
        return display.heading(target.declared, current_language()), 1

    @property
    def _values(self) -> Sequence[Decimal]:
        return [variant.value for variant in self.sweep.variants.all()]

    def _name(self, key: Key) -> str:
        """Short, for a legend: only a bare number is told what it is."""
        parts = [(c, cell_of(value, c).text) for c, value in zip(self._keys, key, strict=True) if c != SIDE]
        return ", ".join(f"{say(column.label)} {text}" if text.isdigit() else text for column, text in parts if text)


def _spread(curve: Curve) -> Decimal:
    return max(curve.values()) - min(curve.values())


def _relative_spread(curve: Curve) -> Decimal:
    """Over its largest size, since a charge may start from zero."""
    return _spread(curve) / (max(map(abs, curve.values())) or 1)
