"""A network under test. Each measurement is made once, when a row first asks for it."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from benchmarks import networks, peers, processes, studies
from benchmarks.networks import Network
from benchmarks.peers import infrafair, lightsim
from benchmarks.processes import Cost
from benchmarks.studies import HOURS_A_YEAR, LEAST_COMPILED_BUSES
from tariffs.engine.block import Block
from tariffs.engine.year import Period, TariffYear
from tariffs.methods.cuspt_2021.use import tracings
from tariffs.writing import write_tables


def calculate_command(study: Path, out: Path) -> Cost:
    return processes.whole(
        sys.executable, "-c", "from tariffs.cli import main; main()", "calculate", study, "--out", out
    )


def _probe(name: str, source: str, scenarios: int) -> Cost:
    return processes.self_timed(sys.executable, "-m", "benchmarks.probes", name, source, scenarios)


@dataclass(eq=False)
class Case:
    source: str
    folder: Path
    peers_python: Callable[[], Path]
    _probed: dict[tuple[str, int], Cost] = field(default_factory=dict)

    @cached_property
    def network(self) -> Network:
        return networks.named(self.source)

    @property
    def label(self) -> str:
        return f"{self.network.grid.bus_count:,} ({self.network.name})"

    @cached_property
    def year(self) -> TariffYear:
        return Period(studies.hourly_study(self.network)).year(1)

    @cached_property
    def first_hour(self) -> Block:
        """A study of that hour alone, which is small and so takes no compiled loop."""
        return Block.of(Period(studies.hourly_study(self.network, scenarios=1)).year(1), 0, 1)

    def probe(self, name: str, scenarios: int = HOURS_A_YEAR) -> Cost:
        if (name, scenarios) not in self._probed:
            self._probed[name, scenarios] = _probe(name, self.source, scenarios)
        return self._probed[name, scenarios]

    @cached_property
    def csv_folder(self) -> Path:
        write_tables(self.year.study.tables.values(), self.folder / "study", "en")
        return self.folder / "study"

    @property
    def input_bytes(self) -> int:
        """The smaller of its two sizes: as CSV files, and as numbers in memory."""
        return min(sum(file.stat().st_size for file in self.csv_folder.iterdir()), self.year.dispatch().nbytes)

    def command(self, calculations: str) -> Cost:
        # numba compiles once for each installation, and that must not fall in the time.
        _probe(calculations, str(LEAST_COMPILED_BUSES), HOURS_A_YEAR)
        write_tables([studies.settings(self.network, calculations)], self.csv_folder, "en")
        return calculate_command(self.csv_folder, self.folder / calculations)

    @cached_property
    def infrafair(self) -> infrafair.Traced:
        hour = self.first_hour
        own_mw = {side: tracing.own_mw[:, 0] for side, tracing in tracings(hour).items()}
        folder = self.folder / "infrafair"
        return infrafair.trace(self.peers_python(), folder, self.network.grid, hour.flow_mw[:, 0], own_mw)

    @cached_property
    def lightsim(self) -> lightsim.Solved:
        return lightsim.solve(self.peers_python(), self.folder / "lightsim", self.network, self.year.dispatch())


class Bench:
    """What every row is given: the cases, and a scratch folder."""

    def __init__(self, compared: list[str], large: str, scratch: Path, peers_folder: Path | None) -> None:
        self.scratch, self._peers_folder = scratch, peers_folder
        self.peers_python: Path | None = None
        """None until a row needs a peer."""
        self._cases: dict[str, Case] = {}
        self.compared, self.large = [self.case(source) for source in compared], self.case(large)

    def case(self, source: str) -> Case:
        if source not in self._cases:
            self._cases[source] = Case(source, self.scratch / f"case-{len(self._cases)}", self._python)
        return self._cases[source]

    def _python(self) -> Path:
        self.peers_python = self.peers_python or peers.python_of(self._peers_folder or peers.installed())
        return self.peers_python
