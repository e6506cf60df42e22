"""The SOI charges, with their workings laid out like section 6 of ETESA's 2009 report."""

from collections.abc import Mapping
from dataclasses import replace

from django.utils.translation import gettext as _

from frontend import charts, grids
from frontend.explaining import explanation_url
from frontend.pages.base import Request, chosen, page_of
from frontend.pages.explained_payments import one_concepts_grid
from frontend.pages.methods import MethodPage
from frontend.statements import statement, yearly_sums
from frontend.wording import say
from tariffs.engine.reconciliation import adds_up
from tariffs.engine.study import Study
from tariffs.methods.soi import tables
from tariffs.methods.soi.steps import is_levelled, is_split_nominally
from tariffs.methods.soi.tables import SOI_CHARGES, SOI_COMPONENTS, SOI_PAYMENTS, SOI_PRESENT_VALUES, SOI_TOTALS, TOTAL
from tariffs.models import Run
from tariffs.store.results import load_result
from tariffs.store.snapshots import Frozen
from tariffs.tables.columns import SIDE, SIDES
from tariffs.tables.display import year_label
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.table import Table
from tariffs.text import same

_AGENTS_IN_THE_CHART = 12
_UNDISCOUNTED = ("revenue", "generation_revenue", "demand_revenue", "generation_mw", "demand_mw")
_DETAIL = ("point", "agent", "side", "mw", "charge", "payment")


def context(request: Request, run: Run) -> Mapping[str, object]:
    study = Study.of([Frozen(run.snapshot_id).table(SETTINGS)])
    levelled, years = is_levelled(study), list(study.years)
    charges, payments, totals = (load_result(run, spec) for spec in (SOI_CHARGES, SOI_PAYMENTS, SOI_TOTALS))
    year = chosen(request, "year", years)
    points = payments.where(year=year)
    rows = page_of(request, range(len(points)))
    return {
        "levelled": levelled,
        "nominal": is_split_nominally(study),
        "discount_rate": study.settings.number(tables.DISCOUNT_RATE) if levelled else None,
        "adds_up": all(adds_up(row.number("revenue"), row.number("target")) for row in totals),
        "revenue": sum(row.money("target") for row in totals),
        "sides": [_card(run, charges.where(year=1, side=side), side) for side in SIDES],
        "charges": _charges(run, charges),
        "workings": _workings(run, load_result(run, SOI_PRESENT_VALUES), levelled),
        **_components(run, load_result(run, SOI_COMPONENTS), years),
        "totals": grids.grid(totals, *(("side",) if levelled else ("from_year", "side")), *SOI_TOTALS.names[3:]),
        "agents": one_concepts_grid(run, yearly_sums(payments, "agent", "payment"), "payment", "soi"),
        "years": years,
        "year": year,
        "page": rows,
        "points": grids.grid(
            points.take(list(rows)), *_DETAIL, totals=() if rows.has_other_pages() else ("payment",), run_id=run.pk
        ),
    }


def _card(run: Run, charges: Table, side: str) -> Mapping[str, object]:
    parts = {row.text("component"): row["charge"] for row in charges}
    why = explanation_url(run.pk, charges.where(component=TOTAL).row(0), "charge")
    return {"label": SIDE.choice_label(side), "why": why, "total": parts.pop(TOTAL), "parts": list(parts.items())}


def _charges(run: Run, charges: Table) -> grids.Grid:
    grid, total = grids.year_grid(charges, ["side", "component"], "charge", run_id=run.pk), grids.Shown(_("Total"))
    return replace(grid, rows=[[side, total if part.text == TOTAL else part, *rest] for side, part, *rest in grid.rows])


def _workings(run: Run, values: Table, levelled: bool) -> grids.Grid:
    names = SOI_PRESENT_VALUES.names[1:] if levelled else _UNDISCOUNTED
    years = [grids.Heading(say(year_label(row.integer("year"))), numeric=True) for row in values]
    summed = [name for name in names if name != "factor"]
    return statement(values, [SOI_PRESENT_VALUES[name] for name in names], years, summed=summed, run_id=run.pk)


def _components(run: Run, components: Table, years: list[int]) -> Mapping[str, grids.Grid]:
    within = components.take([row.index for row in components if row["year"] in years])
    return {
        "amounts": _by_component(run, components, "amount"),
        "present_values": _by_component(run, within, "present_value"),
        "shares": grids.year_grid(within, ["component"], "share", run_id=run.pk),
    }


def _by_component(run: Run, components: Table, figure: str) -> grids.Grid:
    """A column for each year, after one that adds them up."""
    grid = grids.year_grid(components, ["component"], figure, totals=True, run_id=run.pk)
    column = SOI_COMPONENTS[figure]
    groups = [*(components.where(component=name.text) for name, *_years in grid.rows), components]
    sums = [grids.cell_of(sum(row.money(figure) for row in group), column) for group in groups]
    *rows, last = ([row[0], total, *row[1:]] for row, total in zip((*grid.rows, grid.totals), sums, strict=True))
    first, *years = grid.headings
    return grids.Grid([first, grids.heading_of(replace(column, label=same(_("Total")))), *years], rows, last)


def _chart(request: Request, run: Run) -> bytes:
    payments = load_result(run, SOI_PAYMENTS)
    agents = list(dict.fromkeys(yearly_sums(payments, "agent", "payment").texts("agent")))[:_AGENTS_IN_THE_CHART]
    amounts = [float(payments.where(agent=agent).numbers("payment").sum()) for agent in agents]
    return charts.bars_chart(agents, {"": amounts}, _("B/. over the period"))


PAGE = MethodPage(same("SOI"), "methods/soi.html", context, {"agents": _chart})
