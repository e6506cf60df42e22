"""Details: figures that a run does not keep, and that take all of a year's scenarios to work out again.

Each has a name and plain arguments, so that one process can ask for it and another can work it out.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from network.grid import FloatArray
from tariffs.engine.spans import Reader, net_flow_mw
from tariffs.engine.year import TariffYear
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table

T = TypeVar("T", FloatArray, Table)
Argument = str | int | float

_DECLARED: dict[str, "Detail[Any]"] = {}


@dataclass(frozen=True, eq=False)
class Detail(Generic[T]):
    """Declare it at the top level of a module that the shares or the explanations import."""

    name: str
    work: Callable[..., T]
    """Called as `work(year, *arguments, read=reader)`."""
    table: TableSpec | None = None
    """If it gives a table, and not an array."""

    def __post_init__(self) -> None:
        if _DECLARED.setdefault(self.name, self) is not self:
            raise ValueError(f"Two details are named {self.name}")


def declared(name: str) -> Detail[Any]:
    return _DECLARED[name]


class Source:
    """Where dispatch comes from, and who works out details. This one works them out at once."""

    def __init__(self, read: Reader | None = None) -> None:
        """Without `read`, the study holds its own dispatch."""
        self.read = read

    def detail(self, detail: Detail[T], year: TariffYear, *arguments: Argument) -> T:
        return detail.work(year, *arguments, read=self.read)


NET_FLOWS = Detail("net_flows", net_flow_mw)
"""For each line of the year's network: the mean flow, with its sign."""
