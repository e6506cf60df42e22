"""Every explainer that this installation has, and the one way to ask for an explanation."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib import import_module
from importlib.util import find_spec

from tariffs.engine import registry
from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.origins import Figure
from tariffs.explaining.workings import NoSuchFigureError, Workings, figure
from tariffs.tables.table import Row, cell_text

_SHARED = ("tariffs.explaining.line_costs", "tariffs.explaining.payments")
"""Explainers of what no one method owns."""


@dataclass(frozen=True, eq=False)
class Explained:
    figure: Figure
    row: Row
    value: Decimal
    """The run's own."""
    explanation: Explanation

    @property
    def agrees(self) -> bool:
        return self.explanation.gives(self.value)


@cache
def explainers() -> dict[str, Explainer]:
    """By the name of their table."""
    packages = [import_module(f"tariffs.methods.{name.replace('-', '_')}") for name in registry.methods()]
    names = [f"{package.__name__}.explanation" for package in packages if hasattr(package, "__path__")]
    modules = [import_module(name) for name in (*_SHARED, *names) if find_spec(name)]
    return {explainer.table.name: explainer for module in modules for explainer in module.EXPLAINERS}


def is_explained(table: str, column: str) -> bool:
    return table in explainers() and column in explainers()[table].columns


def explain(workings: Workings, asked: Figure) -> Explained:
    """Raises `NoSuchFigureError`."""
    if not is_explained(asked.table, asked.column):
        raise NoSuchFigureError(asked)
    explainer = explainers()[asked.table]
    row = _row(workings, explainer, asked.key)
    if row[asked.column] is None:
        raise NoSuchFigureError(asked)
    return Explained(asked, row, figure("", row, asked.column).value, explainer.columns[asked.column](workings, row))


def _row(workings: Workings, explainer: Explainer, key: tuple[str, ...]) -> Row:
    spec = explainer.table
    if explainer.work_out is None:
        return workings.row(spec, *key)
    rows = explainer.work_out(workings, dict(zip(spec.key, key, strict=True)))
    keys = [tuple(map(cell_text, each)) for each in rows.keys()]  # noqa: SIM118 (a Table is no dict)
    if key not in keys:
        raise NoSuchFigureError(spec.name, key)
    return rows.row(keys.index(key))
