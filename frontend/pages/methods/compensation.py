"""The compensation: its amount, its share, and who contributes what."""

from collections.abc import Mapping

from frontend import charts, grids
from frontend.explaining import explanation_url
from frontend.pages.base import Request, chosen, page_of
from frontend.pages.methods import MethodPage
from frontend.wording import say
from tariffs.engine.study import Settings
from tariffs.methods.compensation.explanation import by_agent
from tariffs.methods.compensation.tables import COMPENSATED_AGENT, COMPENSATION, CONTRIBUTIONS
from tariffs.models import Run
from tariffs.store.results import load_result, load_result_year
from tariffs.store.snapshots import Frozen
from tariffs.tables.display import by_year, year_label
from tariffs.tables.inputs import SETTINGS
from tariffs.text import Text

_AGENTS_IN_THE_CHART = 15
_DETAIL = ("point", "agent", "zone", "side", "mw", "previous_charge", "new_charge", "saving", "contribution")


def context(request: Request, run: Run) -> Mapping[str, object]:
    summary = load_result(run, COMPENSATION)
    years = [row.integer("year") for row in summary]
    year = chosen(request, "year", years)
    contributions = load_result_year(run, CONTRIBUTIONS, year)
    rows = page_of(request, range(len(contributions)))
    totals = () if rows.has_other_pages() else ("mw", "saving", "contribution")
    return {
        "agent": Settings(Frozen(run.snapshot_id).table(SETTINGS)).text(COMPENSATED_AGENT),
        "summary": [(row, explanation_url(run.pk, row, "amount")) for row in summary],
        "summary_grid": grids.grid(summary, run_id=run.pk),
        "agents": grids.year_grid(
            by_agent(load_result(run, CONTRIBUTIONS)), ["agent"], "contribution", totals=True, run_id=run.pk
        ),
        "years": years,
        "year": year,
        "page": rows,
        "points": grids.grid(contributions.take(list(rows)), *_DETAIL, totals=totals, run_id=run.pk),
    }


def _chart(request: Request, run: Run) -> bytes:
    pivot = by_year(by_agent(load_result(run, CONTRIBUTIONS)), ["agent"], "contribution")
    largest = list(pivot.rows.items())[:_AGENTS_IN_THE_CHART]
    series = {
        say(year_label(year)): [float(str(figures.get(year, 0))) for _agent, figures in largest] for year in pivot.years
    }
    return charts.bars_chart([str(agent) for (agent,), _figures in largest], series, "B/.")


PAGE = MethodPage(Text("Compensation", "Compensación"), "methods/compensation.html", context, {"agents": _chart})
