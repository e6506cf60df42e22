"""What the rows find, and its Markdown."""

import os
import platform
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from benchmarks.processes import Cost
from tariffs.version import ENGINE_VERSION

_LIBRARIES = ("numpy", "scipy", "numba", "Django")


@dataclass(frozen=True)
class Target:
    bound: float
    unit: str = "×"
    is_least: bool = False

    def is_met(self, figure: float) -> bool:
        return figure >= self.bound if self.is_least else figure <= self.bound

    def __str__(self) -> str:
        return f"{'≥' if self.is_least else '≤'} {self.bound:g} {self.unit}".rstrip()


@dataclass(frozen=True)
class Timing:
    work: str
    buses: str
    cost: Cost
    against: str
    figure: float
    target: Target

    @property
    def cells(self) -> tuple[str, ...]:
        figure = f"{_rounded(self.figure)} {self.target.unit}"
        met = "yes" if self.target.is_met(self.figure) else "**no**"
        return self.work, self.buses, shown(self.cost), self.against, figure, str(self.target), met


@dataclass(frozen=True)
class Agreement:
    what: str
    buses: str
    peer: str
    gap_mw: float
    tolerance_mw: float

    @property
    def holds(self) -> bool:
        return self.gap_mw <= self.tolerance_mw

    @property
    def cells(self) -> tuple[str, ...]:
        verdict = "yes" if self.holds else "**no**"
        return self.what, self.buses, self.peer, f"{self.gap_mw:.1e}", f"{self.tolerance_mw:.0e}", verdict


@dataclass(frozen=True)
class SlowPage:
    """Each pair is the seconds of the hourly study's page and of Panama's, which may have no such page."""

    kind: str
    method: str
    first: tuple[float, float | None]
    repeated: tuple[float, float | None]
    worker_seconds: float

    @property
    def cells(self) -> tuple[str, ...]:
        times = (
            f"{_rounded(ours)} s, {f'{_rounded(ours / theirs)} ×' if theirs else 'not in Panama'}"
            for ours, theirs in (self.first, self.repeated)
        )
        return (
            f"`{self.kind}`",
            self.method,
            *times,
            f"{_rounded(self.worker_seconds)} s" if self.worker_seconds else "",
        )


@dataclass(frozen=True)
class LoadFigure:
    what: str
    figure: float
    unit: str
    """Empty for a count."""
    target: Target | None = None

    @property
    def holds(self) -> bool:
        """Every count is of faults. A time that misses its target is no fault."""
        return bool(self.unit) or not self.figure

    @property
    def cells(self) -> tuple[str, ...]:
        figure = f"{_rounded(self.figure)} {self.unit}" if self.unit else str(self.figure)
        if not self.target:
            return self.what, figure, "", ""
        return self.what, figure, str(self.target), "yes" if self.target.is_met(self.figure) else "**no**"


Finding = Timing | SlowPage | LoadFigure | Agreement

_HEADINGS = {
    Timing: ("Work", "Buses", "Pliego", "Against", "Result", "Target", "Met"),
    SlowPage: ("Page of the hourly study", "Method", "First visit", "Repeated", "Wait for a worker"),
    LoadFigure: ("Under load", "Result", "Target", "Met"),
    Agreement: ("Result", "Buses", "Peer", "Largest gap (MW)", "Allowed (MW)", "Agrees"),
}


def _rounded(figure: float) -> str:
    return f"{figure:,.0f}" if abs(figure) >= 100 else f"{figure:#.3g}"


def megabytes(size: int) -> str:
    return f"{size / 1e6:,.0f} MB"


def shown(cost: Cost) -> str:
    return f"{_rounded(cost.seconds)} s, {megabytes(cost.peak_bytes)}"


def markdown(findings: Sequence[Finding], peer_versions: str | None) -> str:
    tables = [
        _table([headings, ["---"] * len(headings), *rows])
        for kind, headings in _HEADINGS.items()
        if (rows := [finding.cells for finding in findings if isinstance(finding, kind)])
    ]
    ours = [
        f"Pliego {ENGINE_VERSION}",
        f"Python {platform.python_version()}",
        *(f"{n} {version(n)}" for n in _LIBRARIES),
    ]
    return "\n\n".join([*tables, f"{_machine()}.\n{', '.join(filter(None, [*ours, peer_versions]))}."])


def _table(rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in rows)


def _machine() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    model = next(
        (line.partition(":")[2].strip() for line in lines if line.startswith("model name")), platform.machine()
    )
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return f"{model}, {os.cpu_count()} cores, {memory / 1e9:.0f} GB, {platform.system()}"
