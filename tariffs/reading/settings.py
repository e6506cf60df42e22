"""Reads each row of `settings` by its own declared type, and rewrites it in its plain form."""

import re
from collections.abc import Iterator
from dataclasses import replace

from tariffs.engine import registry
from tariffs.engine.study import Study
from tariffs.problems import Place, Problem
from tariffs.reading import names
from tariffs.reading.cells import Field, read_field
from tariffs.reading.forms import Forms
from tariffs.reading.layout import Layout
from tariffs.reading.sheet import raw_text
from tariffs.tables import options
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table, cell_text
from tariffs.text import Text, fold, nearest, same

_FORM_SETTINGS = (options.DECIMAL_MARK, options.DATE_ORDER)
_JOINING_WORDS = ("y", "e", "and", "")
_MOST_WORDS_IN_A_TITLE = 16


def setting_fields(layout: Layout) -> dict[int, Field]:
    """The value on each row that names a known setting, as a column of one cell."""
    if not layout.declared.keys() >= set(SETTINGS.names):
        return {}
    vocabulary, fields = names.Vocabulary(registry.settings().values()), {}
    keys, values = (layout.cells(layout.declared[name].position) for name in SETTINGS.names)
    for number, key, value in zip(layout.numbers, keys, values, strict=True):
        if match := vocabulary.find(raw_text(key)):
            place = Place(SETTINGS.name, number, "value", raw_text(value), match[0].name)
            fields[number] = Field(match[0], place, match[1], [number], [value])
    return fields


def chosen_forms(fields: list[Field], base: Study | None) -> dict[str, str]:
    """`decimal_mark` and `date_order`, from the file or else from the study that it goes into."""
    chosen = {s.name: base.settings.text(s) for s in _FORM_SETTINGS if base and s in base.settings}
    for field in fields:
        if field.column in _FORM_SETTINGS and (value := read_field(field, Forms(), [])[0]):
            chosen[field.column.name] = str(value)
    return chosen


def read_settings(layout: Layout, fields: dict[int, Field], around: Forms, problems: list[Problem]) -> Table:
    """A known setting that is left blank is as if it were absent."""
    key_field, value_field = (layout.field(name, layout.declared[name]) for name in SETTINGS.names)
    keys, rows = read_field(key_field, around, problems), dict[int, tuple[Cell, Cell]]()
    for index, (number, key) in enumerate(zip(layout.numbers, keys, strict=True)):
        if field := fields.get(number):
            if field.heading.value:
                rows[number] = (field.column.name, _value(field, around, problems))
            continue
        alone = replace(value_field, rows=[number], cells=[value_field.cells[index]])
        rows[number] = (key, read_field(alone, around, problems)[0])
        if key:
            message = Text(
                "No setting has this name, so it is ignored.", "Ningún parámetro tiene este nombre; se ignora."
            )
            hint = names.hint(str(key), registry.settings().values())
            problems.append(key_field.place(index).warning("unknown_setting", message + hint))
    return replace(Table.of_rows(SETTINGS, rows.values()), row_numbers=list(rows))


def _value(field: Field, around: Forms, problems: list[Problem]) -> Cell:
    found: list[Problem] = []
    (value,) = read_field(field, around, found)
    problems += [replace(problem, message=same(f"{field.column.name}: ") + problem.message) for problem in found]
    if value and field.column is options.CALCULATIONS:
        value = " ".join(dict.fromkeys(_calculations(str(value), field.heading, problems)))
    return cell_text(value) or None


def _calculations(text: str, place: Place, problems: list[Problem]) -> Iterator[str]:
    """A title has spaces of its own, so the longest run of words that names a calculation is taken first."""
    methods = registry.methods()
    by_fold = {fold(n): m.name for m in methods.values() for n in (m.title.es, m.title.en, *m.aliases, m.name)}
    words = re.findall(r"[^\s,;+|]+", text)
    while words:
        lengths = range(min(len(words), _MOST_WORDS_IN_A_TITLE), 0, -1)
        length = next((n for n in lengths if fold("".join(words[:n])) in by_fold), 0)
        if length:
            yield by_fold[fold("".join(words[:length]))]
        elif fold(words[0]) not in _JOINING_WORDS:
            word, known = words[0], ", ".join(methods)
            message = Text(f"{word} is not a calculation ({known}).", f"{word} no es un cálculo ({known}).")
            problems.append(place.error("unknown_calculation", message + nearest(word, methods)))
        words = words[length or 1 :]
