"""Short ways to write the explanations that recur: a column's last step, a total of rows, a discount factor."""

from collections.abc import Iterable
from dataclasses import dataclass

from tariffs.explaining.explanation import Explanation
from tariffs.explaining.formulas import Formula, Step, Sum, Term
from tariffs.explaining.workings import Workings, cell, figure
from tariffs.tables import options
from tariffs.tables.display import year_label
from tariffs.tables.spec import Column, Kind
from tariffs.tables.table import Row
from tariffs.text import NOTHING, Text

_FACTOR = Column("factor", Kind.NUMBER, Text("Discount factor", "Factor de actualización"), places=6)
_MID_YEAR = Text("A year's money falls at its middle.", "El dinero de cada año cae a la mitad de este.")


@dataclass(frozen=True)
class Article:
    """A place in a legal text, and the steps that follow from it."""

    citation: Text

    def step(self, symbol: str, formula: Formula, column: Column, note: Text = NOTHING) -> Step:
        return Step(symbol, formula, column, self.citation, note)

    def explains(self, column: Column, symbol: str, formula: Formula, account: Text) -> Explanation:
        return Explanation(account, self.step(symbol, formula, column))

    def discount_factor(self, workings: Workings, year: int) -> Step:
        rate = workings.setting("r", options.DISCOUNT_RATE)
        formula = 1 / ((1 + rate / 2) * (1 + rate) ** (year - 1) if year > 1 else 1 + rate / 2)
        return self.step(f"FA{year}", formula, _FACTOR, _MID_YEAR)


def name_of(row: Row, *columns: str) -> Text:
    """A row as a term of a sum: "Year 2, Energy"."""
    parts = [_word(row, column) for column in columns if row[column] is not None]
    return Text(", ".join(part.en for part in parts), ", ".join(part.es for part in parts))


def sum_of_figures(symbol: str, rows: Iterable[Row], column: str, over: Column, *also: str) -> Sum:
    """Of a result's column. The terms are named by `over` and by the columns in `also`."""
    return Sum(over.label, [Term(name_of(row, over.name, *also), figure(symbol, row, column)) for row in rows])


def sum_of_cells(symbol: str, rows: Iterable[Row], column: str, over: Column, *also: str) -> Sum:
    """The same of the input."""
    return Sum(over.label, [Term(name_of(row, over.name, *also), cell(symbol, row, column)) for row in rows])


def _word(row: Row, name: str) -> Text:
    column = row.table.spec[name]
    if name == "year":
        return year_label(row.integer(name))
    return column.choice_label(row.text(name)) if column.choices else Text(row.text(name), row.text(name))
