"""Who uses this line, and which lines does this point pay for? From a run of cuspt-2021."""

from collections.abc import Mapping

import numpy as np
from django.http import Http404, HttpResponse
from django.urls import reverse

from frontend import charts, grids
from frontend.pages.base import Request, chosen, page, page_of
from frontend.pages.runs.frame import finished_run, render_run, svg_response
from frontend.pages.usage.parts import largest_first, linked, paged_grid, query_of
from frontend.pages.waiting import waiting_for
from frontend.roles import Permission
from frontend.wording import current_language, say
from tariffs.methods.cuspt_2021 import METHOD
from tariffs.methods.cuspt_2021.schedule import SCHEDULE
from tariffs.methods.cuspt_2021.tables import LINE_SHARES, POINT_PAYMENTS, USED_COSTS
from tariffs.models import Run
from tariffs.problems import InputError
from tariffs.store.derived import kept_result, load_period, load_shares
from tariffs.store.details import NotReadyError
from tariffs.store.opened import WITHHELD
from tariffs.tables.columns import SIDE, SIDES
from tariffs.tables.display import heading
from tariffs.tables.table import Table
from tariffs.usage import COLUMNS, LINE, POINT, Question

_BARS, _LISTED_A_PAGE = 12, 50
_HALF_A_CENT = 0.005
_LISTED = {
    LINE: (USED_COSTS, "used_cost", ("line", "assigned_to", "cost", "used_share", "used_cost", "unused_cost")),
    POINT: (POINT_PAYMENTS, "traced_cost", ("point", "agent", "zone", "side", "mwh", "traced_cost", "energy_payment")),
}
_API = {LINE: "api:run-line-users", POINT: "api:run-point-lines"}


def _traced_run(request: Request, run_id: int) -> tuple[Run, range]:
    """With its years."""
    run = finished_run(request, run_id)
    if METHOD.name not in run.calculations.split():
        raise Http404
    return run, load_period(run.snapshot_id).study.years


def _question(request: Request, year: int) -> Question | None:
    for about in (LINE, POINT):
        if name := request.GET.get(about, "").strip():
            return Question(about, name, year, request.GET.get("scenario", "").strip() or None)
    return None


def _linked(grid: grids.Grid, about: str, year: int, scenario: str | None = None) -> grids.Grid:
    """Each name in the first column leads to its own answer."""
    return linked(grid, 0, lambda name: f"?{query_of(Question(about, name, year, scenario))}")


def _index(request: Request, run: Run, year: int) -> Mapping[str, object]:
    about = chosen(request, "list", list(_LISTED))
    spec, order, columns = _LISTED[about]
    table = kept_result(run, spec, year)
    rows = page_of(request, range(len(table)), _LISTED_A_PAGE)
    listed = table.take((-table.numbers(order)).argsort(stable=True)[list(rows)].tolist())
    return {
        "about": about,
        "spec": spec,
        "page": rows,
        "grid": _linked(grids.grid(listed, *columns, run_id=run.pk), about, year),
    }


def _own(run: Run, question: Question) -> Table:
    """Its row of the run's results, if it has one."""
    return kept_result(run, _LISTED[question.about][0], question.year).where(**{question.about: question.name})


def _kept(run: Run, question: Question) -> grids.Grid:
    return grids.grid(_own(run, question), *_LISTED[question.about][2], run_id=run.pk)


def _answer(request: Request, run: Run, question: Question) -> Mapping[str, object]:
    shares = largest_first(load_shares(run.snapshot_id, question, WITHHELD), "traced_cost", "share")
    other = POINT if question.about == LINE else LINE
    parts = [shares.where(side=side) for side in SIDES] if question.about == LINE else [shares]
    parts.sort(key=lambda part: not part.numbers("traced_cost").any())  # A line may be assigned to one side alone.
    columns = [name for name in COLUMNS[question.about] if name != SIDE.name]
    summed = ("mw", "share", "used_cost", "traced_cost") if question.about == LINE else ("used_cost", "traced_cost")
    rows = page_of(request, range(max(map(len, parts))))

    def grid(part: Table) -> grids.Grid:
        return _linked(paged_grid(part, rows, columns, summed), other, question.year, question.scenario)

    return {
        "question": question,
        "own": None if question.scenario else next(iter(_own(run, question)), None),
        "traced": shares.numbers("traced_cost").sum(),
        "has_bars": (shares.numbers("traced_cost") >= _HALF_A_CENT).any(),
        "parts": [(SIDE.choice_label(part.row(0).text("side")), grid(part)) for part in parts if len(part)],
        "page": rows,
        "csv_url": f"{reverse(_API[question.about], args=[run.pk])}?{query_of(question)}&format=csv&bom=1",
        "chart_url": f"{reverse('run-usage-chart', args=[run.pk])}?{query_of(question)}&in={current_language()}",
        "map_url": f"{reverse('run-map', args=[run.pk])}?{query_of(question)}&rules={METHOD.name}#map",
        "spec": LINE_SHARES,
    }


@page(get=Permission.READ_RUNS)
def usage(request: Request, run_id: int) -> HttpResponse:
    run, years = _traced_run(request, run_id)
    year = chosen(request, "year", years)
    context: dict[str, object] = {"years": years, "year": year, "caution": SCHEDULE.caution}
    if question := _question(request, year):
        try:
            return render_run(request, run, "runs/shares.html", "usage", {**context, **_answer(request, run, question)})
        except NotReadyError as missing:
            context |= {"question": question, "waiting": waiting_for(run, missing), "kept": _kept(run, question)}
            return render_run(request, run, "waiting/shares.html", "usage", context)
        except InputError as error:
            context["errors"] = error.errors
    response = render_run(request, run, "runs/usage.html", "usage", {**context, **_index(request, run, year)})
    response.status_code = 400 if question and not request.htmx else 200  # htmx drops a refusal's body.
    return response


@page(get=Permission.READ_RUNS)
def chart(request: Request, run_id: int) -> HttpResponse:
    run, years = _traced_run(request, run_id)
    question = _question(request, chosen(request, "year", years))
    if question is None:
        raise Http404
    try:
        shares = load_shares(run.snapshot_id, question)
    except InputError:
        raise Http404 from None
    paying = shares.take(np.flatnonzero(shares.numbers("traced_cost") >= _HALF_A_CENT).tolist())
    top = largest_first(paying, "traced_cost").between(0, _BARS)
    sides = [side for side in SIDES if side in top.columns["side"]]
    series = {say(SIDE.choice_label(s)): (top.numbers("traced_cost") * top.equals("side", s)).tolist() for s in sides}
    names = top.texts(POINT if question.about == LINE else LINE)
    return svg_response(charts.stacked_chart(names, series, heading(LINE_SHARES["traced_cost"], current_language())))
