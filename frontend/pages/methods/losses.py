"""The losses that the transmitter bears, and each zone's loss factor."""

from collections.abc import Mapping
from dataclasses import replace

from django.utils.translation import gettext as _

from billing.engine.calendar import first_day
from frontend import charts, grids
from frontend.pages.base import Request
from frontend.pages.billing.lines import month_headings
from frontend.pages.methods import MethodPage
from frontend.wording import say, short_month
from tariffs.engine.line_costs import total_amount
from tariffs.engine.study import Settings
from tariffs.methods.losses.tables import EFFICIENT_LOSS_RATE, EXCESS_LOSSES, LOSS_FACTORS
from tariffs.models import Run
from tariffs.store.results import load_result
from tariffs.store.snapshots import Frozen
from tariffs.tables import options
from tariffs.tables.display import by_year, year_label
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.table import Table
from tariffs.text import Text

_SUMMED = ("injected_mwh", "lost_mwh", "efficient_mwh", "excess_mwh", "amount")
_COLUMNS = ("month", "injected_mwh", "lost_mwh", "efficient_mwh", "excess_mwh", "price", "amount")


def context(request: Request, run: Run) -> Mapping[str, object]:
    settings = Settings(Frozen(run.snapshot_id).table(SETTINGS))
    months, factors = load_result(run, EXCESS_LOSSES), load_result(run, LOSS_FACTORS)
    return {
        "excess": _excess(run, months, settings) if len(months) else None,
        "factors": _factors(run, factors, settings) if len(factors) else None,
    }


def _excess(run: Run, months: Table, settings: Settings) -> Mapping[str, object]:
    grid = grids.grid(months, *_COLUMNS, totals=_SUMMED, run_id=run.pk)
    spelt = zip(month_headings(*months.texts("month")), grid.rows, strict=True)
    return {
        "amount": total_amount(months),
        "mwh": float(months.numbers("excess_mwh").sum()),
        "months_over": sum(1 for row in months if row["excess_mwh"]),
        "months": len(months),
        "rate": grids.in_full(settings.number(EFFICIENT_LOSS_RATE), EFFICIENT_LOSS_RATE).text,
        "grid": replace(grid, rows=[[grids.Shown(month), *row[1:]] for month, row in spelt]),
    }


def _factors(run: Run, factors: Table, settings: Settings) -> Mapping[str, object]:
    values = factors.numbers("factor")
    return {
        "lowest": factors.row(values.argmin()),
        "highest": factors.row(values.argmax()),
        "reference_bus": settings.text(options.REFERENCE_BUS),
        "grid": grids.year_grid(factors, ["zone"], "factor", run_id=run.pk),
    }


def _months_chart(request: Request, run: Run) -> bytes:
    months = load_result(run, EXCESS_LOSSES)
    series = {say(EXCESS_LOSSES[name].label): months.numbers(name).tolist() for name in ("efficient_mwh", "lost_mwh")}
    names = [f"{short_month(day)} {day.year}" for day in map(first_day, months.texts("month"))]
    return charts.columns_chart(names, series, "", "MWh", width=9)


def _factors_chart(request: Request, run: Run) -> bytes:
    pivot = by_year(load_result(run, LOSS_FACTORS), ["zone"], "factor")
    series = {
        say(year_label(year)): [100 * float(str(figures.get(year, 0))) for figures in pivot.rows.values()]
        for year in pivot.years
    }
    return charts.columns_chart([str(zone) for (zone,) in pivot.rows], series, _("Zone"), "%")


PAGE = MethodPage(
    Text("Losses", "Pérdidas"),
    "methods/losses.html",
    context,
    {"months": _months_chart, "factors": _factors_chart},
    supporting=True,
)
