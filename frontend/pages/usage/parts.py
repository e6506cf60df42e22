"""What the pages that ask who pays for a line share."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from django.core.paginator import Page
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from frontend import grids
from frontend.maps.rules import RULES_2011, Rules
from frontend.pages.base import Request, page_of
from tariffs.models import Run
from tariffs.store.derived import AGENT, load_reinforcement_shares, load_shares
from tariffs.store.opened import WITHHELD, Leave
from tariffs.tables.spec import Kind
from tariffs.tables.table import Table
from tariffs.usage import LINE, POINT, Question

_API = {LINE: "api:run-line-users", POINT: "api:run-point-lines", AGENT: "api:run-agent-lines"}
_SHARES_A_PAGE = 30


def query_of(question: Question) -> str:
    scenario = {"scenario": question.scenario} if question.scenario else {}
    return urlencode({question.about: question.name, "year": str(question.year), **scenario})


def agent_url(run: Run, agent: str, year: int) -> str:
    return f"{reverse('run-agent', args=[run.pk])}?{urlencode({'agent': agent, 'year': str(year)})}"


def largest_first(table: Table, *columns: str) -> Table:
    return table.take(np.lexsort([-table.numbers(name) for name in reversed(columns)]).tolist())


def linked(grid: grids.Grid, column: int, address: Callable[[str], str]) -> grids.Grid:
    """Each name in this column leads to its address."""
    rows = [
        [replace(cell, link=address(cell.text)) if n == column and cell.text else cell for n, cell in enumerate(row)]
        for row in grid.rows
    ]
    return replace(grid, rows=rows)


def paged_grid(table: Table, rows: Page, columns: Sequence[str], summed: Sequence[str]) -> grids.Grid:
    """One page of its rows, over the totals of them all."""
    shown = grids.grid(table.between(max(0, rows.start_index() - 1), rows.end_index()), *columns)
    sums = {name: grids.cell_of(math.fsum(table.numbers(name)), table.spec[name]) for name in summed}
    return replace(shown, totals=[grids.Shown(_("Total")), *(sums.get(name, grids.Shown("")) for name in columns[1:])])


def shares_of(run: Run, rules: Rules, question: Question, leave: Leave = WITHHELD) -> Table:
    if rules is RULES_2011:
        shares = load_reinforcement_shares(run, question, leave)
    else:
        shares = load_shares(run.snapshot_id, question, leave)
    return largest_first(shares, rules.cost, "share")


def shares_context(
    request: Request, run: Run, rules: Rules, question: Question, shares: Table, address: Callable[[str, str], str]
) -> Mapping[str, object]:
    """For `maps/shares.html`. `address` leads from LINE or POINT and a name to its own answer."""
    other, rows = POINT if question.about == LINE else LINE, page_of(request, range(len(shares)), _SHARES_A_PAGE)
    who = [name for name in ("point", "agent", "side", "user") if name in shares.spec]
    columns = [*(who if other == POINT else ["line", "side"]), *rules.share_columns]
    grid = paged_grid(shares, rows, columns, [name for name in columns if shares.spec[name].kind is Kind.MONEY])
    grid = linked(grid, 0, lambda name: address(other, name))
    route = "api:run-reinforcement-shares" if rules is RULES_2011 else _API[question.about]
    return {
        "question": question,
        "shares_spec": shares.spec,
        "shares": linked(grid, 1, lambda name: agent_url(run, name, question.year)) if other == POINT else grid,
        "paid": math.fsum(shares.numbers(rules.cost)),
        "page": rows,
        "csv_url": f"{reverse(route, args=[run.pk])}?{query_of(question)}&format=csv&bom=1",
    }
