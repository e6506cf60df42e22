"""The agents of a run, and a page for each: what it pays, where, at which charges, and for which lines."""

from collections.abc import Mapping
from dataclasses import replace

from django.core.paginator import Page, Paginator
from django.http import HttpResponse
from django.urls import path, reverse
from django.utils.http import urlencode

from billing.store import invoices
from frontend import charts, grids
from frontend.agent_figures import AgentFigures, agents_of
from frontend.maps.rules import RULES_2011, RULES_2021, Rules
from frontend.pages.base import Request, chosen, page, page_of
from frontend.pages.billing.lines import concepts_grid
from frontend.pages.explained_payments import agent_total, one_agents_grid
from frontend.pages.runs.frame import finished_run, render_run, svg_response
from frontend.pages.usage.parts import agent_url, largest_first, linked, shares_context, shares_of
from frontend.pages.waiting import waiting_for
from frontend.roles import Permission
from frontend.wording import current_language, say
from tariffs import payments
from tariffs.methods.cuspt_2021.schedule import SCHEDULE
from tariffs.methods.cuspt_2021.tables import CAPACITY_CHARGES
from tariffs.payments import AGENT_PAYMENTS
from tariffs.store.derived import AGENT, kept_result, load_payments, load_period
from tariffs.store.details import NotReadyError
from tariffs.tables.display import by_year, year_label
from tariffs.tables.inputs import AGENTS
from tariffs.text import fold
from tariffs.usage import POINT, Question

_POINTS_A_PAGE = 25
_AMOUNT = AGENT_PAYMENTS["amount"]


@page(get=Permission.READ_RUNS)
def agents(request: Request, run_id: int) -> HttpResponse:
    run = finished_run(request, run_id)
    listed, years, sought = agents_of(run), load_period(run.snapshot_id).study.years, request.GET.get("q", "").strip()
    paid = {(r["agent"], r["year"]): r.money("amount") for r in payments.totals(load_payments(run), "agent", "year")}
    found = [row for row in listed if fold(sought) in fold(f"{row['agent']} {row.text('name')}")]
    rows = page_of(request, sorted(found, key=lambda row: -sum(paid.get((row["agent"], year), 0) for year in years)))
    named = any(listed.columns["name"])
    grid = grids.grid(listed.take([row.index for row in rows]), "agent", *(["name"] if named else []), "kind")
    amounts = [[agent_total(run, r.text("agent"), year, paid.get((r["agent"], year))) for year in years] for r in rows]
    headings = [*grid.headings, *(grids.heading_of(replace(_AMOUNT, label=year_label(year))) for year in years)]
    grid = grids.Grid(headings, [[*who, *own] for who, own in zip(grid.rows, amounts, strict=True)])

    def in_its_first_year(name: str) -> str:
        return agent_url(run, name, next((year for year in years if (name, year) in paid), 1))

    context = {"grid": linked(grid, 0, in_its_first_year), "page": rows, "sought": sought}
    return render_run(request, run, "agents/list.html", "agents", context | {"both_rules": _has_both(run.calculations)})


def _has_both(calculations: str) -> bool:
    return {RULES_2011.name, RULES_2021.name} <= set(calculations.split())


def _under(request: Request, figures: AgentFigures, rules: Rules, year: int) -> Mapping[str, object]:
    """Its use charges under one set of rules."""
    run, question = figures.run, Question(AGENT, figures.row.text("agent"), year)
    map_url = reverse("run-map", args=[run.pk])

    def on_the_map(about: str, name: str) -> str:
        return f"{map_url}?{urlencode({'year': str(year), 'rules': rules.name, about: name})}#map"

    paying = largest_first(figures.paying_points(rules, year), "amount")
    rows = _page_of_points(request, len(paying))
    columns = [name for name in paying.spec.names if name not in ("year", "agent", "traced_cost")]
    context: dict[str, object] = {
        "rules": rules,
        "by_reinforcements": rules is RULES_2011,
        "paying": linked(
            grids.grid(paying.take(list(rows)), *columns, run_id=run.pk), 0, lambda name: on_the_map(POINT, name)
        ),
        "paying_page": rows,
        "charges": grids.year_grid(figures.charges(rules), ["zone", "side"], "charge", run_id=run.pk),
        "map_url": on_the_map(AGENT, question.name),
    }
    if rules is RULES_2021:
        stamps, sides = kept_result(run, CAPACITY_CHARGES, year), set(paying.texts("side"))
        stamps = stamps.take([row.index for row in stamps if row["side"] in sides])
        context["stamps"] = grids.grid(stamps, "year", "side", "stamp_charge", "additional_charge", run_id=run.pk)
        context["caution"] = SCHEDULE.caution
    try:
        shares = shares_of(run, rules, question)
    except NotReadyError as missing:
        return context | {"waiting": waiting_for(run, missing), "question": question}
    return {**context, **shares_context(request, run, rules, question, shares, on_the_map)}


def _page_of_points(request: Request, count: int) -> Page:
    return Paginator(range(count), _POINTS_A_PAGE).get_page(request.GET.get("points"))


def _statement(request: Request, figures: AgentFigures) -> Mapping[str, object]:
    """Invoices belong to the study, whichever of its runs they were billed from."""
    study_id, name = figures.run.study_id, figures.row.text("agent")
    if not request.user.may(Permission.READ_BILLING) or not invoices.documents(study_id).filter(agent=name).exists():
        return {}
    url = f"{reverse('billing-statement', args=[study_id])}?{urlencode({'agent': name})}"
    return {"statement_url": url, "billed": concepts_grid(invoices.statement(study_id, name, None).by_concept)}


@page(get=Permission.READ_RUNS)
def agent(request: Request, run_id: int) -> HttpResponse:
    figures = AgentFigures.of(finished_run(request, run_id), request.GET.get("agent", ""))
    run, paid, among = figures.run, figures.payments(), figures.rules()
    years, points = load_period(run.snapshot_id).study.years, figures.points()
    year, query = chosen(request, "year", years), {"agent": figures.row.text("agent"), "in": current_language()}
    rows = _page_of_points(request, len(points))
    context = {
        "agent": figures.row,
        "kind": AGENTS["kind"].choice_label(figures.row.text("kind")),
        "years": years,
        "year": year,
        "total": sum(row.money("amount") for row in paid.where(year=year)),
        "payments": one_agents_grid(run, paid),
        "chart_url": f"{reverse('run-agent-chart', args=[run_id])}?{urlencode(query)}",
        "points": grids.grid(points.take(list(rows)), "point", "bus", "side", "technology", "in_service", "retired"),
        "points_page": rows,
        "all_rules": among,
        "both_rules": _has_both(run.calculations),
        **(_under(request, figures, chosen(request, "rules", among), year) if among and len(points) else {}),
        **_statement(request, figures),
    }
    return render_run(request, run, "agents/agent.html", "agents", context)


@page(get=Permission.READ_RUNS)
def chart(request: Request, run_id: int) -> HttpResponse:
    paid = AgentFigures.of(finished_run(request, run_id), request.GET.get("agent", "")).payments()
    pivot = by_year(paid, ["concept"], "amount")
    series = {
        say(AGENT_PAYMENTS["concept"].choice_label(str(code))): [float(str(own.get(year, 0))) for year in pivot.years]
        for (code,), own in pivot.rows.items()
    }
    return svg_response(charts.stacked_chart([say(year_label(year)) for year in pivot.years], series, "B/."))


urlpatterns = [
    path("runs/<int:run_id>/agents/", agents, name="run-agents"),
    path("runs/<int:run_id>/agent/", agent, name="run-agent"),
    path("runs/<int:run_id>/agent/payments.svg", chart, name="run-agent-chart"),
]
