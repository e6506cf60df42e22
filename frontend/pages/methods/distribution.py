"""The distributors' three reports (section 8 of the 2023 filing), and the steps behind their charges."""

from collections.abc import Callable, Mapping

from django.utils.translation import gettext as _

from frontend import charts, grids
from frontend.pages.base import Request, chosen
from frontend.pages.distribution import grids as tables
from frontend.pages.distribution.bill import bill_names, calculator_links
from frontend.pages.distribution.supply import sources_of
from frontend.pages.methods import MethodPage
from frontend.retail_bills import Tariffs
from frontend.wording import say
from tariffs.engine.reconciliation import adds_up
from tariffs.methods.distribution import result_tables as results
from tariffs.methods.distribution.tables import FROM_YEAR, SUPPLY
from tariffs.models import Run
from tariffs.store.results import load_result
from tariffs.tables.table import Table
from tariffs.text import Text

_MILLION = 1_000_000
_CLOSING = ("target", "revenue", "difference", "reference_income", "subsidy", "rounding")


def context(request: Request, run: Run) -> Mapping[str, object]:
    tariffs, report = Tariffs(run), chosen(request, "report", list(_REPORTS))
    study, summary = tariffs.studies[run], load_result(run, results.SUMMARY)
    return {
        "report": report,
        "report_template": f"distribution/{report}.html",
        "adds_up": all(adds_up(row.number("revenue"), row.number("target")) for row in summary),
        "extraordinary": study.settings.integer(FROM_YEAR) > 1,
        "reversed": [row for row in load_result(run, results.MULTIPLIERS) if row.number("multiplier") < 0],
        "sources": list(sources_of(study, request.user)),
        **_REPORTS[report](request, tariffs),
    }


def _month(request: Request, tariffs: Tariffs, schedule: Table) -> tuple[str, list[str]]:
    """The one asked for, among those in which the charges change. Else the first of the new charges."""
    months = sorted(set(schedule.texts("from_month")))
    return chosen(request, "month", sorted(months, key=tariffs.precedes_new_charges) or [""]), months


def _schedule(request: Request, tariffs: Tariffs) -> Mapping[str, object]:
    charges, schedule = (load_result(tariffs.run, spec) for spec in (results.CHARGES, results.SCHEDULE))
    month, months = _month(request, tariffs, schedule)
    applied = tariffs.precedes_new_charges(month)
    due, links = schedule.where(from_month=month), calculator_links(tariffs, {"month": month})
    return {
        "month": month,
        "before_new_charges": applied,
        "months": [(each, tables.month_label(each)) for each in months],
        "typical": tables.typical_grid(tariffs.typical(month or None), bill_names(tariffs, month), links),
        "categories": [
            (tables.category_charges(tariffs.run.pk, m, charges, due, applied=applied), links[n])
            for n, m in tariffs.new.categories.items()
        ],
        "factors": tables.factors_grid(schedule) if (schedule.numbers("factor") != 1).any() else None,
    }


def _summary(request: Request, tariffs: Tariffs) -> Mapping[str, object]:
    return {
        "summary": grids.grid(
            load_result(tariffs.run, results.SUMMARY), "component", "kind", *_CLOSING, run_id=tariffs.run.pk
        )
    }


def _closure(request: Request, tariffs: Tariffs) -> Mapping[str, object]:
    closure = load_result(tariffs.run, results.CLOSURE)
    grid = grids.grid(closure)
    total = closure.texts("kind").index(results.TOTAL)
    return {
        "closure": grids.Grid(grid.headings, [*grid.rows[:total], *grid.rows[total + 1 :]], grid.rows[total]),
        "vad": next(iter(closure.where(kind=results.VAD)), None),
        "supply": next(iter(closure.where(kind=SUPPLY)), None),
    }


def _workings(request: Request, tariffs: Tariffs) -> Mapping[str, object]:
    run = tariffs.run
    shares = load_result(run, results.SHARES)
    steps = (results.VADU, results.LEVEL_COSTS, results.CURVE_SHARES, results.CURVE_FACTORS)
    return {
        "allocations": grids.grid(load_result(run, results.SUMMARY), "component", "kind", "allocation"),
        "shares": tables.crossed_grid(run.pk, shares, "share", totals=True),
        "costs": tables.crossed_grid(run.pk, shares, "cost", totals=True),
        "multipliers": tables.crossed_grid(run.pk, load_result(run, results.MULTIPLIERS), "multiplier"),
        "steps": [(spec, grids.grid(table, run_id=run.pk)) for spec in steps if len(table := load_result(run, spec))],
    }


_REPORTS: Mapping[str, Callable[[Request, Tariffs], Mapping[str, object]]] = {
    "schedule": _schedule,
    "summary": _summary,
    "closure": _closure,
    "workings": _workings,
}


def _typical_chart(request: Request, run: Run) -> bytes:
    tariffs = Tariffs(run)
    month, _months = _month(request, tariffs, load_result(run, results.SCHEDULE))
    changes = {each.new.category: each.relative_change for each in tariffs.typical(month or None)}
    known = {category: 100 * float(change) for category, change in changes.items() if change is not None}
    return charts.bars_chart(list(known), {"": list(known.values())}, _("Change in the bill, in percent"))


def _incomes_chart(request: Request, run: Run) -> bytes:
    summary = load_result(run, results.SUMMARY)
    names = ("reference_income", "target", "revenue")
    series = {say(summary.spec[name].label): (summary.numbers(name) / _MILLION).tolist() for name in names}
    return charts.bars_chart(summary.texts("component"), series, _("Millions of balboas"))


PAGE = MethodPage(
    Text("Distribution", "Distribución"),
    "methods/distribution.html",
    context,
    {"typical": _typical_chart, "incomes": _incomes_chart},
)
