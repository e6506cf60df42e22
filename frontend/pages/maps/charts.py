"""A run's charts: what makes up each zone's charge, and how the charges move over the years."""

from dataclasses import replace

from django.http import Http404, HttpResponse
from django.urls import path, reverse
from django.utils.http import urlencode

from frontend import charts, grids
from frontend.explaining import explanation_url
from frontend.maps.make_up import make_up_2011, make_up_2021
from frontend.maps.rules import RULES_2011, RULES_2021, Rules, rules_among
from frontend.pages.base import Request, chosen, page
from frontend.pages.runs.frame import finished_run, render_run, svg_response
from frontend.roles import Permission
from frontend.wording import current_language, say
from tariffs.engine.year import zone_order
from tariffs.methods.cuspt_2011.tables import SIDE_TOTALS
from tariffs.methods.cuspt_2021.schedule import SCHEDULE
from tariffs.models import Run
from tariffs.store.derived import kept_result, load_period
from tariffs.store.results import load_result
from tariffs.tables.columns import SIDE, SIDES, ZONE
from tariffs.tables.display import by_year, year_label
from tariffs.tables.table import Table

_MOST_ZONES = 24


def _asked(request: Request, run_id: int) -> tuple[Run, Rules, int, str]:
    run = finished_run(request, run_id)
    if not (among := rules_among(run.calculations.split())):
        raise Http404
    year = chosen(request, "year", load_period(run.snapshot_id).study.years)
    return run, chosen(request, "rules", among), year, chosen(request, "side", SIDES)


def _charges(run: Run, rules: Rules, side: str) -> Table:
    charges = load_result(run, rules.charges).where(side=side)
    zones = charges.texts("zone")
    return charges.take(sorted(range(len(zones)), key=lambda index: zone_order(zones[index])))


def _make_up(run: Run, rules: Rules, year: int, charges: Table) -> Table:
    charges, side = charges.where(year=year), next(iter(charges.texts("side")), SIDES[0])
    if rules is RULES_2011:
        return make_up_2011(charges, kept_result(run, SIDE_TOTALS, year).where(side=side).row(0).number("stamp"))
    return make_up_2021(charges, kept_result(run, rules.payers, year).where(side=side))


def _make_up_grid(run: Run, rules: Rules, parts: Table, charges: Table) -> grids.Grid:
    """The column that is the zone's own charge leads to its explanation."""
    grid, own = grids.grid(parts), parts.spec.names.index("total" if rules is RULES_2011 else "traced")
    urls = {row["zone"]: explanation_url(run.pk, row, "charge") for row in charges}
    rows = [
        [replace(cell, why=urls[zone]) if at == own else cell for at, cell in enumerate(cells)]
        for zone, cells in zip(parts.columns["zone"], grid.rows, strict=True)
    ]
    return replace(grid, rows=rows)


def _zone_names(zones: list[str]) -> list[str]:
    return [f"{say(ZONE.label)} {zone}" for zone in zones]


@page(get=Permission.READ_RUNS)
def charts_page(request: Request, run_id: int) -> HttpResponse:
    run, rules, year, side = _asked(request, run_id)
    charges = _charges(run, rules, side)
    parts, query = _make_up(run, rules, year, charges), {"rules": rules.name, "side": side, "in": current_language()}
    context = {
        "years": load_period(run.snapshot_id).study.years,
        "year": year,
        "side": side,
        "sides": [(side, SIDE.choice_label(side)) for side in SIDES],
        "rules": rules,
        "all_rules": rules_among(run.calculations.split()),
        "spec": parts.spec,
        "make_up": _make_up_grid(run, rules, parts, charges.where(year=year)),
        "make_up_url": f"{reverse('run-make-up-chart', args=[run_id])}?{urlencode({**query, 'year': str(year)})}",
        "by_year": grids.year_grid(charges, ["zone"], "charge", run_id=run.pk),
        "by_year_url": f"{reverse('run-years-chart', args=[run_id])}?{urlencode(query)}",
        "cut_at": _MOST_ZONES if len(set(charges.texts("zone"))) > _MOST_ZONES else None,
        "caution": SCHEDULE.caution if rules is RULES_2021 else None,
    }
    return render_run(request, run, "maps/charts.html", "charts", context)


@page(get=Permission.READ_RUNS)
def make_up_chart(request: Request, run_id: int) -> HttpResponse:
    run, rules, year, side = _asked(request, run_id)
    parts = _make_up(run, rules, year, _charges(run, rules, side)).between(0, _MOST_ZONES)
    series = {say(column.label): parts.numbers(column.name).tolist() for column in parts.spec.columns[1:-1]}
    total = (say(parts.spec["total"].label), parts.numbers("total").tolist())
    unit = say(parts.spec["total"].unit)
    return svg_response(charts.stacked_chart(_zone_names(parts.texts("zone")), series, unit, total))


@page(get=Permission.READ_RUNS)
def years_chart(request: Request, run_id: int) -> HttpResponse:
    run, rules, _year, side = _asked(request, run_id)
    pivot = by_year(_charges(run, rules, side), ["zone"], "charge")
    years, rows = sorted(pivot.years), list(pivot.rows.items())[:_MOST_ZONES]
    names = _zone_names([str(zone) for (zone,), _charges_by_year in rows])
    values = [[float(str(charges.get(year, "nan"))) for year in years] for _zone, charges in rows]
    labels, unit = [say(year_label(year)) for year in years], say(rules.charges["charge"].unit)
    return svg_response(charts.trends_chart(labels, dict(zip(names, values, strict=True)), unit))


urlpatterns = [
    path("runs/<int:run_id>/graphs/", charts_page, name="run-graphs"),
    path("runs/<int:run_id>/graphs/make-up.svg", make_up_chart, name="run-make-up-chart"),
    path("runs/<int:run_id>/graphs/years.svg", years_chart, name="run-years-chart"),
]
