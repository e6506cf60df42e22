"""The compensation: its amount, its share, and who contributes what."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal

from frontend import charts, grids
from frontend.pages.base import Request, chosen, page_of
from frontend.pages.methods import MethodPage
from frontend.wording import say
from tariffs.engine.study import Settings
from tariffs.methods.compensation.tables import COMPENSATED_AGENT, COMPENSATION, CONTRIBUTIONS
from tariffs.models import Run
from tariffs.store.results import load_result, load_result_year
from tariffs.store.snapshots import Frozen
from tariffs.tables.display import by_year, year_label
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.table import Table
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
        "summary": list(summary),
        "summary_grid": grids.grid(summary),
        "agents": grids.year_grid(_by_agent(run), ["agent"], "contribution", totals=True),
        "years": years,
        "year": year,
        "page": rows,
        "points": grids.grid(contributions.take(list(rows)), *_DETAIL, totals=totals),
    }


def _by_agent(run: Run) -> Table:
    """The largest contributors first."""
    sums: dict[str, dict[int, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for row in load_result(run, CONTRIBUTIONS):
        sums[row.text("agent")][row.integer("year")] += row.money("contribution")
    agents = sorted(sums, key=lambda agent: -sum(sums[agent].values()))
    rows = [(agent, year, amount) for agent in agents for year, amount in sums[agent].items()]
    return Table.of_columns(
        CONTRIBUTIONS, dict(zip(("agent", "year", "contribution"), zip(*rows, strict=True), strict=False))
    )


def _chart(request: Request, run: Run) -> bytes:
    pivot = by_year(_by_agent(run), ["agent"], "contribution")
    largest = list(pivot.rows.items())[:_AGENTS_IN_THE_CHART]
    series = {
        say(year_label(year)): [float(str(figures.get(year, 0))) for _agent, figures in largest] for year in pivot.years
    }
    return charts.bars_chart([str(agent) for (agent,), _figures in largest], series, "B/.")


PAGE = MethodPage(Text("Compensation", "Compensación"), "methods/compensation.html", context, {"agents": _chart})
