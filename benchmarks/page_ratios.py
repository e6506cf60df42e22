"""Sets each page of an hourly study against the same page of a Panama example."""

import json
import sys
from collections.abc import Iterator
from statistics import median
from typing import Any

from benchmarks import processes
from benchmarks.cases import Case
from benchmarks.crawl import Crawl, Visit
from benchmarks.processes import BenchmarkError, Cost
from benchmarks.report import Finding, SlowPage, Target, Timing
from benchmarks.studies import PANAMA

_TARGET = Target(5)
_LEAST_NAMED = 3


def measured(case: Case, method: str) -> Iterator[Finding]:
    folder = case.folder / f"pages-{method}"
    cost = processes.whole(sys.executable, "-m", "benchmarks.pages", case.source, method, folder)
    panama, hourly = map(_restored, json.loads((folder / "crawls.json").read_text()))
    yield from compared(panama, hourly, method, case.label, cost.peak_bytes)


def _restored(own: dict[str, Any]) -> Crawl:
    return Crawl({kind: Visit(**visit) for kind, visit in own["pages"].items()}, set(own["downloads"]), own["failures"])


def _twin(kind: str, panama: Crawl) -> Visit | None:
    """A page that only a large study has, such as a table's second, takes the one with most of its query."""

    def pieces(whole: str) -> set[str]:
        return set(whole.replace("?", "&").split("&"))

    within = [other for other in panama.pages if pieces(other) <= pieces(kind)]
    return panama.pages[max(within, key=lambda other: len(pieces(other)))] if within else None


def compared(panama: Crawl, hourly: Crawl, method: str, buses: str, peak_bytes: int) -> Iterator[Finding]:
    if failures := [*panama.failures.values(), *hourly.failures.values()]:
        raise BenchmarkError(f"Pages of {method} fail: {'; '.join(failures)}")
    twins = {kind: _twin(kind, panama) for kind in hourly.pages}
    pairs = {kind: (hourly.pages[kind], twin) for kind, twin in twins.items() if twin}
    first = {kind: (ours.first_seconds, twin.first_seconds) for kind, (ours, twin) in pairs.items()}
    repeated = {kind: (ours.repeated_seconds, twin.repeated_seconds) for kind, (ours, twin) in pairs.items()}
    named: dict[str, None] = {}
    for visit, seconds in (("first visit", first), ("repeated", repeated)):
        ratios = {kind: ours / theirs for kind, (ours, theirs) in seconds.items()}
        kinds = sorted(ratios, key=ratios.__getitem__, reverse=True)
        over = [kind for kind in kinds if not _TARGET.is_met(ratios[kind])]
        named |= dict.fromkeys(kinds[: max(_LEAST_NAMED, len(over))])
        ours, theirs = seconds[kinds[0]]
        spread = f"{len(over)} over, median {median(ratios.values()):.2f} ×"
        work = f"The worst of {len(kinds)} pages, {method}, {visit} ({spread})"
        yield Timing(work, buses, Cost(ours, peak_bytes), f"{PANAMA[method]}: {theirs:.3g} s", ours / theirs, _TARGET)
    named |= dict.fromkeys(kind for kind in pairs if hourly.pages[kind].worker_seconds)
    for kind in named:
        yield SlowPage(kind, method, first[kind], repeated[kind], hourly.pages[kind].worker_seconds)
    for kind, alone in hourly.pages.items():
        if kind not in pairs:
            yield SlowPage(
                kind, method, (alone.first_seconds, None), (alone.repeated_seconds, None), alone.worker_seconds
            )
