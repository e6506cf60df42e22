"""Line flows and loading."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from frontend import charts, grids
from frontend.pages.base import Request, chosen, page_of
from frontend.pages.methods import MethodPage
from tariffs.engine.study import Settings
from tariffs.methods.flows import LINE_FLOWS, LINE_LOADING
from tariffs.models import Run
from tariffs.store.results import load_result_year
from tariffs.store.snapshots import Frozen
from tariffs.tables import options
from tariffs.tables.inputs import LINES, SETTINGS
from tariffs.tables.table import Table
from tariffs.text import Text

_LINES_IN_THE_CHART = 12
_SCENARIOS_SIDE_BY_SIDE = 6


@dataclass(frozen=True)
class _Year:
    frozen: Frozen
    years: range
    number: int
    loading: Table
    """The most loaded lines first."""


def _year(request: Request, run: Run) -> _Year:
    frozen = Frozen(run.snapshot_id)
    years = range(1, Settings(frozen.table(SETTINGS)).integer(options.YEARS) + 1)
    number = chosen(request, "year", years)
    loading = load_result_year(run, LINE_LOADING, number)
    order = np.lexsort((-loading.numbers("max_mw"), -np.nan_to_num(loading.numbers("max_loading"))))
    return _Year(frozen, years, number, loading.take(order.tolist()))


def context(request: Request, run: Run) -> Mapping[str, object]:
    year = _year(request, run)
    rows = page_of(request, range(len(year.loading)))
    loading = year.loading.take(list(rows))
    flows = load_result_year(run, LINE_FLOWS, year.number)
    scenarios = list(dict.fromkeys(flows.texts("scenario")))
    many = len(scenarios) > _SCENARIOS_SIDE_BY_SIDE
    shown = [chosen(request, "scenario", scenarios)] if many else scenarios
    return {
        "years": year.years,
        "year": year.number,
        "line_count": len(year.loading),
        "overloaded": int(np.count_nonzero(year.loading.numbers("hours_over_rating"))),
        "scenarios": scenarios if many else [],
        "shown": shown,
        "page": rows,
        "grid": _grid(loading, year.frozen.table(LINES), flows, shown),
    }


def _grid(loading: Table, lines: Table, flows: Table, scenarios: list[str]) -> grids.Grid:
    figures = grids.grid(loading, "mean_mw", "max_mw", "rating_mw", "max_loading", "hours_over_rating")
    ends = grids.grid(lines.take(lines.positions(loading.columns["line"]).tolist()), "line", "from_bus", "to_bus")
    flow_mw = dict(
        zip(zip(flows.texts("scenario"), flows.texts("line"), strict=True), flows.columns["flow_mw"], strict=True)
    )
    return grids.Grid(
        [*ends.headings, *(grids.Heading(name, "MW", numeric=True) for name in scenarios), *figures.headings],
        [
            [*left, *(grids.cell_of(flow_mw[name, line], LINE_FLOWS["flow_mw"]) for name in scenarios), *right]
            for line, left, right in zip(loading.texts("line"), ends.rows, figures.rows, strict=True)
        ],
    )


def _chart(request: Request, run: Run) -> bytes:
    top = _year(request, run).loading.between(0, _LINES_IN_THE_CHART)
    series = {_("Highest flow"): top.numbers("max_mw").tolist()}
    if not np.isnan(top.numbers("rating_mw")).all():
        series[_("Rating")] = np.nan_to_num(top.numbers("rating_mw")).tolist()
    return charts.bars_chart(top.texts("line"), series, "MW")


PAGE = MethodPage(Text("Flows", "Flujos"), "methods/flows.html", context, {"loading": _chart}, supporting=True)
