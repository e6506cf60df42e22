"""A run's flows, one line or one scenario at a time, so that the size of a study does not slow its pages."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache, partial

from tariffs.duration import duration_curve
from tariffs.engine.pipeline import MOST_SCENARIOS_WITH_FLOWS
from tariffs.engine.year import Period
from tariffs.methods.flows import LINE_FLOWS
from tariffs.models import Run
from tariffs.store.results import load_result
from tariffs.store.snapshots import Frozen
from tariffs.tables.inputs import SCENARIOS
from tariffs.tables.table import Table


@lru_cache(maxsize=16)
def load_duration(snapshot_id: str, year: int, line: str) -> Table:
    frozen = Frozen(snapshot_id)
    return duration_curve(Period(frozen.study(matrices=False)), year, line, partial(frozen.matrix_rows, SCENARIOS))


@dataclass(frozen=True)
class KeptFlows:
    """Where one year lies in `line_flows`, which goes by year, then scenario, then line."""

    run: Run
    scenarios: list[str]
    """Empty if the run did not keep the year's flows."""
    start: int
    line_count: int

    @classmethod
    def of(cls, run: Run, scenarios: Table, loading: Table, year: int) -> "KeptFlows":
        """From the whole of the run's `scenarios` and `line_loading`."""
        names: dict[int, list[str]] = {}
        columns = scenarios.columns
        for number, month, name in zip(columns["year"], columns["month"], columns["scenario"], strict=True):
            if month is None:
                names.setdefault(int(str(number)), []).append(str(name))
        kept = {number: own for number, own in names.items() if run.flows or len(own) <= MOST_SCENARIOS_WITH_FLOWS}
        lines = Counter(loading.columns["year"])
        start = sum(len(own) * lines[number] for number, own in kept.items() if number < year)
        return cls(run, kept.get(year, []), start, lines[year])

    def load(self, scenario: str) -> Table:
        start = self.start + self.scenarios.index(scenario) * self.line_count
        return load_result(self.run, LINE_FLOWS, start, start + self.line_count)
