"""The line flows of a run in parts. There may be hundreds of millions, so each part stores its own rows."""

from collections.abc import Iterator

import numpy as np

from network.grid import FloatArray
from tariffs.engine.pipeline import Part, PartMeasures, keeps_flows, solves_flows
from tariffs.engine.year import Period
from tariffs.methods.flows import LINE_FLOWS, METHOD
from tariffs.models import ResultChunk, Run
from tariffs.store import results
from tariffs.tables.inputs import LINES, SCENARIOS
from tariffs.tables.table import Table


def rows_by_year(run: Run, period: Period) -> list[int]:
    """How many rows of `line_flows` the run stores."""
    if run.is_trial or not solves_flows(period.study):
        return []
    return [len(year.hours) * len(year.network.lines) * keeps_flows(year, asked=run.flows) for year in period.years]


def set_apart(run: Run, period: Period, part: Part, measured: PartMeasures) -> tuple[PartMeasures, list[ResultChunk]]:
    """A part's measures without its flows, and those as the chunks that they make of the table."""
    own = dict(measured[METHOD.name])
    flow_mw = own.pop("flow_mw", None)
    chunks = [] if flow_mw is None or run.is_trial else list(_chunks(run, period, part, flow_mw))
    return {**measured, METHOD.name: own}, chunks


def _chunks(run: Run, period: Period, part: Part, flow_mw: FloatArray) -> Iterator[ResultChunk]:
    year = period.year(part.year)
    lines = np.array(period.study[LINES].texts("line"), dtype=object)[year.network.lines]
    scenarios = np.array(period.study[SCENARIOS].texts("scenario"), dtype=object)[year.scenario_rows]
    first_row = sum(rows_by_year(run, period)[: part.year - 1]) + part.start * len(lines)
    for start in range(0, flow_mw.size, results.ROWS_A_CHUNK):
        scenario, line = np.divmod(np.arange(start, min(start + results.ROWS_A_CHUNK, flow_mw.size)), len(lines))
        rows = Table.of_columns(
            LINE_FLOWS,
            {
                "year": [part.year] * len(line),
                "scenario": list(scenarios[part.start + scenario]),
                "line": list(lines[line]),
                "flow_mw": flow_mw[line, scenario],
            },
        )
        yield results.packed(rows, first_row + start)
