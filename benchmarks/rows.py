"""The rows of the table. To add one, write a function of the `Bench` that yields findings, and list it in `ROWS`."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace

from benchmarks import agreement, page_ratios, processes
from benchmarks.cases import Bench, calculate_command
from benchmarks.load import measuring
from benchmarks.processes import HERE, Cost
from benchmarks.report import Finding, Target, Timing, megabytes, shown
from benchmarks.studies import HOURS_A_YEAR

Row = Callable[[Bench], Iterator[Finding]]

_TRACING, _BY_USE = "cuspt-2021", "cuspt-2011"
_START_UP_TRIES = 7


def _ratio(work: str, buses: str, ours: Cost, other: str, theirs: Cost, most: float) -> Timing:
    return Timing(work, buses, ours, f"{other}: {shown(theirs)}", ours.seconds / theirs.seconds, Target(most))


def tracing(bench: Bench) -> Iterator[Finding]:
    for case in bench.compared:
        work = "Flows and tracing, 8,760 hours"
        yield _ratio(work, case.label, case.probe(_TRACING), "InfraFair, one hour", case.infrafair.cost, 0.25)
        yield from agreement.prices(case)


def command(bench: Bench) -> Iterator[Finding]:
    for case in bench.compared:
        work = "The same by `pliego calculate`, from CSV"
        yield _ratio(work, case.label, case.command(_TRACING), "InfraFair, one hour", case.infrafair.cost, 1)
        yield agreement.written_loading(case, _TRACING)


def shares(bench: Bench) -> Iterator[Finding]:
    for case in bench.compared:
        ours, theirs = case.probe("shares", 1), case.infrafair.cost
        work, target = "Every bus's share of every line, one hour", Target(200, "× faster", is_least=True)
        yield Timing(work, case.label, ours, f"InfraFair: {shown(theirs)}", theirs.seconds / ours.seconds, target)
        yield from agreement.shares(case)


def flows(bench: Bench) -> Iterator[Finding]:
    for case in bench.compared:
        yield _ratio("8,760 DC flows", case.label, case.probe("dc-flows"), "lightsim2grid", case.lightsim.cost, 1)
        yield agreement.flows(case)


def paso_7(bench: Bench) -> Iterator[Finding]:
    for case in bench.compared:
        run = case.probe(_BY_USE)
        step = replace(run, seconds=run.seconds - case.probe("flows").seconds)
        work = "Paso 7, 8,760 hours, every line a reinforcement"
        yield _ratio(work, case.label, step, "Two bare products", case.probe("bare-products"), 1.5)


def memory(bench: Bench) -> Iterator[Finding]:
    case = bench.large
    for method in (_TRACING, _BY_USE):
        cost, size = case.command(method), case.input_bytes
        work, above_gb = f"Memory of `pliego calculate`, {method}, 8,760 hours", (cost.peak_bytes - size) / 1e9
        yield Timing(work, case.label, cost, f"The input: {megabytes(size)}", above_gb, Target(1, "GB above"))


def more_hours(bench: Bench) -> Iterator[Finding]:
    case, fewer = bench.compared[-1], HOURS_A_YEAR // 10
    for method in (_TRACING, _BY_USE):
        work = f"Ten times the hours, {method}"
        yield _ratio(work, case.label, case.probe(method), f"{fewer} hours", case.probe(method, fewer), 11)


def more_buses(bench: Bench) -> Iterator[Finding]:
    """Both networks are generated, so that they differ in size alone."""
    tenth = max(bench.large.network.grid.bus_count // 10, 10)
    small, large = bench.case(str(tenth)), bench.case(str(10 * tenth))
    work = f"Ten times the buses, {_TRACING}"
    yield _ratio(work, large.label, large.probe(_TRACING), f"{tenth:,} buses", small.probe(_TRACING), 15)


def start_up(bench: Bench) -> Iterator[Finding]:
    example, imports = (
        HERE.parent / "tariffs" / "examples" / "panama-2009",
        "import numpy, scipy.sparse, pandas, django",
    )
    tries = [
        (calculate_command(example, bench.scratch / "panama"), processes.whole(sys.executable, "-c", imports))
        for _ in range(_START_UP_TRIES)
    ]
    ours, theirs = (min(costs, key=lambda cost: cost.seconds) for costs in zip(*tries, strict=True))
    buses = len((example / "buses.csv").read_text(encoding="utf-8").splitlines()) - 1
    yield _ratio("The Panama example by command", str(buses), ours, "Importing the libraries", theirs, 2)


def pages(bench: Bench) -> Iterator[Finding]:
    for method in (_TRACING, _BY_USE):
        yield from page_ratios.measured(bench.compared[-1], method)


def load(bench: Bench) -> Iterator[Finding]:
    yield from measuring.measured(bench.scratch / "load")


ROWS: dict[str, Row] = {
    row.__name__.replace("_", "-"): row
    for row in (tracing, command, shares, flows, paso_7, memory, more_hours, more_buses, start_up, pages, load)
}


def agreement_alone(bench: Bench) -> Iterator[Finding]:
    for case in bench.compared:
        yield agreement.flows(case)
        case.command(_TRACING)
        yield agreement.written_loading(case, _TRACING)
        yield from agreement.shares(case)
        yield from agreement.prices(case)
