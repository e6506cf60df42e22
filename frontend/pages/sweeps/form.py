"""The form that starts a sweep: what can be varied, and in which rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.http import QueryDict
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from frontend.pages.sweeps.curves import target_name
from frontend.wording import say
from tariffs.engine import registry
from tariffs.engine.study import Study
from tariffs.models import StoredStudy
from tariffs.models.sweeps import Sweep
from tariffs.problems import Problem
from tariffs.store.studies import load_study, load_table, row_counts
from tariffs.sweeping.targets import Target, filters, targets
from tariffs.tables.columns import YEAR
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import Column
from tariffs.tables.table import cell_text

MOST_LISTED = 1000
"""A longer table is not read for the form, and its names are typed."""
_WHERE = "where."


@dataclass(frozen=True)
class Filter:
    name: str
    label: str
    picked: str
    options: Sequence[tuple[str, str]]
    """Empty if it is typed."""
    example: str


def asked_target(given: QueryDict) -> Target:
    table, _dot, column = given.get("target", "").partition(".")
    typed = {name: str(value).strip() for name, value in given.items() if name.startswith(_WHERE)}
    where = {name.removeprefix(_WHERE): value for name, value in typed.items() if value}
    return Target(table, column, where, given.get("mode") == "factor")


def refilled(sweep: Sweep) -> str:
    """The query that opens the form as this sweep left it."""
    target, values = sweep.target, [cell_text(variant.value) for variant in sweep.variants.all()]
    asked = {"target": target.code, "mode": "factor" if target.by_factor else "value"}
    asked |= {"start": values[0], "stop": values[-1], "steps": str(len(values))}
    return urlencode(asked | {_WHERE + name: value for name, value in target.where.items()})


def choices(stored: StoredStudy, code: str, given: QueryDict) -> dict[str, Any]:
    counts = row_counts(stored)
    study = _outline(stored, list(counts))
    known = {target.code: target for target in targets(study)}
    if not known:
        return {}
    target = known.get(code) or next(iter(known.values()))
    is_whole = counts.get(target.table, 0) <= MOST_LISTED
    if is_whole:
        study = study.with_tables(load_study(stored, [target.spec], matrices=False)[target.spec])
    rows = []
    for name, values in filters(study, target).items():
        column = target.column_named(name)
        every = values if is_whole or column is target.spec.matrix else _declared(column, stored)
        options = [(value, _words(value, column)) for value in every] if len(every) <= MOST_LISTED else []
        rows.append(Filter(_WHERE + name, say(column.label), given.get(_WHERE + name, ""), options, values[0]))
    return {"targets": {each: target_name(known[each]) for each in known}, "target": target.code, "filters": rows}


def labelled(problems: Sequence[Problem]) -> Iterator[tuple[str, Problem]]:
    """Each with the label of its field, which is empty if the fault lies in the study."""
    fields = {"start": _("First value"), "stop": _("Last value"), "steps": _("Variants")}
    for problem in problems:
        yield "" if problem.place.table else fields.get(problem.place.column or "", ""), problem


def _outline(stored: StoredStudy, names: Sequence[str]) -> Study:
    """The settings and one row of each other table, so that a large study's form opens quickly."""
    specs = registry.input_tables()
    return Study.of(load_table(stored, specs[name], 0, None if name == SETTINGS.name else 1) for name in names)


def _declared(column: Column, stored: StoredStudy) -> list[str]:
    """The values that are known without reading its table."""
    if column.name == YEAR.name:
        return [str(year) for year in range(1, (stored.years or 0) + 1)]
    return [choice.value for choice in column.choices]


def _words(value: str, column: Column) -> str:
    return say(column.choice_label(value)) if column.choices else value
