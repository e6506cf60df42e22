"""What agents pay, with each amount leading to its explanation."""

from dataclasses import replace
from decimal import Decimal

from frontend import grids
from frontend.explaining import explanation_url, figure_url
from tariffs import payments
from tariffs.explaining.origins import Figure
from tariffs.explaining.payments import AGENT_TOTALS
from tariffs.models import Run
from tariffs.store.derived import load_payments
from tariffs.tables.table import Table


def agent_total(run: Run, agent: str, year: int, amount: Decimal | None) -> grids.Shown:
    """None is a year in which it pays nothing, so there is nothing to explain."""
    figure = Figure(AGENT_TOTALS.name, (str(year), agent), "amount")
    shown = grids.cell_of(amount or 0, AGENT_TOTALS["amount"])
    return shown if amount is None else replace(shown, why=figure_url(run.pk, figure))


def one_agents_grid(run: Run, paid: Table) -> grids.Grid:
    """By concept and year, from its rows of `agent_payments`."""
    grid = grids.year_grid(paid, ["concept"], "amount", totals=True, run_id=run.pk)
    yearly = payments.totals(paid, "year", "agent")
    sums = [agent_total(run, row.text("agent"), row.integer("year"), row.money("amount")) for row in yearly]
    return replace(grid, totals=[grid.totals[0], *sums])


def one_concepts_grid(run: Run, sums: Table, figure: str, concept: str) -> grids.Grid:
    """By agent and year, from a method's own sums."""
    paid = load_payments(run).where(concept=concept)
    urls = {(row["agent"], row["year"]): explanation_url(run.pk, row, "amount") for row in paid}
    grid, years = grids.year_grid(sums, ["agent"], figure, totals=True), sorted({row.integer("year") for row in sums})
    rows = [
        [agent, *(replace(cell, why=urls.get((agent.text, year), "")) for year, cell in zip(years, cells, strict=True))]
        for agent, *cells in grid.rows
    ]
    return replace(grid, rows=rows)
