"""What files may call a table, a column or a setting: its name, a label or an alias, in any case or accents."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from tariffs.engine import registry
from tariffs.tables.spec import Column, TableSpec
from tariffs.text import Text, fold, nearest

_LONGEST_SHEET_NAME = 31
_LONGEST_HEADING = 400
_UNIT = re.compile(r"(.*)(?:\(([^()]*)\)|\[([^\[\]]*)\]|(%))\s*\*?", re.DOTALL)
_FILE_DECORATION = re.compile(r"^\d+[\s._-]+|^.* - |\s*\(\d+\)$")
"""01_barras, Estudio - barras and barras (1)."""


def _spellings(declared: Column | TableSpec) -> tuple[str, ...]:
    return (declared.name, declared.label.es, declared.label.en, *declared.aliases)


def table_named(name: str) -> TableSpec | None:
    specs = registry.input_tables().values()
    known = {fold(word[:cut]): s for cut in (_LONGEST_SHEET_NAME, None) for s in specs for word in _spellings(s)}
    known |= {fold(spec.name): spec for spec in specs}
    return known.get(fold(name)) or known.get(fold(_FILE_DECORATION.sub("", name[:_LONGEST_HEADING])))


def without_unit(heading: str) -> tuple[str, str]:
    """`Potencia (MW)` as its label and its unit."""
    match = _UNIT.fullmatch(heading) if len(heading) < _LONGEST_HEADING else None
    return (match[1].strip(), (match[2] or match[3] or match[4] or "").strip()) if match else (heading, "")


@lru_cache(maxsize=256)
def _by_fold(columns: tuple[Column, ...]) -> dict[str, Column]:
    """Where two columns answer to one word, a name beats a label, and a label an alias."""
    known = {fold(word + unit): c for c in columns for word in _spellings(c) for unit in (c.unit.en, c.unit.es)}
    known |= {fold(word): c for c in columns for word in c.aliases}
    known |= {fold(word): c for c in columns for word in (c.label.en, c.label.es)}
    return known | {fold(column.name): column for column in columns}


class Vocabulary:
    def __init__(self, columns: Iterable[Column]) -> None:
        self._known = _by_fold(tuple(columns))

    def find(self, heading: str) -> tuple[Column, str] | None:
        """The column, and the unit that the heading gives it."""
        if len(heading) > _LONGEST_HEADING:
            return None
        label, unit = without_unit(heading)
        if column := self._known.get(fold(label)):
            is_part_of_label = fold(unit) and fold(heading) in map(fold, _spellings(column))
            return column, "" if is_part_of_label and "%" not in unit else unit
        column = None if "%" in heading else self._known.get(fold(heading))
        return (column, "") if column else None


def hint(name: str, declared: Iterable[Column | TableSpec]) -> Text:
    return nearest(without_unit(name)[0], [word for one in declared for word in reversed(_spellings(one)[:2])])


def _loose(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold().replace("_", " "))
    return "".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


class Identifiers:
    """The names that a wide table's columns may have. Punctuation counts: G1.1 is not G11."""

    def __init__(self, names: Iterable[str]) -> None:
        self.exact = frozenset(names)
        self._loose: dict[str, str | None] = {}
        for name in self.exact:
            self._loose[_loose(name)] = None if _loose(name) in self._loose else name

    def find(self, heading: str) -> str | None:
        return heading if heading in self.exact else self._loose.get(_loose(heading))
