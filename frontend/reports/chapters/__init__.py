"""What the PDF says of each method: the module of its name, with a CHAPTER. A method without one gets its tables."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from importlib import import_module
from importlib.util import find_spec

from frontend.reports.composer import Composer
from frontend.reports.document import Block
from frontend.reports.subject import RunSubject
from tariffs.engine.method import Method
from tariffs.engine.schedule import schedule_of
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text

Question = Callable[[RunSubject], bool]


def _always(run: RunSubject) -> bool:
    return True


@dataclass(frozen=True)
class Step:
    basis: Text
    """Its article, or that it has none."""
    rule: Text
    applies: Question = _always


@dataclass(frozen=True)
class Chapter:
    results: Callable[[Composer, RunSubject], Iterable[Block]]
    steps: Sequence[Step] = ()
    relies: Mapping[str, Question] = field(default_factory=dict)
    """By a reading's code, whether a run met the case that it settles. One not listed here is always relied on."""


@cache
def chapter_of(method: Method) -> Chapter:
    module = f"{__name__}.{method.name.replace('-', '_')}"
    if find_spec(module) is None:
        return Chapter(partial(_plain, method))
    chapter: Chapter = import_module(module).CHAPTER
    return chapter


def result(run: RunSubject, spec: TableSpec) -> Table:
    """Empty if the run did not return it."""
    return run.results[spec.name] if spec.name in run.results else Table.of_rows(spec, [])


def has_rows(spec: TableSpec) -> Question:
    return lambda run: len(result(run, spec)) > 0


def listings(out: Composer, run: RunSubject, method: Method) -> Iterator[Block]:
    """What the method puts in the Pliego Tarifario."""
    for listing in schedule_of(method).listings:
        yield from out.listing(listing, result(run, listing.table))


def _plain(method: Method, out: Composer, run: RunSubject) -> Iterator[Block]:
    yield from listings(out, run, method)
    for spec in method.results:
        yield from out.table(result(run, spec))
