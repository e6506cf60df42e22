"""Tables that a run does not keep, worked out on request from its results or its snapshot.

Neither ever changes, so each process keeps its latest answers.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache

import numpy as np

from network.grid import FloatArray, IntArray
from tariffs import payments
from tariffs.engine.checking import prepared
from tariffs.engine.spans import Reader, net_flow_mw, position
from tariffs.engine.study import Study
from tariffs.engine.year import Period, TariffYear
from tariffs.methods import cuspt_2021
from tariffs.methods.cuspt_2011 import shares as shares_2011
from tariffs.methods.cuspt_2011.tables import RECOGNISED_COSTS
from tariffs.methods.cuspt_2021 import shares as shares_2021
from tariffs.models import Blob, Run
from tariffs.problems import InputError, Place
from tariffs.store.results import load_result
from tariffs.store.snapshots import Frozen
from tariffs.tables.digest import MATRIX_ROWS_A_BLOCK
from tariffs.tables.inputs import AGENTS, LINES, POINTS, SCENARIOS
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text
from tariffs.usage import LINE, POINT, Question, answer

AGENT = "agent"
"""A question may also be about all of an agent's points."""

_NAMED = {LINE: LINES, POINT: POINTS, AGENT: AGENTS}
_TRACED = {LINE: shares_2021.line_users, POINT: shares_2021.lines_used, AGENT: shares_2021.agent_lines}
_REINFORCED = {LINE: shares_2011.line_users, POINT: shares_2011.lines_used, AGENT: shares_2011.agent_lines}

_MOST_FLOWS_UNASKED = 4_000_000
"""Scenarios × lines: about half a second of solving."""


class OnRequestError(Exception):
    """The answer would solve a large year again, and nobody has asked for that."""

    def __init__(self, scenario_count: int, line_count: int) -> None:
        super().__init__(f"{scenario_count} scenarios of {line_count} lines")
        self.scenario_count, self.line_count = scenario_count, line_count


@dataclass(frozen=True)
class Leave:
    """Whether a large year may be solved. All are equal as keys, so a kept answer is given with or without it."""

    given: bool = field(compare=False)

    def check(self, year: TariffYear) -> None:
        scenario_count, line_count = len(year.hours), len(year.network.lines)
        if not self.given and scenario_count * line_count > _MOST_FLOWS_UNASKED:
            raise OnRequestError(scenario_count, line_count)


GIVEN = Leave(given=True)


class _Opened(Frozen):
    """A snapshot without its dispatch, which is read a block at a time and never held whole."""

    def __init__(self, snapshot_id: str) -> None:
        super().__init__(snapshot_id)
        self.outline = self.study(matrices=False)
        self.period = prepared(self.outline)

    def read(self, rows: IntArray) -> Iterator[tuple[IntArray, FloatArray]]:
        """In one query however many blocks there are, and in a fixed order, so that sums keep their last digit."""
        form = self._form[SCENARIOS.name]
        width = len(form.get("matrix_names", ()))
        if not width:
            yield np.arange(len(rows)), np.zeros((len(rows), 0))
            return
        blocks, offsets = np.divmod(rows, MATRIX_ROWS_A_BLOCK)
        wanted: dict[str, list[int]] = {}
        for block in np.unique(blocks).tolist():
            wanted.setdefault(form["matrix_blocks"][block], []).append(block)
        for blob in Blob.objects.filter(pk__in=wanted).order_by("pk").iterator(chunk_size=1):
            values = np.frombuffer(blob.data, dtype="<f8").reshape(-1, width)
            for block in wanted[blob.pk]:
                positions = np.flatnonzero(blocks == block)
                yield positions, values[offsets[positions]]


_opened = lru_cache(maxsize=4)(_Opened)


def load_period(snapshot_id: str) -> Period:
    """Its dispatch is NaN: give `dispatch_reader` to whatever needs it."""
    return _opened(snapshot_id).period


def load_outline(snapshot_id: str) -> Study:
    """As frozen, without the tables that its methods supply. Its dispatch is NaN."""
    return _opened(snapshot_id).outline


def load_matrix_rows(snapshot_id: str, spec: TableSpec, rows: IntArray) -> FloatArray:
    return _opened(snapshot_id).matrix_rows(spec, rows)


def dispatch_reader(snapshot_id: str) -> Reader:
    return _opened(snapshot_id).read


def load_payments(run: Run) -> Table:
    return _payments(run, run.created_at)


def kept_table(run: Run, spec: TableSpec) -> Table:
    """A result table that pages ask for again and again."""
    return _result(run, run.created_at, spec)


def kept_result(run: Run, spec: TableSpec, year: int) -> Table:
    """One year of a result table that pages ask for again and again. All its years take one query."""
    return _result_year(run, run.created_at, spec, year)


@lru_cache(maxsize=16)
def load_net_flows(snapshot_id: str, year: int, scenario: str | None) -> FloatArray:
    """For each line of the year's network: a scenario's flow, or the year's mean with its sign."""
    return net_flow_mw(_year(snapshot_id, year), scenario, dispatch_reader(snapshot_id))


def load_shares(snapshot_id: str, question: Question, leave: Leave = GIVEN) -> Table:
    """Under the 2021 rules."""
    period = load_period(snapshot_id)
    if cuspt_2021.METHOD.name not in period.study.calculations:
        return answer(period, question)  # Which refuses it, in the command's words.
    return _traced_shares(snapshot_id, question, leave)


def load_reinforcement_shares(run: Run, question: Question, leave: Leave = GIVEN) -> Table:
    """Under the 2011 rules, which the run must have."""
    _year(run.snapshot_id, question.year)
    fpr = kept_result(run, RECOGNISED_COSTS, question.year).row(0).number("fpr")
    return _reinforcement_shares(run.snapshot_id, question, fpr, leave)


@lru_cache(maxsize=32)
def _traced_shares(snapshot_id: str, question: Question, leave: Leave) -> Table:
    year = _year_to_solve(snapshot_id, question, leave)
    return _TRACED[question.about](year, question.name, question.scenario, dispatch_reader(snapshot_id))


@lru_cache(maxsize=32)
def _reinforcement_shares(snapshot_id: str, question: Question, fpr: float, leave: Leave) -> Table:
    year = _year_to_solve(snapshot_id, question, leave)
    return _REINFORCED[question.about](year, question.name, fpr, question.scenario, dispatch_reader(snapshot_id))


def _year_to_solve(snapshot_id: str, question: Question, leave: Leave) -> TariffYear:
    """A wrong name is refused before any leave is asked for."""
    year, spec = _year(snapshot_id, question.year), _NAMED[question.about]
    position(spec, year.study[spec].texts(question.about), question.name)
    if question.scenario is None:
        leave.check(year)
    return year


# A restored database may give a run's number to another run, so its time is part of these keys.
@lru_cache(maxsize=8)
def _payments(run: Run, _created_at: datetime) -> Table:
    calculations = run.calculations.split()
    results = {spec.name: kept_table(run, spec) for spec in payments.tables_read(calculations)}
    return payments.agent_payments(calculations, results)


@lru_cache(maxsize=32)
def _result_year(run: Run, created_at: datetime, spec: TableSpec, year: int) -> Table:
    table = _result(run, created_at, spec)
    return table if set(table.columns["year"]) == {year} else table.where(year=year)


@lru_cache(maxsize=32)
def _result(run: Run, _created_at: datetime, spec: TableSpec) -> Table:
    return load_result(run, spec)


def _year(snapshot_id: str, number: int) -> TariffYear:
    period = load_period(snapshot_id)
    if number not in period.study.years:
        last = len(period.study.years)
        message = Text(f"Years are counted from 1 to {last}.", f"Los años se cuentan de 1 a {last}.")
        raise InputError(Place(column="year", value=str(number)).error("outside_period", message))
    return period.year(number)
