"""The map of a run: zones by charge, lines by loading, and who pays for what."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

import numpy as np
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from frontend import grids
from frontend.downloads import file_name
from frontend.maps.picture import MOST_LINES, Flows
from frontend.maps.rules import RULES_2011, RULES_2021, rules_among
from frontend.maps.standalone import svg_file
from frontend.pages.base import Request, chosen, page
from frontend.pages.maps.selection import BUS, NAMED, MapView, geometry_of
from frontend.pages.runs.frame import finished_run, render_run, svg_response
from frontend.pages.usage.parts import agent_url, linked, shares_context, shares_of
from frontend.pages.waiting import waiting_for
from frontend.roles import Permission
from frontend.wording import current_language
from tariffs.engine.spans import scenario_names
from tariffs.methods.cuspt_2021.schedule import SCHEDULE
from tariffs.methods.flows import LINE_FLOWS, LINE_LOADING
from tariffs.problems import InputError
from tariffs.store.derived import AGENT, load_period
from tariffs.store.details import NotReadyError
from tariffs.store.opened import GIVEN, WITHHELD, Leave
from tariffs.tables.columns import SIDE, SIDES
from tariffs.tables.inputs import LINES, POINTS
from tariffs.tables.table import Table
from tariffs.usage import LINE, POINT

_LISTED_LINES, _SUGGESTIONS, _MOST_SCENARIO_LINKS = 10, 60, 6


def _controls(view: MapView) -> Mapping[str, object]:
    few = len(view.year.hours) <= _MOST_SCENARIO_LINKS
    return {
        "view": view,
        "years": view.year.study.years,
        "year": view.year.number,
        "sides": [(side, SIDE.choice_label(side)) for side in SIDES],
        "all_rules": rules_among(view.run.calculations.split()),
        "scenarios": scenario_names(view.year) if few else [],
        "by_reinforcements": view.rules is RULES_2011,
        "caution": SCHEDULE.caution if view.rules is RULES_2021 else None,
    }


def _shares(view: MapView, leave: Leave) -> Table | None:
    if view.rules is None or view.question is None or view.question.about == BUS:
        return None
    return shares_of(view.run, view.rules, view.question, leave)


def _drawn(request: Request, view: MapView) -> Mapping[str, object]:
    chosen_facts, flows, charges = _chosen(view), view.flows(), view.charges()
    try:
        shares = _shares(view, WITHHELD)
    except NotReadyError as missing:
        shares, chosen_facts = None, {**chosen_facts, "waiting": waiting_for(view.run, missing)}
    geometry, listed = geometry_of(view.run.snapshot_id), flows.most_loaded()[:_LISTED_LINES]
    context: dict[str, object] = {
        "picture": view.picture(flows, charges, shares),
        "geometry": geometry,
        "most_lines": MOST_LINES,
        "loaded": _lines_grid(view, flows, listed),
        "charges": None if charges is None else grids.year_grid(charges, ["zone"], "charge", run_id=view.run.pk),
        **chosen_facts,
    }
    if view.question and view.question.about == LINE:
        context["own_flow"] = _lines_grid(view, flows, [view.year.study[LINES].find(view.question.name).index])
    if shares is not None and view.rules and view.question:
        context |= shares_context(request, view.run, view.rules, view.question, shares, view.address)
    return context


def _chosen(view: MapView) -> Mapping[str, object]:
    """Its row of the study, and where it leads."""
    index, study = view.chosen_row(), view.year.study
    if view.question is None or index is None:
        return {}
    about, row = view.question.about, study[NAMED[view.question.about]].row(index)
    points = study[POINTS].where(bus=row["bus"]) if about in (BUS, POINT) else ()
    return {
        "chosen": row,
        "bus_label": POINTS["bus"].label,
        "in_network": about != LINE or index in view.year.network.lines,
        "points": [
            (p["point"], view.address(POINT, p.text("point")), SIDE.choice_label(p.text("side"))) for p in points
        ],
        "agent_url": agent_url(view.run, row.text("agent"), view.year.number) if about in (POINT, AGENT) else "",
    }


def _lines_grid(view: MapView, flows: Flows, lines: list[int]) -> grids.Grid:
    flow = LINE_FLOWS["flow_mw"] if view.scenario else LINE_LOADING["mean_mw"]
    headings = [grids.Heading(_("Line")), grids.Heading(_("Direction of flow")), grids.heading_of(flow)]
    headings.append(replace(grids.heading_of(LINE_LOADING["max_loading"]), label=_("Line loading")))
    rows = []
    for line in (line for line in lines if not np.isnan(flows.size_mw[line])):
        row, loading = view.year.study[LINES].row(line), float(flows.loading[line])
        ends = (row.text("from_bus"), row.text("to_bus"))[:: 1 if flows.net_mw[line] >= 0 else -1]
        rows.append(
            [
                grids.Shown(row.text("line")),
                grids.Shown((" → " if flows.net_mw[line] else " — ").join(ends)),
                grids.cell_of(float(flows.size_mw[line]), flow),
                grids.cell_of(None if np.isnan(loading) else loading, LINE_LOADING["max_loading"]),
            ]
        )
    return linked(grids.Grid(headings, rows), 0, lambda name: view.address(LINE, name))


@page(get=Permission.READ_RUNS)
def grid_map(request: Request, run_id: int) -> HttpResponse:
    view = MapView.of(request, run_id)
    context = {**_controls(view), "file_url": reverse("run-map-file", args=[run_id])}
    try:
        context |= _drawn(request, view)
    except InputError as error:
        view = replace(view, scenario=None, question=None)
        context |= {**_drawn(request, view), "view": view, "errors": error.errors}
    response = render_run(request, view.run, "maps/page.html", "map", context)
    response.status_code = 400 if "errors" in context and not request.htmx else 200  # htmx drops a refusal's body.
    return response


@page(get=Permission.READ_RUNS)
def map_file(request: Request, run_id: int) -> HttpResponse:
    view = MapView.of(request, run_id)
    try:
        picture = view.picture(view.flows(), view.charges(), _shares(view, GIVEN), links=False)
    except InputError:
        raise Http404 from None
    response = svg_response(svg_file(picture, view.run.illustrative, current_language()))
    saved_as = file_name(f"map-{run_id}", "svg", illustrative=view.run.illustrative)
    response["Content-Disposition"] = f'attachment; filename="{saved_as}"'
    return response


@page(get=Permission.READ_RUNS)
def names(request: Request, run_id: int) -> HttpResponse:
    """Options for a field of `maps/name_field.html`: the first names that hold what has been typed."""
    period = load_period(finished_run(request, run_id).snapshot_id)
    kind, year = chosen(request, "kind", [*NAMED, "scenario"]), period.year(chosen(request, "year", period.study.years))
    known = period.study[NAMED[kind]].texts(kind) if kind in NAMED else scenario_names(year)
    typed = request.GET.get(kind, "").strip().casefold()
    found = islice((name for name in known if typed in name.casefold()), _SUGGESTIONS)
    return render(request, "maps/names.html", {"names": list(found)})
