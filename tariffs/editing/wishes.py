"""What a person asks of a table, read by the one reader and turned into changes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from tariffs.comparing.tables import Fate
from tariffs.editing.changes import Key, RowChange, Version, declared, key_of
from tariffs.engine import registry
from tariffs.engine.study import Study
from tariffs.problems import Place, Problem
from tariffs.reading import names, read_json
from tariffs.reading.cells import Field, read_field
from tariffs.reading.forms import Forms
from tariffs.reading.settings import chosen_forms
from tariffs.reading.sheet import RawCell, raw_text
from tariffs.tables import options
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import FIRST_ROW, Table, cell_text
from tariffs.text import Text

_AS_PAGES_WRITE = {options.DECIMAL_MARK.name: "point", options.DATE_ORDER.name: "dmy"}
_NO_ROW = Text("No row has this key, or it is named twice.", "Ninguna fila tiene esta clave, o se nombra dos veces.")
_NO_COLUMN = Text("The table has no such column.", "La tabla no tiene esa columna.")
_NO_SETTING = Text("No setting has this name.", "Ningún parámetro tiene este nombre.")


@dataclass(frozen=True)
class Wish:
    """With no key, a new row."""

    key: Key | None = None
    values: Mapping[str, RawCell] = field(default_factory=dict)
    delete: bool = False

    def outline(self, spec: TableSpec) -> RowChange:
        """The row and the cells that it is about, before any value is read."""
        fate = Fate.REMOVED if self.delete else Fate.CHANGED
        kept = {name: raw_text(raw) for name, raw in self.values.items()}
        return RowChange(spec.name, fate, key_of(spec, kept) if self.key is None else self.key, {}, kept)


def with_forms(study: Study) -> Study:
    """Where the study does not say, 1,234 and 03/04/2011 mean what they do on its pages."""
    forms = _AS_PAGES_WRITE | chosen_forms([], study)
    return study.with_tables(Table.of_rows(SETTINGS, forms.items()))


def changes_of(wishes: Sequence[Wish], version: Version, study: Study, problems: list[Problem]) -> list[RowChange]:
    """Without what would change nothing. Each fault goes to `problems`."""
    if version.spec is SETTINGS:
        return list(_of_settings(wishes, version, study, problems))
    located = _located(wishes, version, problems)
    changes, name = [], version.spec.name
    for (index, wish), values in zip(located.items(), _read(located, version.spec, study, problems), strict=True):
        if wish.key is None:
            filled = {column: text for column, text in values.items() if text}
            changes.append(RowChange(name, Fate.ADDED, key_of(version.spec, filled), {}, filled, index))
        elif wish.delete:
            changes.append(RowChange(name, Fate.REMOVED, wish.key, version.row(index), {}, index))
        elif new := {column: text for column, text in values.items() if text != version.text(index, column)}:
            old = {column: version.text(index, column) for column in new}
            changes.append(RowChange(name, Fate.CHANGED, wish.key, old, new, index))
    return changes


def _located(wishes: Sequence[Wish], version: Version, problems: list[Problem]) -> dict[int, Wish]:
    """By the index of its row. New rows go at the end, with a value for every column."""
    located, end = dict[int, Wish](), len(version.table)
    for wish in wishes:
        if wish.key is None:
            located[end] = replace(wish, values={**dict.fromkeys(version.spec.names), **wish.values})
            end += 1
        elif (index := version.find(wish.key, located)) is None:
            problems.append(Place(version.spec.name, value=", ".join(wish.key)).error("unknown_row", _NO_ROW))
        else:
            located[index] = wish
    return located


def _read(located: Mapping[int, Wish], spec: TableSpec, study: Study, problems: list[Problem]) -> list[dict[str, str]]:
    """A column at a time, so that one unmistakable value settles how the others are written."""
    columns: dict[str, dict[int, RawCell]] = defaultdict(dict)
    for index, wish in located.items():
        for name, raw in wish.values.items():
            columns[name][index] = raw
    forms = Forms(settings=chosen_forms([], with_forms(study)), is_plain=True)
    rows: dict[int, dict[str, str]] = {index: {} for index in located}
    for name, cells in columns.items():
        heading = Place(spec.name, None, name)
        if name not in spec and not spec.matrix:
            problems.append(heading.error("unknown_column", _NO_COLUMN + names.hint(name, spec.columns)))
            continue
        given = Field(declared(spec, name), heading, "", [FIRST_ROW + index for index in cells], list(cells.values()))
        for index, value in zip(cells, read_field(given, forms, problems), strict=True):
            rows[index][name] = cell_text(value if name in spec else value or None)
    return list(rows.values())


def _of_settings(
    wishes: Sequence[Wish], version: Version, study: Study, problems: list[Problem]
) -> Iterator[RowChange]:
    """A setting is there to be set whether or not it has a row, and a blank takes its row away."""
    by_name = {wish.key[0] if wish.key else raw_text(wish.values.get("key")): wish for wish in wishes}
    for count, (name, wish) in enumerate(by_name.items()):
        index = version.find((name,))
        place = Place(SETTINGS.name, None if index is None else FIRST_ROW + index, "value", name, name)
        if not wish.delete and wish.values.keys() - {"key"} != {"value"}:
            problems.append(place.error("required", Text("Give value, and no other column.", "Indique solo value.")))
            continue
        value = _setting(place, raw_text(wish.values.get("value")), study, problems)
        if index is None:
            if value:
                new = {"key": name, "value": value}
                yield RowChange(SETTINGS.name, Fate.ADDED, (name,), {}, new, len(version.table) + count)
        elif not value:
            yield RowChange(SETTINGS.name, Fate.REMOVED, (name,), version.row(index), {}, index)
        elif value != (old := version.text(index, "value")):
            yield RowChange(SETTINGS.name, Fate.CHANGED, (name,), {"value": old}, {"value": value}, index)


def _setting(place: Place, written: str, study: Study, problems: list[Problem]) -> str:
    name = str(place.setting)
    if not written:
        return ""
    if name not in registry.settings():
        problems.append(place.error("unknown_setting", _NO_SETTING + names.hint(name, registry.settings().values())))
        return ""
    read = read_json([{"key": name, "value": written}], SETTINGS, base=with_forms(study))
    problems += [replace(problem, place=replace(place, value=written)) for problem in read.problems]
    return "".join(read.study[SETTINGS].texts("value"))
