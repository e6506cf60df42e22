"""What a method declares: EXPLAINERS, a tuple of `Explainer`, in a module named `explanation` in its package."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from tariffs.explaining.formulas import LongSum, Operand, Step, walk
from tariffs.explaining.workings import Workings
from tariffs.money import exact
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Row, Table
from tariffs.text import Text

_RELATIVE_TOLERANCE = Decimal("1e-9")
_ABSOLUTE_TOLERANCE = Decimal("1e-6")


@dataclass(frozen=True, eq=False)
class Explanation:
    account: Text
    """The gist, in one sentence."""
    last: Step

    @cached_property
    def steps(self) -> list[Step]:
        """The last one and all that it rests on, each before its first use."""
        return list(dict.fromkeys(node for node in walk(self.last) if isinstance(node, Step)))

    @property
    def operands(self) -> list[Operand]:
        """All of them, which takes building every term."""
        long = [node for node in walk(self.last) if isinstance(node, LongSum)]
        formulas = [self.last, *(total.term(index).formula for total in long for index in total.ranking)]
        return [node for formula in formulas for node in walk(formula) if isinstance(node, Operand)]

    def gives(self, figure: float | Decimal) -> bool:
        """To within the noise of float arithmetic."""
        return abs(self.last.value - exact(figure)) <= _ABSOLUTE_TOLERANCE + _RELATIVE_TOLERANCE * abs(exact(figure))


Explain = Callable[[Workings, Row], Explanation]


@dataclass(frozen=True, eq=False)
class Explainer:
    table: TableSpec
    """It must have a key."""
    columns: Mapping[str, Explain]
    work_out: Callable[[Workings, Mapping[str, str]], Table] | None = None
    """For a table that the run does not keep: given a key, rows of it that include that one, if it exists."""
