"""The 2021 use charges: by energy for each zone, and by capacity for each side."""

from collections.abc import Mapping
from functools import partial

from django.utils.translation import gettext as _

from frontend import charts, grids
from frontend.pages.base import Request, chosen
from frontend.pages.explained_listings import explained_charges
from frontend.pages.methods import MethodPage
from frontend.wording import say
from tariffs.engine.reconciliation import adds_up
from tariffs.engine.schedule import Listing
from tariffs.engine.year import zone_order
from tariffs.methods.cuspt_2021.schedule import SCHEDULE
from tariffs.methods.cuspt_2021.tables import CAPACITY_CHARGES, ENERGY_CHARGES, TRACING_TOTALS
from tariffs.models import Run
from tariffs.store.results import load_result
from tariffs.tables.columns import PER_MWH, SIDES
from tariffs.tables.display import by_year, year_label
from tariffs.text import Text

_CAPACITY = Listing(
    CAPACITY_CHARGES.label,
    CAPACITY_CHARGES,
    ("stamp_charge", "stamp_shared", "stamp_demand", "additional_charge", "additional_shared", "additional_demand"),
)
_TOTALS = ("year", "side", "traced_cost", "stamp_cost", "revenue", "target", "difference", "additional_revenue")
_DETAIL = ("zone", "mwh", "shared_cost", "demand_cost", "traced_cost", "shared_charge", "demand_charge", "charge")


def context(request: Request, run: Run) -> Mapping[str, object]:
    energy, totals = load_result(run, ENERGY_CHARGES), load_result(run, TRACING_TOTALS)
    years = sorted({row.integer("year") for row in totals})
    year = chosen(request, "year", years)
    zones = energy.texts("zone")
    energy = energy.take(sorted(range(len(energy)), key=lambda index: zone_order(zones[index])))
    return {
        "adds_up": all(adds_up(row.number("revenue"), row.number("target")) for row in totals),
        "sums": {name: totals.numbers(name).sum() for name in ("target", "traced_cost", "stamp_cost")},
        "caution": SCHEDULE.caution,
        "energy": {side: grids.year_grid(energy.where(side=side), ["zone"], "charge", run_id=run.pk) for side in SIDES},
        "capacity": list(explained_charges(run, [_CAPACITY])),
        "totals": grids.grid(totals, *_TOTALS, totals=_TOTALS[2:]),
        "bases": grids.grid(totals.where(year=year), "side", "share", "mwh", "mw", "stamp_cost", "additional_revenue"),
        "years": years,
        "year": year,
        "detail": {
            side: grids.grid(energy.where(year=year, side=side), *_DETAIL, totals=_DETAIL[1:5], run_id=run.pk)
            for side in SIDES
        },
    }


def _chart(side: str, request: Request, run: Run) -> bytes:
    """A zone has a charge only in the years in which it has energy."""
    pivot = by_year(load_result(run, ENERGY_CHARGES).where(side=side), ["zone"], "charge")
    zones = sorted((str(zone) for (zone,) in pivot.rows), key=zone_order)
    series = {
        say(year_label(year)): [float(str(pivot.rows[zone,].get(year, 0))) for zone in zones] for year in pivot.years
    }
    return charts.columns_chart(zones, series, _("Zone"), say(PER_MWH))


PAGE = MethodPage(
    Text("Tracing and stamp", "Seguimiento y estampilla"),
    "methods/cuspt_2021.html",
    context,
    charts={side: partial(_chart, side) for side in SIDES},
)
