"""The Pliego Tarifario of a run: all its charges by year, and what each agent pays for each concept."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from django.http import Http404, HttpResponse
from django.urls import path, reverse
from django.utils.http import urlencode

from frontend import charts, grids
from frontend.pages.base import Request, chosen, page, page_of
from frontend.pages.explained_listings import explained_charges
from frontend.pages.explained_payments import agent_total
from frontend.pages.listings import Charges
from frontend.pages.runs.frame import finished_run, has_schedule, render_run, run_methods, svg_response
from frontend.pages.usage.parts import agent_url
from frontend.roles import Permission
from frontend.wording import current_language, say
from tariffs import payments
from tariffs.engine.method import Method
from tariffs.engine.schedule import Concept, schedule_of
from tariffs.models import Run
from tariffs.payments import AGENT_PAYMENTS
from tariffs.store.derived import load_payments
from tariffs.tables.inputs import REVENUE
from tariffs.tables.table import Table
from tariffs.text import Text

_AGENTS_IN_THE_CHART = 12
_AMOUNT = AGENT_PAYMENTS["amount"]
_TOTAL = replace(_AMOUNT, label=Text("Total", "Total"))


@dataclass(frozen=True)
class Section:
    method: Method
    caution: Text
    charges: Sequence[Charges]


def _sections(run: Run) -> Iterator[Section]:
    """The charges come before the revenue that they collect."""
    for method in sorted(run_methods(run), key=lambda method: not schedule_of(method).concepts):
        schedule = schedule_of(method)
        if charges := list(explained_charges(run, schedule.listings)):
            yield Section(method, schedule.caution, charges)


@dataclass(frozen=True)
class _Year:
    number: int
    payments: Table
    concepts: Sequence[Concept]
    """Those that somebody pays in the year."""
    agents: Table
    """Each agent's total, the largest first."""

    def amounts(self) -> dict[tuple[str, str], float]:
        return {(row.text("agent"), row.text("concept")): row.number("amount") for row in self.payments}


def _year(request: Request, run: Run, paid: Table) -> _Year:
    number = chosen(request, "year", sorted({row.integer("year") for row in paid}) or [1])
    paid = paid.where(year=number)
    codes, agents = set(paid.texts("concept")), payments.totals(paid, "agent")
    concepts = [concept for concept in payments.concepts(run.calculations.split()) if concept.code in codes]
    return _Year(number, paid, concepts, agents.take((-agents.numbers("amount")).argsort(stable=True).tolist()))


def _agents_grid(run: Run, year: _Year, agents: Table) -> grids.Grid:
    """Its totals are those of all agents, whichever are on this page."""
    amounts = {(row["agent"], row["concept"]): row for row in year.payments}

    def paid(agent: str, concept: Concept) -> grids.Shown:
        row = amounts.get((agent, concept.code))
        return grids.explained_cell(row, "amount", run.pk) if row else grids.Shown("", numeric=True)

    rows = [
        [
            grids.Shown(row.text("agent"), link=agent_url(run, row.text("agent"), year.number)),
            *(paid(row.text("agent"), concept) for concept in year.concepts),
            agent_total(run, row.text("agent"), year.number, row.money("amount")),
        ]
        for row in agents
    ]
    by_concept = {row["concept"]: row.money("amount") for row in payments.totals(year.payments, "concept")}
    sums = [*(by_concept[concept.code] for concept in year.concepts), sum(by_concept.values())]
    columns = [AGENT_PAYMENTS["agent"], *(replace(_AMOUNT, label=concept.label) for concept in year.concepts), _TOTAL]
    totals = [grids.Shown(say(_TOTAL.label)), *(grids.cell_of(sum_, _AMOUNT) for sum_ in sums)]
    return grids.Grid([grids.heading_of(column) for column in columns], rows, totals)


def _concepts_grid(paid: Table, concepts: Sequence[Concept]) -> grids.Grid:
    sums, order = payments.totals(paid, "concept", "year"), [concept.code for concept in concepts]
    ordered = sorted(range(len(sums)), key=lambda index: order.index(sums.row(index).text("concept")))
    return grids.year_grid(sums.take(ordered), ["concept"], "amount", totals=True)


def schedule_page(request: Request, run: Run) -> HttpResponse:
    paid, concepts = load_payments(run), payments.concepts(run.calculations.split())
    year, yearly = _year(request, run, paid), payments.totals(paid, "year")
    rows = page_of(request, range(len(year.agents)))
    query = urlencode({"year": str(year.number), "in": current_language()})
    context = {
        # The compensation alone only moves money between agents, and a row of zeros is no headline.
        "yearly": list(yearly) if yearly.numbers("amount").any() else [],
        "rival_charges": sum(REVENUE in method.needs for method in run_methods(run)) > 1,
        "sections": list(_sections(run)),
        "years": list(yearly.columns["year"]),
        "year": year.number,
        "chart_url": f"{reverse('run-schedule-chart', args=[run.pk])}?{query}",
        "payments_url": reverse("api:run-payments", args=[run.pk]),
        "payments_spec": AGENT_PAYMENTS,
        "page": rows,
        "agents": _agents_grid(run, year, year.agents.take(list(rows))),
        "by_concept": _concepts_grid(paid, concepts),
        "concepts": [(concept, AGENT_PAYMENTS["basis"].choice_label(concept.basis)) for concept in concepts],
    }
    return render_run(request, run, "runs/schedule.html", "schedule", context)


def _run_with_schedule(request: Request, run_id: int) -> Run:
    run = finished_run(request, run_id)
    if not has_schedule(run):
        raise Http404
    return run


@page(get=Permission.READ_RUNS)
def schedule(request: Request, run_id: int) -> HttpResponse:
    return schedule_page(request, _run_with_schedule(request, run_id))


@page(get=Permission.READ_RUNS)
def chart(request: Request, run_id: int) -> HttpResponse:
    """The agents that pay or receive most."""
    run = _run_with_schedule(request, run_id)
    year = _year(request, run, load_payments(run))
    largest = sorted((-abs(year.agents.numbers("amount"))).argsort(stable=True)[:_AGENTS_IN_THE_CHART].tolist())
    agents, amounts = year.agents.take(largest).texts("agent"), year.amounts()
    series = {say(c.label): [amounts.get((agent, c.code), 0.0) for agent in agents] for c in year.concepts}
    return svg_response(charts.stacked_chart(agents, series, "B/."))


urlpatterns = [
    path("runs/<int:run_id>/schedule/", schedule, name="run-schedule"),
    path("runs/<int:run_id>/schedule/agents.svg", chart, name="run-schedule-chart"),
]
