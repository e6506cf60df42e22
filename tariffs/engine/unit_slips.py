"""Figures that are valid but were probably written in another unit. Each is a finding: Pliego never rescales one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from network.grid import BoolArray, FloatArray
from tariffs.engine import registry
from tariffs.engine.method import check
from tariffs.engine.year import Period
from tariffs.problems import Place, Problem
from tariffs.tables import columns as c
from tariffs.tables import options
from tariffs.tables.inputs import INITIAL, LINES, QUANTITIES, REINFORCEMENT, REVENUE, SCENARIOS
from tariffs.tables.spec import Cell, Column, Kind
from tariffs.tables.table import Table, cell_text
from tariffs.text import NOTHING, Text, same


@dataclass(frozen=True)
class _Slip:
    """A unit `factor` times too small. It is suspected above `most`, or if the column's median passes `usual`."""

    unit: Text
    factor: int
    most: float
    usual: float = np.inf

    def suspects(self, values: FloatArray) -> BoolArray:
        sizes = np.abs(values)
        given = sizes[sizes > 0]
        return sizes > (self.usual if len(given) and np.median(given) > self.usual else self.most)

    def question(self, value: float) -> Text:
        meant = f"{value / self.factor:,.10g}"
        return Text(
            f"It looks like {self.unit.en}. If so, write {meant}.",
            f"Parece estar en {self.unit.es}. Si es así, escriba {meant}.",
        )


# The bounds lie beyond the largest plant (22,500 MW), AC line and voltage (1,150 kV) ever built.
_KILOWATTS = _Slip(same("kW"), 1000, most=25_000, usual=5_000)
_BY_UNIT = {
    c.MEGAWATTS: _KILOWATTS,
    c.MEGAWATT_HOURS: _Slip(same("kWh"), 1000, most=5e7),
    c.KV.unit: _Slip(Text("volts", "voltios"), 1000, most=1_200),
    LINES["length_km"].unit: _Slip(Text("metres", "metros"), 1000, most=2_500, usual=1_000),
    c.PER_KW_YEAR: _Slip(Text("B/./MW-year", "B/./MW-año"), 1000, most=2_000),
}
_PERCENT = Text("per cent", "porcentaje")
_SHARE, _RATE = _Slip(_PERCENT, 100, most=1.5), _Slip(_PERCENT, 100, most=0.5)
_REACTANCE = _Slip(Text("per cent, not per unit", "porcentaje, no en por unidad"), 100, most=1)
# Overhead lines have about 0.4 Ω/km.
_MOST_OHMS_PER_KM = 10
# Panama's transmission revenue is over 10 B/. for each kW of generation and demand.
_LEAST_REVENUE_PER_KW = 0.1
_THOUSANDFOLD = 300
_NO_LIMIT = re.compile(r"99+0*")
"""The rating that planning files give to a branch without one."""


def _slip(column: Column) -> _Slip | None:
    if column.kind is Kind.FRACTION:
        return _RATE if column.name.endswith("_rate") else _SHARE
    return _BY_UNIT.get(column.unit) if column.kind.is_numeric else None


def _finding(place: Place, message: Text, count: int = 1) -> Problem:
    others = Text(f" Values like it: {count - 1:,} more.", f" Valores similares: {count - 1:,} más.")
    return place.warning("unit_slip", message + (others if count > 1 else NOTHING))


def _first_of(table: Table, name: str, suspects: BoolArray, slip: _Slip) -> Iterator[Problem]:
    """One finding for a column, since a slip usually runs down all of it."""
    for index in np.flatnonzero(suspects)[:1]:
        row = table.row(index)
        yield _finding(row.place(name), slip.question(row.number(name)), int(suspects.sum()))


def _figures(table: Table, column: Column) -> FloatArray:
    values = table.numbers(column.name)
    if column is not LINES["rating_mw"]:
        return values
    bears_cost = table.equals("asset_class", INITIAL) | table.equals("asset_class", REINFORCEMENT)
    is_limit = np.array([not _NO_LIMIT.fullmatch(cell_text(cell)) for cell in table.columns[column.name]])
    return np.where(bears_cost & is_limit, values, np.nan)


@check()
def _columns_are_in_their_units(period: Period) -> Iterator[Problem]:
    for table in period.study.tables.values():
        for column in table.spec.columns:
            if slip := _slip(column):
                yield from _first_of(table, column.name, slip.suspects(_figures(table, column)), slip)


@check()
def _settings_are_in_their_units(period: Period) -> Iterator[Problem]:
    settings = period.study.settings
    for setting in registry.settings_in_use(period.study.calculations).values():
        if (slip := _slip(setting)) and setting in settings and slip.suspects(np.array([settings.number(setting)]))[0]:
            yield _finding(settings.place(setting), same(f"{setting.name}: ") + slip.question(settings.number(setting)))


@check()
def _dispatch_is_in_megawatts(period: Period) -> Iterator[Problem]:
    table = period.study[SCENARIOS]
    if table.matrix is None:
        return
    suspects = _KILOWATTS.suspects(table.matrix.values.max(axis=0, initial=0.0))
    for column in np.flatnonzero(suspects)[:1]:
        row = int(table.matrix.values[:, column].argmax())
        value = float(table.matrix.values[row, column])
        place = Place(SCENARIOS.name, table.row_numbers[row], table.matrix.names[column], cell_text(value))
        yield _finding(place, _KILOWATTS.question(value), int(suspects.sum()))


@check("settings.base_mva")
def _reactances_are_per_unit(period: Period) -> Iterator[Problem]:
    """A lone large reactance may be a small transformer's, so it must also be too large for the line's length."""
    lines = period.study[LINES]
    if not len(lines):
        return
    per_mva = np.nan_to_num(np.abs(lines.numbers("x_pu"))) / period.study.settings.number(options.BASE_MVA)
    large, kv, length_km = per_mva * 100 > _REACTANCE.most, lines.numbers("kv"), lines.numbers("length_km")
    beyond_length = (
        (per_mva * kv**2 > _MOST_OHMS_PER_KM * length_km) & (length_km > 0) & (kv < _BY_UNIT[c.KV.unit].most)
    )
    yield from _first_of(lines, "x_pu", large if large.mean() > 0.5 else large & beyond_length, _REACTANCE)


def _against_other_years(table: Table, name: str) -> tuple[FloatArray, FloatArray]:
    """For each row, the least and the greatest positive figure that its key has in any year."""
    keys, figures = [key[1:] for key in table.keys()], dict[tuple[Cell, ...], list[float]]()  # noqa: SIM118
    for key, value in zip(keys, table.numbers(name).tolist(), strict=True):
        if value > 0:
            figures.setdefault(key, []).append(value)
    bounds = {key: (min(values), max(values)) for key, values in figures.items()}
    least, greatest = np.array([bounds.get(key, (np.nan, np.nan)) for key in keys]).reshape(-1, 2).T
    return least, greatest


@check("quantities")
def _quantities_keep_their_scale(period: Period) -> Iterator[Problem]:
    """A small plant's kW would pass for a large plant's MW, but not beside its own other years."""
    table = period.study[QUANTITIES]
    mw, (least, _) = table.numbers("mw"), _against_other_years(table, "mw")
    yield from _first_of(table, "mw", (mw > _THOUSANDFOLD * least) & ~_KILOWATTS.suspects(mw), _KILOWATTS)


@check("revenue", "quantities")
def _revenue_is_in_balboas(period: Period) -> Iterator[Problem]:
    revenue, quantities = period.study[REVENUE], period.study[QUANTITIES]
    amounts, years, mw = revenue.numbers("amount"), revenue.numbers("year"), quantities.numbers("mw")
    suspects = amounts * _THOUSANDFOLD < _against_other_years(revenue, "amount")[1]
    # Quantities in kW would make any revenue look small.
    if not _KILOWATTS.suspects(mw).any():
        for year in np.unique(years):
            kw = 1000 * mw[quantities.numbers("year") == year].sum()
            suspects |= (years == year) & (amounts[years == year].sum() < _LEAST_REVENUE_PER_KW * kw)
    suspects &= amounts > 0
    for index in np.flatnonzero(suspects)[:1]:
        message = Text(
            "It looks like thousands or millions of balboas. Write amounts in full, in balboas.",
            "Parece estar en miles o millones de balboas. Escriba los montos completos, en balboas.",
        )
        yield _finding(revenue.row(index).place("amount"), message, int(suspects.sum()))


UNIT_CHECKS = (
    _columns_are_in_their_units,
    _settings_are_in_their_units,
    _dispatch_is_in_megawatts,
    _reactances_are_per_unit,
    _quantities_keep_their_scale,
    _revenue_is_in_balboas,
)
