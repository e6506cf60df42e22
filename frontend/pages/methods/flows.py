"""Line flows, loading and duration curves."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from django.http import Http404
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from frontend import charts, grids
from frontend.pages.base import Request, chosen, page_of
from frontend.pages.methods import MethodPage
from tariffs.engine.study import Settings
from tariffs.methods.flows import LINE_FLOWS, LINE_LOADING
from tariffs.models import Run
from tariffs.problems import InputError
from tariffs.store.line_flows import KeptFlows, load_duration
from tariffs.store.results import load_result
from tariffs.store.snapshots import Frozen
from tariffs.tables import options
from tariffs.tables.inputs import LINES, SCENARIOS, SETTINGS
from tariffs.tables.table import Table
from tariffs.text import Text

_LINES_IN_THE_CHART = 12
_LINES_SUGGESTED = 200
_SCENARIOS_SIDE_BY_SIDE = 6
_FIGURES = ("mean_mw", "max_mw", "rating_mw", "max_loading", "hours_over_rating")


@dataclass(frozen=True)
class _Year:
    frozen: Frozen
    years: range
    number: int
    every_loading: Table
    loading: Table
    """Of this year, the most loaded lines first."""


def _year(request: Request, run: Run) -> _Year:
    frozen = Frozen(run.snapshot_id)
    years = range(1, Settings(frozen.table(SETTINGS)).integer(options.YEARS) + 1)
    number, every = chosen(request, "year", years), load_result(run, LINE_LOADING)
    order = np.lexsort((-every.numbers("max_mw"), -np.nan_to_num(every.numbers("max_loading"))))
    return _Year(frozen, years, number, every, every.take(order[every.equals("year", number)[order]].tolist()))


def context(request: Request, run: Run) -> Mapping[str, object]:
    year = _year(request, run)
    rows = page_of(request, range(len(year.loading)))
    kept = KeptFlows.of(run, year.frozen.table(SCENARIOS, matrices=False), year.every_loading, year.number)
    many = len(kept.scenarios) > _SCENARIOS_SIDE_BY_SIDE
    shown = [chosen(request, "scenario", kept.scenarios)] if many else kept.scenarios
    return {
        "years": year.years,
        "year": year.number,
        "line_count": len(year.loading),
        "overloaded": int(np.count_nonzero(year.loading.numbers("hours_over_rating"))),
        "overloaded_years": _other_overloaded_years(year),
        "is_rated": not np.isnan(year.loading.numbers("rating_mw")).all(),
        "scenarios": kept.scenarios if many else [],
        "shown": shown,
        "page": rows,
        "grid": _grid(request, year, year.loading.take(list(rows)), {name: kept.load(name) for name in shown}),
        **_curve(request, year.loading),
    }


def _other_overloaded_years(year: _Year) -> list[int]:
    over = year.every_loading.numbers("hours_over_rating") > 0
    return [
        other for other in year.years if other != year.number and over[year.every_loading.equals("year", other)].any()
    ]


def _curve(request: Request, loading: Table) -> Mapping[str, object]:
    """Of the line asked for, or else of the most loaded. Only its chart reads the dispatch."""
    names, asked = loading.texts("line"), request.GET.get("line", "").strip()
    if not names:
        return {}
    index = names.index(asked) if asked in names else 0
    return {
        "line": names[index],
        "unknown": "" if asked in names else asked,
        "suggested": names[:_LINES_SUGGESTED],
        "line_figures": grids.grid(loading.take([index]), *_FIGURES),
    }


def _grid(request: Request, year: _Year, loading: Table, flows: Mapping[str, Table]) -> grids.Grid:
    lines, figures = year.frozen.table(LINES), grids.grid(loading, *_FIGURES)
    ends = grids.grid(lines.take(lines.positions(loading.columns["line"]).tolist()), "line", "from_bus", "to_bus")
    flows_mw = [dict(zip(table.texts("line"), table.columns["flow_mw"], strict=True)) for table in flows.values()]
    return grids.Grid(
        [*ends.headings, *(grids.Heading(name, "MW", numeric=True) for name in flows), *figures.headings],
        [
            [
                replace(left[0], link=f"?{urlencode({**request.GET.dict(), 'line': line})}#curve"),
                *left[1:],
                *(grids.cell_of(flow_mw[line], LINE_FLOWS["flow_mw"]) for flow_mw in flows_mw),
                *right,
            ]
            for line, left, right in zip(loading.texts("line"), ends.rows, figures.rows, strict=True)
        ],
    )


def _chart(request: Request, run: Run) -> bytes:
    top = _year(request, run).loading.between(0, _LINES_IN_THE_CHART)
    series = {_("Highest flow"): top.numbers("max_mw").tolist()}
    if not np.isnan(top.numbers("rating_mw")).all():
        series[_("Rating")] = np.nan_to_num(top.numbers("rating_mw")).tolist()
    return charts.bars_chart(top.texts("line"), series, "MW")


def _duration_chart(request: Request, run: Run) -> bytes:
    try:
        curve = load_duration(run.snapshot_id, int(request.GET.get("year", 1)), request.GET.get("line", ""))
    except (InputError, ValueError):
        raise Http404 from None
    # Each scenario is a step: its flow holds from the end of the one before to its own end.
    hours = np.repeat(np.append(0.0, curve.numbers("cumulative_hours")), 2)[1:-1]
    series = {_("Flow, in either direction"): np.repeat(np.abs(curve.numbers("flow_mw")), 2).tolist()}
    if curve.row(0)["rating_mw"]:
        series[_("Rating")] = np.repeat(curve.numbers("rating_mw"), 2).tolist()
    return charts.lines_chart(hours.tolist(), series, _("Hours of the year with at least this flow"), "MW")


PAGE = MethodPage(
    Text("Flows", "Flujos"),
    "methods/flows.html",
    context,
    {"loading": _chart, "duration": _duration_chart},
    supporting=True,
)
