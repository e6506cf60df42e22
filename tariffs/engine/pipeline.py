"""A run from end to end: check the study, measure its blocks of scenarios, then calculate each method."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from network.grid import FloatArray
from tariffs.engine import registry
from tariffs.engine.block import Block
from tariffs.engine.checking import check_study
from tariffs.engine.findings import FINDINGS, findings_table
from tariffs.engine.method import Calculation, Measures
from tariffs.engine.study import Study
from tariffs.engine.year import Period
from tariffs.problems import Problem, stop_on_errors
from tariffs.tables.inputs import SCENARIOS
from tariffs.tables.table import Table

MOST_SCENARIOS_WITH_FLOWS = 100
"""Past this many in a year, its line flows are kept only on request."""

_VALUES_A_BLOCK = 4_000_000

Results = dict[str, Table]
PartMeasures = Mapping[str, Measures]
"""Each method's measures of one part."""

Progress = Callable[[float], None]
"""Told the fraction done. It may raise to stop the run."""


@dataclass(frozen=True)
class Part:
    """These of one year's scenarios."""

    year: int
    start: int
    stop: int


def calculate(
    study: Study, known: Iterable[Problem] = (), *, flows: bool = False, progress: Progress | None = None
) -> Results:
    """Every result table by name. Raises `InputError` with all the errors, those `known` from reading included."""
    period, problems = check_study(study, known)
    findings = stop_on_errors(problems)
    parts = plan(period)
    measured = []
    for part in parts:
        measured.append(measure(period, part, period.year(part.year).dispatch(part.start, part.stop), flows=flows))
        if progress:
            progress(len(measured) / (len(parts) + 1))
    return conclude(period, measured, findings)


def solves_flows(study: Study) -> bool:
    """If not, no method measures anything, and the study needs no network."""
    return any(SCENARIOS in method.needs for method in registry.chosen_methods(study.calculations))


def plan(period: Period) -> list[Part]:
    """The same parts for the same study, on any machine, so results never depend on how the work is shared."""
    if not solves_flows(period.study):
        return []
    parts = []
    for year in period.years:
        count, grid = len(year.scenario_rows), year.network.grid
        widest = max(grid.line_count, grid.bus_count, len(year.dispatched_points))
        blocks = min(count, -(-count * widest // _VALUES_A_BLOCK))
        parts += [Part(year.number, count * i // blocks, count * (i + 1) // blocks) for i in range(blocks)]
    return parts


def measure(period: Period, part: Part, dispatch_mw: FloatArray, *, flows: bool = False) -> PartMeasures:
    year = period.year(part.year)
    hours = year.hours[part.start : part.stop]
    keep_flows = flows or len(year.hours) <= MOST_SCENARIOS_WITH_FLOWS
    block = Block(year, hours, hours / year.hours.sum(), dispatch_mw, keep_flows)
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
