"""Settles the decimal mark and the order of dates: by the column, its file, the setting, then the other files."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from tariffs.reading import dates, numbers
from tariffs.reading.sheet import RawCell, raw_text
from tariffs.tables.options import DATE_ORDER, DECIMAL_MARK
from tariffs.tables.spec import Column, Kind

_CALENDAR_KINDS = (Kind.DATE, Kind.MONTH, Kind.HOUR)


def setting_for(column: Column) -> Column | None:
    return DECIMAL_MARK if column.kind.is_numeric else DATE_ORDER if column.kind in _CALENDAR_KINDS else None


def readings(column: Column, text: str) -> Mapping[str, Decimal | datetime]:
    return numbers.readings(text) if column.kind.is_numeric else dates.readings(text, column.kind)


def shown_by(column: Column, cells: Iterable[RawCell]) -> frozenset[str]:
    """The forms that some cell can only be read in. A workbook's own numbers and dates show none."""
    if setting_for(column) is None:
        return frozenset()
    found = (readings(column, raw_text(cell)) for cell in set(cells) if isinstance(cell, str))
    return frozenset(form for by_form in found if len(by_form) == 1 for form in by_form)


@dataclass(frozen=True)
class Verdict:
    form: str | None
    is_assumed: bool = False
    """Whether it rests on so little that the user should be told."""


@dataclass(frozen=True)
class Forms:
    """What is known around one column."""

    in_file: frozenset[str] = frozenset()
    in_study: frozenset[str] = frozenset()
    """Only from files with the same delimiter: one saved on another computer says nothing of this one."""
    settings: Mapping[str, str] = field(default_factory=dict)
    is_plain: bool = False
    """Whether the file is of a kind that Pliego writes, where 1.234 has a decimal point."""

    def settle(self, setting: Column, in_column: frozenset[str], text: str) -> Verdict:
        choices, chosen = {choice.value for choice in setting.choices}, self.settings.get(setting.name)
        if shown := (in_column & choices or self.in_file & choices):
            if len(shown) > 1:
                return Verdict(chosen)
            return Verdict(min(shown), chosen is not None and chosen not in shown)
        if self.is_plain and setting is DECIMAL_MARK and text.lstrip("-").replace(".", "").isdigit():
            return Verdict(numbers.POINT, chosen == numbers.COMMA or numbers.COMMA in self.in_study)
        elsewhere = self.in_study & choices
        return Verdict(min(elsewhere), True) if len(elsewhere) == 1 and not chosen else Verdict(chosen)
