"""The last guard of a method: its charges must collect what they were set to collect."""

from collections.abc import Iterator

from tariffs.problems import Problem
from tariffs.tables.table import Table
from tariffs.text import Text

_HALF_A_CENT = 0.005
_FLOAT_NOISE = 1e-12


def adds_up(collected: float, target: float) -> bool:
    return abs(collected - target) <= max(_HALF_A_CENT, _FLOAT_NOISE * abs(target))


def reconcile(totals: Table) -> Iterator[Problem]:
    """An error for each row whose `revenue` is not its `target`."""
    for row in totals:
        collected, target = row.number("revenue"), row.number("target")
        if not adds_up(collected, target):
            key = ", ".join(row.text(name) for name in totals.spec.key)
            yield row.place("revenue").error(
                "does_not_add_up",
                Text(
                    f"The charges ({key}) collect B/. {collected:,.2f} instead of B/. {target:,.2f}.",
                    f"Los cargos ({key}) recaudan B/. {collected:,.2f} en lugar de B/. {target:,.2f}.",
                ),
            )
