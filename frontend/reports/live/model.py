"""A workbook before it is written: its sheets, the settings that they use, and what is compared with the engine."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from frontend.reports.live.sheet import Role, Sheet
from tariffs.engine.study import Study
from tariffs.engine.year import Period
from tariffs.tables.spec import Cell, Column, TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text


@dataclass(frozen=True)
class Figure:
    """A formula's cell, and what the engine has for it."""

    sheet: Sheet
    row: int
    key: tuple[Cell, ...]
    column: Column
    expected: float


@dataclass(frozen=True)
class Comparison:
    sheet: Sheet
    table: Table
    columns: tuple[str, ...]
    key: tuple[str, ...]

    def figures(self, table: Table) -> Iterator[Figure]:
        """For a table like `self.table`. A row that it lacks must be 0, as is a point's that does not pay."""
        rows = {key: i for i, key in enumerate(zip(*(table.filled(name) for name in self.key), strict=True))}
        own = self.sheet.keys(*self.key)
        if missing := rows.keys() - set(own):
            raise ValueError(f"{self.sheet.name} lacks rows of {table.spec.name}: {list(missing)[:5]}")
        for index, key in enumerate(own):
            for name in self.columns:
                row = table.row(rows[key]) if key in rows else None
                if row is None or row[name] is not None:
                    yield Figure(self.sheet, index, key, self.sheet[name].column, row.number(name) if row else 0.0)


@dataclass(frozen=True)
class Payment:
    """A column that adds up to a concept of the agents' payments. Its sheet has the labels `year` and `agent`."""

    concept: str
    sheet: str
    column: str
    agent: str = "agent"
    """The label that says who pays it."""


@dataclass(eq=False)
class Model:
    period: Period
    results: Mapping[str, Table]
    supplied: Collection[TableSpec] = ()
    """The input tables that the study lacks and a method works out."""
    sheets: dict[str, Sheet] = field(default_factory=dict)
    comparisons: list[Comparison] = field(default_factory=list)
    payments: list[Payment] = field(default_factory=list)
    alerts: list[tuple[str, Text]] = field(default_factory=list)
    """Conditions on whole columns, each with what the cover says while it holds: a change that needs a new run."""

    @property
    def study(self) -> Study:
        """With the tables that a method supplies."""
        return self.period.study

    def __contains__(self, name: str) -> bool:
        return name in self.sheets

    def __getitem__(self, name: str) -> Sheet:
        return self.sheets[name]

    def in_order(self) -> list[Sheet]:
        """Those with inputs first."""
        return sorted(self.sheets.values(), key=lambda sheet: all(f.role is not Role.INPUT for f in sheet.fields))

    def add(self, sheet: Sheet) -> Sheet:
        """Formulas may name sheets that are added later."""
        if sheet.name in self:
            raise ValueError(f"There is already a sheet {sheet.name}")
        self.sheets[sheet.name] = sheet
        return sheet

    def compare(self, sheet: Sheet, table: Table, *columns: str, key: Sequence[str] = ()) -> None:
        """Rows are paired by the table's key. By default, every formula named like a numeric column is compared."""
        names = columns or tuple(
            c.name
            for c in table.spec.columns
            if c.kind.is_numeric and c.name in sheet and sheet[c.name].role is Role.FORMULA
        )
        if not (key or table.spec.key):
            raise ValueError(f"{table.spec.name} has no key to pair its rows by")
        self.comparisons.append(Comparison(sheet, table, names, tuple(key or table.spec.key)))

    def pays(self, concept: str, sheet: str, column: str, agent: str = "agent") -> None:
        """`concept` is the code of one in the method's `SCHEDULE`."""
        self.payments.append(Payment(concept, sheet, column, agent))
