"""`line_flows` a piece at a time, for a study whose whole table would not fit in memory."""

from collections.abc import Iterator

from tariffs.engine.block import Block
from tariffs.engine.checking import prepared
from tariffs.engine.pipeline import plan
from tariffs.engine.study import Study
from tariffs.methods.flows import flow_table
from tariffs.tables.table import Table

_ROWS_A_PIECE = 200_000


def line_flows(study: Study) -> Iterator[Table]:
    """For a study that has passed its checks. A run's own blocks are solved again, so the digits are the run's."""
    period = prepared(study)
    for part in plan(period):
        year = period.year(part.year)
        flow_mw = Block.of(year, part.start, part.stop).flow_mw
        step = max(1, _ROWS_A_PIECE // max(1, len(flow_mw)))
        for start in range(0, flow_mw.shape[1], step):
            yield flow_table(year, part.start + start, flow_mw[:, start : start + step])
