"""The charges that a change to a study moves, made ready to show."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from frontend.grids import Heading, cell_of, heading_of
from frontend.wording import say
from tariffs.comparing.charges import ChargeEffect
from tariffs.tables import display
from tariffs.tables.spec import Cell, TableSpec

_MOST_MOVES = 1000
_FEW_MOVES = 8
_HALF_BAR = 50
_BLANK = "—"
_BALBOAS = "B/."


@dataclass(frozen=True)
class Move:
    """One charge that differs. Its bar starts at `bar_x`, in a picture 100 wide whose middle is zero."""

    keys: Sequence[str]
    name: str
    before: str
    after: str
    difference: str
    relative: str
    bar_x: int
    bar_width: int


@dataclass(frozen=True)
class Moves:
    """Of one result table."""

    spec: TableSpec
    unit: str
    headings: Sequence[Heading]
    listed: Sequence[Move]
    count: int
    total: int
    largest: Sequence[Move]
    """The first few, by size."""

    @property
    def is_short(self) -> bool:
        return self.count <= _FEW_MOVES

    @property
    def largest_in_words(self) -> str:
        """Balboas go before a figure, and any other unit after it."""
        move = self.largest[0]
        figures = f"{move.before} → {move.after}"
        with_unit = f"{self.unit} {figures}" if self.unit == _BALBOAS else f"{figures} {self.unit}".strip()
        return f"{with_unit} ({move.name})"


def moves(charges: Sequence[ChargeEffect]) -> list[Moves]:
    return [_moves(list(group)) for _figure, group in groupby(charges, lambda c: (c.table, c.column))]


def moved_years(charges: Iterable[ChargeEffect]) -> list[Cell]:
    keys = (dict(zip(charge.spec.key, charge.key, strict=False)) for charge in charges if charge.differs)
    return sorted({key["year"] for key in keys if "year" in key}, key=lambda year: int(str(year)))


def _moves(charges: Sequence[ChargeEffect]) -> Moves:
    spec, moved = charges[0].spec, [charge for charge in charges if charge.differs]
    largest = sorted(moved, key=_size, reverse=True)[:_FEW_MOVES]
    scale = _size(largest[0]) if largest else Decimal(0)
    return Moves(
        spec,
        say(charges[0].declared.unit),
        [heading_of(spec[name]) for name in spec.key],
        [_move(charge, scale) for charge in moved[:_MOST_MOVES]],
        len(moved),
        len(charges),
        [_move(charge, scale) for charge in largest],
    )


def _size(charge: ChargeEffect) -> Decimal:
    return abs(_shift(charge))


def _shift(charge: ChargeEffect) -> Decimal:
    """A charge that appears or vanishes moves by all of itself."""
    return (charge.after or Decimal(0)) - (charge.before or Decimal(0))


def _move(charge: ChargeEffect, scale: Decimal) -> Move:
    shift, column = _shift(charge), charge.declared
    sign = "+" if shift > 0 else ""
    width = max(1, round(abs(shift) / scale * _HALF_BAR)) if shift else 0
    columns = [charge.spec[name] for name in charge.spec.key]
    keys = [cell_of(value, key).text for key, value in zip(columns, charge.key, strict=False)]
    return Move(
        keys,
        ", ".join(k if c.choices else f"{say(c.label)} {k}" for c, k in zip(columns, keys, strict=True)),
        cell_of(charge.before, column).text or _BLANK,
        cell_of(charge.after, column).text or _BLANK,
        sign + cell_of(shift, column).text,
        sign + display.percent(shift / charge.before, 1) if charge.before and charge.before > 0 else _BLANK,
        _HALF_BAR if shift > 0 else _HALF_BAR - width,
        width,
    )
