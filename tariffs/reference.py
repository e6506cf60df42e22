"""The manual's page of tables, from their declarations: `python -m tariffs.reference > docs/tables.md`."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence

import django

from tariffs import limits
from tariffs.engine import registry
from tariffs.tables.spec import Column, Kind, TableSpec
from tariffs.tables.table import cell_text

_INTRODUCTION = """# Tables

<!-- Generated from the declarations by `python -m tariffs.reference > docs/tables.md`. Do not edit. -->

A study is a set of named [input tables](#input-tables), one of which holds its [settings](#settings). A run returns
[result tables](#result-tables). Studies beyond the [limits](#limits) are refused.

Money is in balboas (B/.). Shares are fractions: 0.7, not 70. Identifiers are text, so `007` is not `7`. `year` is the
tariff year, counted from 1. A table with no rows is the same as no table. Results are not rounded.
"""

_KINDS = {Kind.DATE: "date (2011-07-15)", Kind.MONTH: "month (2011-07)", Kind.HOUR: "hour (2011-07-15T13:00)"}


def page() -> str:
    sections = (_calculations(), _inputs(), _settings(), _results(), _limits())
    return "\n\n".join([_INTRODUCTION.strip(), *(block for section in sections for block in section)]) + "\n"


def _calculations() -> Iterator[str]:
    yield "## Calculations"
    rows = (
        (
            f"[`{method.name}`](methods/{method.name}.md)",
            _codes(method.implies),
            *(_links(specs) for specs in (method.needs, method.may_use, method.results)),
        )
        for method in registry.methods().values()
    )
    yield _grid(("Calculation", "Also runs", "Needs", "May use", "Returns"), rows)


def _inputs() -> Iterator[str]:
    yield "## Input tables"
    for spec in registry.input_tables().values():
        yield from _heading(spec)
        rows = [_input_row(column, f"`{column.name}`") for column in spec.columns]
        if spec.matrix:
            rows.append(_input_row(spec.matrix, f"one for each of `{spec.matrix.refers}`"))
        yield _grid(("Column", "Meaning", "Spanish", "Values", "If blank"), rows)


def _settings() -> Iterator[str]:
    yield "## Settings"
    yield "Each is a row of the table `settings`. One that no chosen calculation reads is a finding."
    rows = (
        (
            *_input_row(setting, f"`{name}`"),
            _codes(m.name for m in registry.methods().values() if setting in m.settings),
        )
        for name, setting in registry.settings().items()
    )
    yield _grid(("Key", "Meaning", "Spanish", "Values", "If absent", "Only for"), rows)


def _results() -> Iterator[str]:
    yield "## Result tables"
    for spec in registry.result_tables().values():
        yield from _heading(spec)
        rows = ((f"`{column.name}`", column.label.en, column.label.es, _type(column)) for column in spec.columns)
        yield _grid(("Column", "Meaning", "Spanish", "Values"), rows)


def _limits() -> Iterator[str]:
    yield "## Limits"
    rows = ((f"{limit.default:,} {limit.unit.en}", f"`{limit.variable}`") for limit in limits.ALL)
    yield _grid(("At most", "Environment variable that changes it"), rows)


def _heading(spec: TableSpec) -> Iterator[str]:
    yield f"### `{spec.name}`"
    yield f"{spec.label.en} (*{spec.label.es}*). {spec.note.en}" + (f" Key: {_codes(spec.key)}." if spec.key else "")


def _input_row(column: Column, name: str) -> tuple[str, ...]:
    meaning = column.label.en + (f". {column.note.en}" if column.note else "")
    default = "optional" if column.default is None else f"`{cell_text(column.default)}`"
    values = ", ".join([_type(column), *_rules(column)])
    return name, meaning, column.label.es, values, "required" if column.required else default


def _type(column: Column) -> str:
    kind = _codes(choice.value for choice in column.choices) or _KINDS.get(column.kind, column.kind.value)
    return kind + (f" ({column.unit.en})" if column.unit else "")


def _rules(column: Column) -> Iterator[str]:
    if column.minimum is not None:
        yield f"≥ {column.minimum:g}"
    if column.maximum is not None:
        yield f"≤ {column.maximum:g}"
    if column.in_period:
        yield "≤ `years`"
    if column.nonzero:
        yield "not 0"
    if column.refers and column.kind is Kind.TEXT:
        yield f"in `{column.refers}`"


def _codes(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _links(specs: Iterable[TableSpec]) -> str:
    return ", ".join(f"[`{spec.name}`](#{spec.name})" for spec in specs)


def _grid(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines)


if __name__ == "__main__":
    # Apps above this one register their tables as they load.
    os.environ["DJANGO_SETTINGS_MODULE"] = "tariffs.settings.offline"
    django.setup()
    sys.stdout.buffer.write(page().encode())
