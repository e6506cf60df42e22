"""Sets the charges of two calculations side by side. Each method declares which of its figures those are."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from tariffs.comparing.tables import Key, row_keys
from tariffs.engine import registry
from tariffs.engine.method import Published
from tariffs.money import rounded
from tariffs.tables.spec import Column, Kind, TableSpec
from tariffs.tables.table import Table

_PERCENT_PLACES = 2


@dataclass(frozen=True)
class ChargeEffect:
    """Both figures are rounded as published. One is None where only the other calculation has that charge."""

    table: str
    key: Key
    column: str
    before: Decimal | None
    after: Decimal | None

    @property
    def spec(self) -> TableSpec:
        return registry.result_tables()[self.table]

    @property
    def declared(self) -> Column:
        return self.spec[self.column]

    @property
    def differs(self) -> bool:
        return self.before != self.after

    @property
    def difference(self) -> Decimal | None:
        return None if self.before is None or self.after is None else self.after - self.before


def published_figures(calculations: Iterable[str]) -> list[Published]:
    return [figure for method in registry.chosen_methods(calculations) for figure in method.published]


def compare_charges(
    figures: Iterable[Published], before: Mapping[str, Table], after: Mapping[str, Table]
) -> list[ChargeEffect]:
    """Every charge of either set of results, changed or not."""
    effects = []
    for figure in figures:
        old, new = _charges(figure, before), _charges(figure, after)
        effects += [ChargeEffect(figure.table.name, k, figure.column, old.get(k), new.get(k)) for k in new | old]
    return effects


def _charges(figure: Published, results: Mapping[str, Table]) -> dict[Key, Decimal]:
    table, column = results.get(figure.table.name), figure.table[figure.column]
    if table is None:
        return {}
    places = column.places + (_PERCENT_PLACES if column.kind is Kind.FRACTION else 0)
    rows = zip(row_keys(table), table.columns[column.name], strict=True)
    return {key: rounded(value, places) for key, value in rows if isinstance(value, int | float | Decimal)}
