"""Taking a supply cost from a transmission run, and showing where one came from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from frontend import grids
from frontend.models import User
from frontend.pages.base import Request, page
from frontend.pages.uploading import form_page
from frontend.retail_bills import find_run, source_run
from frontend.roles import Permission
from frontend.visibility import get_study, visible_runs
from tariffs import payments
from tariffs.engine.study import Study
from tariffs.methods.distribution.tables import COMPONENTS, COSTS, SUPPLY_SOURCES
from tariffs.models import Run, Status, StoredStudy
from tariffs.payments import AGENT_PAYMENTS
from tariffs.problems import InputError, Place
from tariffs.store import studies, supply
from tariffs.store.derived import load_payments
from tariffs.tables.display import balboas
from tariffs.tables.table import Row, Table
from tariffs.text import Text

_AMOUNT = AGENT_PAYMENTS["amount"]
_NET = replace(_AMOUNT, label=Text("Net", "Neto"))
_NO_YEAR = Text("Choose a year.", "Elija un año.")
_MOST_YEAR_DIGITS = 4


@dataclass(frozen=True)
class Source:
    """A row of `supply_sources`. It is input like any other, so it is checked before it is believed."""

    record: Row
    run: Run | None
    """None unless the user may see a run of that number, with that input, in which the agent pays that amount."""
    parts: list[tuple[Text, Decimal]]
    cost: Decimal
    """What the study has, which may have been edited since."""

    @property
    def is_edited(self) -> bool:
        return self.cost != self.record.money("amount")


def sources_of(study: Study, user: User) -> Iterator[Source]:
    succeeded = visible_runs(user).filter(status=Status.SUCCEEDED)
    for record in study[SUPPLY_SOURCES]:
        cost = supply.net_amount(study[COSTS].where(component=record["component"], year=record["year"]))
        run = find_run(succeeded.filter(snapshot_id=record.text("input_sha256")), record.text("run"))
        paid = load_payments(run).where(agent=record["agent"], year=record["run_year"]) if run else None
        if paid is None or supply.net_amount(paid) != record.money("amount"):
            yield Source(record, None, [], cost)
        else:
            parts = [(AGENT_PAYMENTS["concept"].choice_label(row.text("concept")), row.money("amount")) for row in paid]
            yield Source(record, run, parts, cost)


@page(get=Permission.EDIT_STUDIES, post=Permission.EDIT_STUDIES)
def take_supply(request: Request, study_id: int) -> HttpResponse:
    stored = get_study(study_id)
    study = studies.load_study(stored, [COMPONENTS, COSTS, SUPPLY_SOURCES])
    if COMPONENTS not in study:
        raise Http404
    context = _choices(request, study) | {"study": stored, "sources": list(sources_of(study, request.user))}
    if request.method == "POST":
        try:
            _take(request, stored)
            return redirect("study", study_id)
        except InputError as error:
            context["problems"] = error.errors
    return form_page(request, "distribution/supply.html", context)


def _take(request: Request, stored: StoredStudy) -> None:
    run_id, component, agent, year = (request.POST.get(name, "") for name in ("run", "component", "agent", "year"))
    if not year.isdecimal() or len(year) > _MOST_YEAR_DIGITS:
        raise InputError(Place(column="year", value=year).error("not_integer", _NO_YEAR))
    run, by = source_run(request.user, run_id), request.user.username
    taken = supply.take_supply_cost(stored.pk, component=component, run=run, agent=agent, year=int(year), by=by)
    facts = {"component": component, "amount": balboas(taken.amount), "previous": balboas(taken.previous)}
    said = _("%(component)s now costs %(amount)s instead of %(previous)s. “Calculate” works out the new charges.")
    messages.success(request, said % facts)
    if taken.illustrative and not stored.illustrative:
        messages.warning(request, _("That run is illustrative, so this study now is too."))


def _choices(request: Request, study: Study) -> dict[str, object]:
    """What was posted comes first, then the last source, which an analyst who compares runs will want again."""
    runs = [run for run in visible_runs(request.user).filter(status=Status.SUCCEEDED) if not supply.obstacle_to(run)]
    last = next(({n: row.text(n) for n in row.table.spec.names} for row in reversed(list(study[SUPPLY_SOURCES]))), {})
    typed = last | {"year": last.get("run_year", "")} | request.GET.dict() | request.POST.dict()
    source = next((run for run in runs if str(run.pk) == typed.get("run")), None)
    names = supply.supply_components(study)
    costs = [(name, supply.net_amount(supply.supply_costs(study, name))) for name in names]
    return {"runs": runs, "source": source, "typed": typed, "components": costs, **(_offer(source) if source else {})}


def _offer(run: Run) -> dict[str, object]:
    paid, agents = load_payments(run), supply.distributors(run)
    years = supply.paid_years(paid)
    return {"agents": agents, "years": list(map(str, years)), "paid": _paid_grid(run, paid, agents, years)}


def _paid_grid(run: Run, paid: Table, agents: list[str], years: list[int]) -> grids.Grid:
    concepts = payments.concepts(run.calculations.split())
    columns = [AGENT_PAYMENTS["agent"], AGENT_PAYMENTS["year"], *(replace(_AMOUNT, label=c.label) for c in concepts)]
    rows = []
    for agent in agents:
        for year in years:
            own = paid.where(agent=agent, year=year)
            amounts = [*(supply.net_amount(own.where(concept=c.code)) for c in concepts), supply.net_amount(own)]
            rows.append([grids.Shown(agent), grids.Shown(str(year)), *(grids.cell_of(a, _AMOUNT) for a in amounts)])
    return grids.Grid([grids.heading_of(column) for column in (*columns, _NET)], rows)
