"""What a tariff method declares, receives and returns."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from network.grid import FloatArray
from tariffs.engine.block import Block
from tariffs.engine.study import Study
from tariffs.engine.year import Period
from tariffs.problems import Problem
from tariffs.tables.spec import Column, TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text

Measures = Mapping[str, FloatArray]
"""What a method keeps of one block of scenarios."""

Finder = Callable[[Period], Iterable[Problem]]


@dataclass(frozen=True)
class Check:
    """Runs only if what it `reads` is free of errors, so one fault neither hides others nor echoes through them."""

    reads: tuple[str, ...]
    find: Finder


def check(*reads: str) -> Callable[[Finder], Check]:
    """Each name is a `table`, a `table.column`, a `settings.key`, or one of the groups in `checking.GROUPS`."""
    return lambda find: Check(reads, find)


@dataclass(frozen=True)
class Reading:
    """Our interpretation, where a legal text is silent or has a slip."""

    code: str
    text: Text


@dataclass(frozen=True)
class Published:
    """A column of a result table that somebody pays or is paid by."""

    table: TableSpec
    column: str


@dataclass(frozen=True, eq=False)
class Calculation:
    """What a method works from."""

    period: Period
    results: Mapping[str, Table]
    """The tables of the methods that ran before it."""
    measures: Mapping[int, Sequence[Measures]]
    """For each year, what its own `measure` returned for each block, in order."""

    @property
    def study(self) -> Study:
        return self.period.study


@dataclass(frozen=True)
class Outcome:
    """An error among the problems stops the run."""

    tables: Sequence[Table]
    problems: Sequence[Problem] = ()


@dataclass(frozen=True, eq=False)
class Method:
    """Every module or package in `tariffs.methods` has one of these, named METHOD."""

    name: str
    title: Text
    source: Text
    order: int
    """Methods run, and are shown, from the lowest order to the highest."""
    needs: tuple[TableSpec, ...]
    results: tuple[TableSpec, ...]
    """The headline table first. A method that the study names returns at least that one."""
    calculate: Callable[[Calculation], Outcome]
    may_use: tuple[TableSpec, ...] = ()
    settings: tuple[Column, ...] = ()
    implies: tuple[str, ...] = ()
    """Methods that run with it even if the study does not name them."""
    checks: tuple[Check, ...] = ()
    measure: Callable[[Block], Measures] | None = None
    """The work on dispatch. It is done apart, block by block, and `calculate` never sees the dispatch itself."""
    supplies: tuple[TableSpec, ...] = ()
    supply: Callable[[Study], Sequence[Table]] | None = None
    """Works out the input tables in `supplies`, for a study that lacks them. Their rows are numbered after those
    of the first table in `needs`, where a problem in them is reported."""
    published: tuple[Published, ...] = ()
    """Its charges: what is compared to show the effect of a change in the study."""
    readings: tuple[Reading, ...] = ()
    aliases: tuple[str, ...] = ()
