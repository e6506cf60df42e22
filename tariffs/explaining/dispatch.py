"""The operands that come from a year's scenarios: hours, dispatch and flows."""

from collections.abc import Mapping

from tariffs.engine.year import TariffYear
from tariffs.explaining.formulas import Formula, Operand
from tariffs.explaining.origins import InputCell, Stated
from tariffs.explaining.workings import NoSuchFigureError, Workings, cell
from tariffs.tables.columns import GENERATION, MEGAWATTS
from tariffs.tables.inputs import LINES, POINTS, SCENARIOS
from tariffs.tables.spec import Column, Kind
from tariffs.tables.table import Row
from tariffs.text import Text, same

NOISE = 1e-10
"""A term below this is the solver's last digits, and is left out of its sum."""

SOLVED = Stated(Text("DC load flow of the run's network", "Flujo de carga DC de la red de la corrida"))
_FLOW = Column("flow_mw", Kind.NUMBER, Text("Flow on the line", "Flujo por la línea"), MEGAWATTS)
_DISPATCH = Column("dispatch", Kind.NUMBER, Text("Dispatch", "Despacho"), MEGAWATTS)
_YEAR_HOURS = Column("hours", Kind.NUMBER, Text("Hours of the year", "Horas del año"), same("h"), places=0)
_ALL_SCENARIOS = Stated(Text("Sum over the year's scenarios", "Suma de los escenarios del año"))


def asked_year(workings: Workings, key: Mapping[str, str]) -> TariffYear:
    """The key comes from a request, so it may name anything."""
    if key["year"] not in map(str, workings.study.years):
        raise NoSuchFigureError(key)
    return workings.period.year(int(key["year"]))


def position(names: list[str], name: str) -> int:
    if name not in names:
        raise NoSuchFigureError(name)
    return names.index(name)


def line_names(year: TariffYear) -> list[str]:
    """In the order of the year's network."""
    names = year.study[LINES].texts("line")
    return [names[row] for row in year.network.lines.tolist()]


def scenario(year: TariffYear, index: int) -> Row:
    return year.study[SCENARIOS].row(year.scenario_rows[index])


def weight(year: TariffYear, index: int) -> Formula:
    return cell("T", scenario(year, index), "hours") / Operand(
        "H", float(year.hours.sum()), _YEAR_HOURS, _ALL_SCENARIOS
    )


def flow(mw: float) -> Operand:
    return Operand("F", float(mw), _FLOW, SOLVED)


def dispatched(year: TariffYear, index: int, column: int, mw: float) -> Operand:
    """The MW of one scenario in one of the dispatch columns."""
    point, row = year.study[POINTS].row(year.dispatched_points[column]), scenario(year, index)
    origin = InputCell(SCENARIOS.name, row.table.row_numbers[row.index], point.text("point"))
    return Operand("G" if point["side"] == GENERATION else "D", float(mw), _DISPATCH, origin)
