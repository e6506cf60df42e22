"""Tables that a run does not keep, worked out on request from its results or its snapshot.

Neither ever changes, so each process keeps its latest answers.
"""

from datetime import datetime
from functools import lru_cache

from network.grid import FloatArray, IntArray
from tariffs import payments
from tariffs.engine.details import NET_FLOWS, Detail
from tariffs.engine.spans import net_flow_mw, position, scenario_names
from tariffs.engine.study import Study
from tariffs.engine.year import Period, TariffYear
from tariffs.methods import cuspt_2021
from tariffs.methods.cuspt_2011 import shares as shares_2011
from tariffs.methods.cuspt_2011.shares import REINFORCEMENT_SHARES
from tariffs.methods.cuspt_2011.tables import RECOGNISED_COSTS
from tariffs.methods.cuspt_2021 import shares as shares_2021
from tariffs.methods.cuspt_2021.tables import LINE_SHARES
from tariffs.models import Run
from tariffs.problems import InputError, Place
from tariffs.store.opened import GIVEN, Leave, StoredSource, recently_opened
from tariffs.store.results import load_result
from tariffs.tables.inputs import AGENTS, LINES, POINTS, SCENARIOS
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text
from tariffs.usage import LINE, POINT, Question, answer

AGENT = "agent"
"""A question may also be about all of an agent's points."""

_NAMED = {LINE: LINES, POINT: POINTS, AGENT: AGENTS}
_TRACED = {
    LINE: Detail("traced_users", shares_2021.line_users, LINE_SHARES),
    POINT: Detail("traced_lines_of_point", shares_2021.lines_used, LINE_SHARES),
    AGENT: Detail("traced_lines_of_agent", shares_2021.agent_lines, LINE_SHARES),
}
_REINFORCED = {
    LINE: Detail("reinforcement_users", shares_2011.line_users, REINFORCEMENT_SHARES),
    POINT: Detail("reinforcements_of_point", shares_2011.lines_used, REINFORCEMENT_SHARES),
    AGENT: Detail("reinforcements_of_agent", shares_2011.agent_lines, REINFORCEMENT_SHARES),
}
_NEED_EVERY_BETA = (_REINFORCED[POINT], _REINFORCED[AGENT])
"""Even for one scenario: a payer's share of each line is set against all the others'."""


def load_period(snapshot_id: str) -> Period:
    """Its dispatch is NaN: a `StoredSource` reads it."""
    return recently_opened(snapshot_id).period


def load_outline(snapshot_id: str) -> Study:
    """As frozen, without the tables that its methods supply. Its dispatch is NaN."""
    return recently_opened(snapshot_id).outline


def load_matrix_rows(snapshot_id: str, spec: TableSpec, rows: IntArray) -> FloatArray:
    return recently_opened(snapshot_id).matrix_rows(spec, rows)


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
    source, asked = StoredSource(snapshot_id, GIVEN), _year(snapshot_id, year)
    return source.detail(NET_FLOWS, asked) if scenario is None else net_flow_mw(asked, scenario, source.read)


def load_shares(snapshot_id: str, question: Question, leave: Leave = GIVEN) -> Table:
    """Under the 2021 rules."""
    period = load_period(snapshot_id)
    if cuspt_2021.METHOD.name not in period.study.calculations:
        return answer(period, question)  # Which refuses it, in the command's words.
    return _shares(snapshot_id, _TRACED[question.about], question, leave)


def load_reinforcement_shares(run: Run, question: Question, leave: Leave = GIVEN) -> Table:
    """Under the 2011 rules, which the run must have."""
    _year(run.snapshot_id, question.year)
    fpr = kept_result(run, RECOGNISED_COSTS, question.year).row(0).number("fpr")
    return _shares(run.snapshot_id, _REINFORCED[question.about], question, leave, fpr)


@lru_cache(maxsize=64)
def _shares(snapshot_id: str, detail: Detail[Table], question: Question, leave: Leave, *further: float) -> Table:
    year, spec = _year(snapshot_id, question.year), _NAMED[question.about]
    position(spec, year.study[spec].texts(question.about), question.name)  # No worker is asked about a wrong name.
    source = StoredSource(snapshot_id, leave)
    if question.scenario is None:
        return source.detail(detail, year, question.name, *further)
    if detail in _NEED_EVERY_BETA:
        position(SCENARIOS, scenario_names(year), question.scenario)
        return source.detail(detail, year, question.name, *further, question.scenario)
    return detail.work(year, question.name, *further, question.scenario, source.read)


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
