"""What explanations are built from: one run's snapshot and results, and the operands that point into them."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Concatenate, ParamSpec, TypeVar, cast
from weakref import WeakKeyDictionary

from network.grid import FloatArray
from tariffs.engine.block import Block
from tariffs.engine.checking import prepared
from tariffs.engine.details import Argument, Detail, Source
from tariffs.engine.spans import one_scenario
from tariffs.engine.study import Study
from tariffs.engine.year import Period, TariffYear
from tariffs.explaining.formulas import Operand
from tariffs.explaining.origins import Figure, InputCell, Origin, Stated
from tariffs.tables.spec import Cell, Column, Kind, TableSpec
from tariffs.tables.table import Row, Table, cell_text
from tariffs.text import Text

_P = ParamSpec("_P")
_T = TypeVar("_T")

DEFAULT = Stated(Text("Default value", "Valor por omisión"))

_INDEXES = WeakKeyDictionary[Table, dict[tuple[str, ...], int]]()
"""A stored run's tables outlive the workings of one figure."""


class NoSuchFigureError(LookupError):
    """The run has no such row, or nothing explains that column."""


class Workings:
    """Everything is loaded on first use, and once."""

    def __init__(
        self,
        study: Callable[[], Study],
        result: Callable[[TableSpec], Table],
        period: Callable[[], Period] | None = None,
        source: Source | None = None,
    ) -> None:
        """Dispatch is large and seldom needed, so `study` may lack its values if a `source` reads them."""
        self._study, self._result, self._period, self._source = study, result, period, source or Source()
        self._kept: dict[Hashable, object] = {}

    @cached_property
    def study(self) -> Study:
        """As frozen: without the tables that a method supplies."""
        return self._study()

    @cached_property
    def period(self) -> Period:
        return self._period() if self._period else prepared(self.study)

    def detail(self, detail: Detail[FloatArray], year: TariffYear, *arguments: Argument) -> FloatArray:
        """Check the arguments first: a worker may be asked for it."""
        return self.once(Workings._detail, detail, year, *arguments)

    def scenario(self, year: TariffYear, index: int) -> Block:
        """With its dispatch."""
        return one_scenario(year, index, self._source.read)

    def once(self, work: Callable[Concatenate["Workings", _P], _T], *args: _P.args, **kwargs: _P.kwargs) -> _T:
        """`work(self, ...)`, remembered."""
        key = (work, args, tuple(kwargs.items()))
        if key not in self._kept:
            self._kept[key] = work(self, *args, **kwargs)
        return cast("_T", self._kept[key])

    def result(self, spec: TableSpec) -> Table:
        """Empty if the run has no such table."""
        return self.once(Workings._load, spec)

    def row(self, spec: TableSpec, *key: Cell) -> Row:
        """Of a stored result."""
        index = _index(self.result(spec)).get(tuple(map(cell_text, key)))
        if index is None:
            raise NoSuchFigureError(spec.name, key)
        return self.result(spec).row(index)

    def setting(self, symbol: str, setting: Column) -> Operand:
        settings = self.study.settings
        place = settings.place(setting)
        origin: Origin = DEFAULT if place.row is None else InputCell("settings", place.row, "value")
        return Operand(symbol, settings.decimal(setting), setting, origin)

    def _load(self, spec: TableSpec) -> Table:
        return self._result(spec)

    def _detail(self, detail: Detail[FloatArray], year: TariffYear, *arguments: Argument) -> FloatArray:
        return self._source.detail(detail, year, *arguments)


def _index(table: Table) -> dict[tuple[str, ...], int]:
    if table not in _INDEXES:
        keys = zip(*(map(cell_text, table.filled(name)) for name in table.spec.key), strict=True)
        _INDEXES[table] = {key: index for index, key in enumerate(keys)}
    return _INDEXES[table]


def figure(symbol: str, row: Row, column: str) -> Operand:
    """A cell of a result."""
    return _operand(symbol, row, column, Figure.of(row, column))


def cell(symbol: str, row: Row, column: str) -> Operand:
    """A cell of the input. `where` and `take` keep the rows' numbers, so the row may come from either."""
    table = row.table
    blank = table.columns[column][row.index] is None
    origin = DEFAULT if blank else InputCell(table.spec.name, table.row_numbers[row.index], column)
    return _operand(symbol, row, column, origin)


def _operand(symbol: str, row: Row, name: str, origin: Origin) -> Operand:
    column, value = row.table.spec[name], row[name]
    is_float = isinstance(value, float) or column.kind is Kind.NUMBER
    return Operand(symbol, row.number(name) if is_float else row.money(name), column, origin)
