"""The allowed revenue: each year's amount, its components, and the way back to each asset."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal

from django.utils.translation import gettext as _

from frontend import charts, grids
from frontend.pages.base import Request, chosen, table_page
from frontend.pages.methods import MethodPage
from frontend.wording import say
from tariffs.engine.line_costs import total_amount
from tariffs.engine.study import Settings
from tariffs.methods.imp import tables
from tariffs.models import Run
from tariffs.store.results import load_result, result_counts
from tariffs.store.snapshots import Frozen
from tariffs.tables import options
from tariffs.tables.columns import ASSIGNED_TO, BALBOAS
from tariffs.tables.display import year_label
from tariffs.tables.inputs import REVENUE, SETTINGS
from tariffs.tables.table import Table
from tariffs.text import same

_MILLION = 1_000_000
_RATES = (options.ADMIN_RATE, options.OM_RATE, options.RETURN_RATE)


def context(request: Request, run: Run) -> Mapping[str, object]:
    frozen, allowed = Frozen(run.snapshot_id), load_result(run, tables.ALLOWED_REVENUE)
    settings, calendar = Settings(frozen.table(SETTINGS)), load_result(run, tables.IMP_CALENDAR_YEARS)
    share = load_result(run, tables.IMP_NON_ELECTRIC)
    components, voltages = load_result(run, tables.IMP_COMPONENTS), load_result(run, tables.IMP_VOLTAGES)
    return {
        "total": total_amount(allowed),
        "allowed": grids.year_grid(allowed, ["assigned_to"], "amount", totals=True, run_id=run.pk),
        "revenue_is_given": len(frozen.table(REVENUE)) > 0,
        "components": grids.year_grid(components, ["assigned_to", "component"], "amount", totals=True, run_id=run.pk),
        "voltages": grids.year_grid(
            voltages, ["assigned_to", "kv", "replacement_value", "share"], "amount", totals=True, run_id=run.pk
        ),
        "rates": {rate.name: grids.in_full(settings.number(rate), rate).text for rate in _RATES},
        "calendar": [_calendar_grid(run, calendar, pool) for pool in dict.fromkeys(calendar.texts("assigned_to"))],
        "share": share.row(0),
        "share_grid": grids.grid(share),
        **_assets(request, run, _distinct(calendar, "calendar_year")),
    }


def _distinct(table: Table, column: str) -> list[int]:
    return sorted({row.integer(column) for row in table})


def _calendar_grid(run: Run, calendar: Table, pool: str) -> grids.Grid:
    """A column for each year, so that the terms add up downwards."""
    years = calendar.where(assigned_to=pool)
    headings = [grids.Heading(year, say(BALBOAS), numeric=True) for year in years.texts("calendar_year")]
    *rows, totals = [
        [grids.Shown(say(column.label)), *(grids.explained_cell(year, column.name, run.pk) for year in years)]
        for column in calendar.spec.columns
        if column.name not in calendar.spec.key
    ]
    return grids.Grid([grids.Heading(say(ASSIGNED_TO.choice_label(pool))), *headings], rows, totals)


def _assets(request: Request, run: Run, years: list[int]) -> Mapping[str, object]:
    """The table lists the whole register for one calendar year after another, so only a page of it is read."""
    year = chosen(request, "year", years)
    count = result_counts(run)[tables.IMP_ASSETS.name] // len(years)
    first = count * years.index(year)
    page, assets = table_page(
        request, count, lambda start, stop: load_result(run, tables.IMP_ASSETS, first + start, first + stop)
    )
    totals = () if page.has_other_pages() else ("gross_cost", "net_value", "depreciation", "return_on_assets")
    grid = grids.grid(assets, *tables.IMP_ASSETS.names[1:], totals=totals, run_id=run.pk)
    return {"years": years, "year": year, "page": page, "assets": grid}


def _chart(request: Request, run: Run) -> bytes:
    components = load_result(run, tables.IMP_COMPONENTS)
    amounts: dict[tuple[str, int], Decimal] = defaultdict(Decimal)
    for row in components:
        amounts[row.text("component"), row.integer("year")] += row.money("amount")
    years = _distinct(components, "year")
    series = {say(c.label): [float(amounts[c.name, year]) / _MILLION for year in years] for c in tables.COMPONENTS}
    return charts.stacked_chart([say(year_label(year)) for year in years], series, _("Millions of balboas"))


PAGE = MethodPage(same("IMP"), "methods/imp.html", context, {"components": _chart}, supporting=True)
