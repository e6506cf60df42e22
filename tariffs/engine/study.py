"""A study as the engine sees it: named tables, and the settings read from one of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from tariffs.problems import Place
from tariffs.tables import options
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import Column, TableSpec
from tariffs.tables.table import Table, cell_text


class Settings:
    """Typed access to the `settings` table, whose values the reader has put in their plain form."""

    def __init__(self, table: Table) -> None:
        self._rows = {row.text("key"): row for row in table if row["value"] is not None}

    def __contains__(self, setting: Column) -> bool:
        return setting.name in self._rows

    def text(self, setting: Column) -> str:
        return self._rows[setting.name].text("value") if setting in self else cell_text(setting.default)

    def integer(self, setting: Column) -> int:
        return int(self.text(setting))

    def number(self, setting: Column) -> float:
        return float(self.text(setting))

    def decimal(self, setting: Column) -> Decimal:
        return Decimal(self.text(setting))

    def day(self, setting: Column) -> date:
        return date.fromisoformat(self.text(setting))

    def place(self, setting: Column) -> Place:
        if setting not in self:
            return Place(SETTINGS.name, None, "key", setting.name, setting.name)
        return replace(self._rows[setting.name].place("value"), setting=setting.name)


@dataclass(frozen=True, eq=False)
class Study:
    """A table with no rows is the same as no table."""

    tables: Mapping[str, Table]

    @classmethod
    def of(cls, tables: Iterable[Table]) -> "Study":
        """Of two tables with one name, the later counts."""
        by_name = {table.spec.name: table for table in tables}
        return cls({name: table for name, table in by_name.items() if len(table)})

    def with_tables(self, *tables: Table) -> "Study":
        return Study.of([*self.tables.values(), *tables])

    def __contains__(self, spec: TableSpec) -> bool:
        return spec.name in self.tables

    def __getitem__(self, spec: TableSpec) -> Table:
        return self.tables[spec.name] if spec in self else Table.of_rows(spec, [])

    @cached_property
    def settings(self) -> Settings:
        return Settings(self[SETTINGS])

    @property
    def years(self) -> range:
        return range(1, self.settings.integer(options.YEARS) + 1)

    @property
    def calculations(self) -> list[str]:
        return self.settings.text(options.CALCULATIONS).split()

    @property
    def is_illustrative(self) -> bool:
        return self.settings.text(options.ILLUSTRATIVE) == "yes"
