"""Zone charges, laid out like Cuadros 2 and 3 of Resolución AN 4524-Elec."""

from collections.abc import Mapping
from functools import partial

from django.utils.translation import gettext as _

from frontend import charts, grids
from frontend.pages.base import Request, chosen
from frontend.pages.methods import MethodPage
from frontend.wording import current_language
from tariffs.engine.reconciliation import adds_up
from tariffs.methods.cuspt_2011.tables import RECOGNISED_COSTS, SIDE_TOTALS, ZONE_CHARGES
from tariffs.models import Run
from tariffs.store.results import load_result
from tariffs.tables.columns import PER_KW_YEAR, SIDES
from tariffs.tables.display import year_label
from tariffs.text import Text


def context(request: Request, run: Run) -> Mapping[str, object]:
    charges, totals, costs = (load_result(run, spec) for spec in (ZONE_CHARGES, SIDE_TOTALS, RECOGNISED_COSTS))
    years = [row.integer("year") for row in costs]
    year = chosen(request, "year", years)
    detail = [name for name in ZONE_CHARGES.names if name not in ("year", "side")]
    summed = ("mw", "initial_cost", "reinforcement_cost", "revenue")
    return {
        "adds_up": all(adds_up(row.number("revenue"), row.number("target")) for row in totals),
        "allowed_revenue": sum(row.money("allowed_revenue") for row in costs),
        "shares": {row.text("side"): row["share"] for row in totals},
        "charges": {
            side: grids.year_grid(charges.where(side=side), ["zone"], "charge", run_id=run.pk) for side in SIDES
        },
        "years_without_floor": sorted({row.integer("year") for row in totals if row["floor_factor"] is None}),
        "totals": grids.grid(
            totals, "year", "side", "mw", "stamp", "floor_factor", "target", "revenue", "difference", run_id=run.pk
        ),
        "costs": grids.grid(costs, run_id=run.pk),
        "years": years,
        "year": year,
        "detail": {
            side: grids.grid(charges.where(year=year, side=side), *detail, totals=summed, run_id=run.pk)
            for side in SIDES
        },
    }


def _chart(side: str, request: Request, run: Run) -> bytes:
    charges, language = load_result(run, ZONE_CHARGES).where(side=side), current_language()
    series: dict[str, list[float]] = {}
    for row in charges:
        series.setdefault(year_label(row.integer("year")).of(language), []).append(row.number("charge"))
    return charts.columns_chart(charges.where(year=1).texts("zone"), series, _("Zone"), PER_KW_YEAR.of(language))


PAGE = MethodPage(
    Text("Zone charges", "Cargos por zona"),
    "methods/cuspt_2011.html",
    context,
    charts={side: partial(_chart, side) for side in SIDES},
)
