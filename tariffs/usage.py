"""Who uses this line, and which lines does this point pay for? One way in for the page, the API and the command."""

from dataclasses import dataclass

from tariffs.engine.year import Period
from tariffs.methods.cuspt_2021 import METHOD, shares
from tariffs.problems import InputError, Place
from tariffs.tables import options
from tariffs.tables.table import Table
from tariffs.text import Text

LINE, POINT = "line", "point"

COLUMNS = {
    LINE: ("side", "point", "agent", "user", "mw", "share", "used_cost", "traced_cost"),
    POINT: ("line", "mw", "share", "used_cost", "traced_cost"),
}
"""What is worth showing of each answer."""


@dataclass(frozen=True)
class Question:
    about: str
    """LINE or POINT."""
    name: str
    year: int
    scenario: str | None = None
    """None for the whole year."""


def answer(period: Period, question: Question) -> Table:
    """Rows of `line_shares`. The study must have passed its checks."""
    if METHOD.name not in period.study.calculations:
        message = Text(
            f"Shares of the lines come from flow tracing: add {METHOD.name} to calculations.",
            f"Las participaciones salen del seguimiento eléctrico: añada {METHOD.name} a calculations.",
        )
        raise InputError(period.study.settings.place(options.CALCULATIONS).error("not_traced", message))
    if question.year not in period.study.years:
        last = len(period.study.years)
        message = Text(f"Years are counted from 1 to {last}.", f"Los años se cuentan de 1 a {last}.")
        raise InputError(Place(column="year", value=str(question.year)).error("outside_period", message))
    ask = shares.line_users if question.about == LINE else shares.lines_used
    return ask(period.year(question.year), question.name, question.scenario)
