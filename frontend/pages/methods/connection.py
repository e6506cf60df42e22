"""Connection charges, laid out like Tablas 2 to 8 of Resolución AN 12725-Elec."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from django.utils.translation import gettext as _

from frontend import charts, grids
from frontend.pages.base import Request, chosen, page_of
from frontend.pages.explained_payments import one_concepts_grid
from frontend.pages.methods import MethodPage
from frontend.statements import statement, yearly_sums
from frontend.wording import say, short_month
from tariffs.engine.months import MONTHS_A_YEAR, months_of_year
from tariffs.engine.study import Settings
from tariffs.methods.connection import METHOD
from tariffs.methods.connection.tables import CONNECTION_CHARGES, CONNECTION_HALF_YEARS, CONNECTION_SHARES
from tariffs.models import Run
from tariffs.store.results import load_result
from tariffs.store.snapshots import Frozen
from tariffs.tables import options
from tariffs.tables.display import year_label
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.table import Row, Table
from tariffs.text import NOTHING, Text

_ASSETS_A_PAGE = 10
_MONTHS_A_HALF = MONTHS_A_YEAR // 2
_PARTS = ("depreciation", "return", "maintenance", "administration")
_LINES = [replace(column, unit=NOTHING) for column in CONNECTION_HALF_YEARS.columns[len(CONNECTION_HALF_YEARS.key) :]]


def context(request: Request, run: Run) -> Mapping[str, object]:
    charges, shares = load_result(run, CONNECTION_CHARGES), load_result(run, CONNECTION_SHARES)
    if not len(charges):
        return {"shares": grids.grid(shares, run_id=run.pk)}
    by_agent = yearly_sums(charges, "agent", "charge")
    agents = list(dict.fromkeys(by_agent.texts("agent")))
    agent = chosen(request, "agent", agents)
    own, settings = charges.where(agent=agent), Settings(Frozen(run.snapshot_id).table(SETTINGS))
    assets = page_of(request, list(own.where(year=1)), _ASSETS_A_PAGE)
    halves, start = load_result(run, CONNECTION_HALF_YEARS).where(agent=agent), settings.day(options.PERIOD_START)
    used = set(own.texts("asset"))
    return {
        "agents": agents,
        "agent": agent,
        "by_agent": one_concepts_grid(run, by_agent, "charge", "connection"),
        "years": [(r["year"], r["charge"], r.money("charge") / MONTHS_A_YEAR) for r in by_agent.where(agent=agent)],
        "charges": grids.year_grid(own, ["asset", "owner"], "charge", totals=True, run_id=run.pk),
        "shares": grids.grid(shares.take([row.index for row in shares if row["asset"] in used]), run_id=run.pk),
        "rates": [(rate.label, grids.in_full(settings.number(rate), rate).text) for rate in METHOD.settings],
        "page": assets,
        "half_years": [(row, _half_years(run, halves.where(asset=row["asset"]), start)) for row in assets],
    }


def _half_years(run: Run, halves: Table, period_start: date) -> grids.Grid:
    return statement(halves, _LINES, [_half_heading(row, period_start) for row in halves], result=True, run_id=run.pk)


def _half_heading(row: Row, period_start: date) -> grids.Heading:
    year, skipped = row.integer("year"), (row.integer("half") - 1) * _MONTHS_A_HALF
    months = months_of_year(period_start, year)[skipped:][:_MONTHS_A_HALF]
    span = f"{short_month(months[0])}–{short_month(months[-1])} {months[-1].year}"
    return grids.Heading(say(year_label(year)), span, numeric=True)


def _chart(request: Request, run: Run) -> bytes:
    halves = load_result(run, CONNECTION_HALF_YEARS)
    agent = chosen(request, "agent", halves.texts("agent") or [""])
    years = sorted({row.integer("year") for row in halves})
    own = [halves.where(agent=agent, year=year) for year in years]
    series = {say(halves.spec[part].label): [float(rows.numbers(part).sum()) for rows in own] for part in _PARTS}
    return charts.stacked_chart([say(year_label(year)) for year in years], series, _("B/. a year"))


PAGE = MethodPage(Text("Connection", "Conexión"), "methods/connection.html", context, {"parts": _chart})
