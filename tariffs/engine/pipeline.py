"""A run from end to end: check the study, measure its blocks of scenarios, then calculate each method."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from network.grid import FloatArray
from tariffs.engine import registry
from tariffs.engine.block import Block
from tariffs.engine.checking import check_study
from tariffs.engine.findings import FINDINGS, findings_table
from tariffs.engine.method import Calculation, Measures
from tariffs.engine.progress import Progress
from tariffs.engine.study import Study
from tariffs.engine.threads import default_jobs, in_order
from tariffs.engine.year import Period, TariffYear
from tariffs.problems import Problem, stop_on_errors
from tariffs.tables.inputs import SCENARIOS
from tariffs.tables.table import Table

MOST_SCENARIOS_WITH_FLOWS = 100
"""Past this many in a year, its line flows are kept only on request."""

_VALUES_A_BLOCK = 3_000_000

Results = dict[str, Table]
PartMeasures = Mapping[str, Measures]
"""Each method's measures of one part."""

Watcher = Callable[[Progress], None]
"""Told of each step, on the caller's thread. It may raise to stop the run."""


@dataclass(frozen=True)
class Part:
    """These of one year's scenarios."""

    year: int
    start: int
    stop: int

    def hours(self, period: Period) -> FloatArray:
        return period.year(self.year).hours[self.start : self.stop]


def calculate(
    study: Study,
    known: Iterable[Problem] = (),
    *,
    flows: bool = False,
    jobs: int | None = None,
    progress: Callable[[float], None] | None = None,
    watcher: Watcher | None = None,
) -> Results:
    """Every result table by name. Raises `InputError` with all the errors, those `known` from reading included.

    A large study is measured on `jobs` threads, by default one for each core. Their number changes no digit.
    `progress` is told only the fraction done, and `watcher` the stage and the hours too.
    """

    def tell(reached: Progress) -> None:
        if progress:
            progress(reached.fraction)
        if watcher:
            watcher(reached)

    tell(Progress())
    period, findings = check(study, known)
    return conclude(period, measure_all(period, flows=flows, jobs=jobs, watcher=tell), findings)


def check(study: Study, known: Iterable[Problem] = ()) -> tuple[Period, list[Problem]]:
    """The study ready to be measured, and its findings."""
    period, problems = check_study(study, known)
    return period, stop_on_errors(problems)


def measure_all(period: Period, *, flows: bool, jobs: int | None, watcher: Watcher) -> list[PartMeasures]:
    def measure_one(part: Part) -> PartMeasures:
        return measure(period, part, period.year(part.year).dispatch(part.start, part.stop), flows=flows)

    parts, measured = plan(period), list[PartMeasures]()
    hours = [float(part.hours(period).sum()) for part in parts]
    watcher(Progress.of(0, len(parts), 0, sum(hours)))
    for part in parts:
        # SciPy frees a factorisation only on the thread that made it, and the others end first.
        _ = period.year(part.year).load_flow
    with in_order(measure_one, parts, (jobs or default_jobs()) if is_large(period) else 1) as each:
        for done, measures in enumerate(each, 1):
            measured.append(measures)
            watcher(Progress.of(done, len(parts), sum(hours[:done]), sum(hours)))
    return measured


def solves_flows(study: Study) -> bool:
    """If not, no method measures anything, and the study needs no network."""
    return any(SCENARIOS in method.needs for method in registry.chosen_methods(study.calculations))


def plan(period: Period) -> list[Part]:
    """The same parts for the same study, on any machine, so results never depend on how the work is shared."""
    if not solves_flows(period.study):
        return []
    parts = []
    for year in period.years:
        count, blocks = len(year.scenario_rows), -(-_values(year) // _VALUES_A_BLOCK)
        # An even number of blocks leaves neither of two cores idle at the end.
        blocks = min(count, blocks + blocks % 2 if blocks > 1 else blocks)
        parts += [Part(year.number, count * i // blocks, count * (i + 1) // blocks) for i in range(blocks)]
    return parts


def is_large(period: Period) -> bool:
    """Whether sharing its parts among threads or workers is worth the trouble."""
    return solves_flows(period.study) and sum(map(_values, period.years)) > _VALUES_A_BLOCK


def _values(year: TariffYear) -> int:
    grid = year.network.grid
    return len(year.scenario_rows) * max(grid.line_count, grid.bus_count, len(year.dispatched_points))


def keeps_flows(year: TariffYear, *, asked: bool) -> bool:
    return asked or len(year.hours) <= MOST_SCENARIOS_WITH_FLOWS


def measure(period: Period, part: Part, dispatch_mw: FloatArray, *, flows: bool = False) -> PartMeasures:
    year, hours = period.year(part.year), part.hours(period)
    block = Block(year, hours, hours / year.hours.sum(), dispatch_mw, keeps_flows(year, asked=flows))
    methods = registry.chosen_methods(period.study.calculations)
    return {method.name: method.measure(block) for method in methods if method.measure}


def conclude(period: Period, measured: Sequence[PartMeasures], findings: Sequence[Problem]) -> Results:
    """`measured` follows the order of `plan`."""
    results: Results = {}
    problems, parts = list(findings), plan(period)
    for method in registry.chosen_methods(period.study.calculations):
        by_year: dict[int, list[Measures]] = {}
        if method.measure:
            for part, measures in zip(parts, measured, strict=True):
                by_year.setdefault(part.year, []).append(measures[method.name])
        outcome = method.calculate(Calculation(period, dict(results), by_year))
        problems += outcome.problems
        stop_on_errors(problems)
        results.update((table.spec.name, table) for table in outcome.tables)
    return results | {FINDINGS.name: findings_table(problems)}
