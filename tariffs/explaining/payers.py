"""The operands that every use charge rests on: who pays on how many MW, and each side's share."""

from dataclasses import replace

import numpy as np

from network.grid import BoolArray
from tariffs.explaining.formulas import Formula, LongSum, Operand, Step, Term
from tariffs.explaining.origins import InputCell, Stated
from tariffs.explaining.workings import Workings, cell
from tariffs.tables import options
from tariffs.tables.columns import GENERATION, MW, POINT
from tariffs.tables.inputs import POINTS, QUANTITIES
from tariffs.tables.spec import Column, Kind
from tariffs.tables.table import Row, Table
from tariffs.text import Text

MONTHS_A_YEAR = 12
BILLABLE_MW = replace(MW, label=Text("Billable capacity", "Potencia facturable"))
_MONTHS = Column("months", Kind.INTEGER, Text("Months in service", "Meses en servicio"))


def capacity_symbol(side: str) -> str:
    return "Cinst" if side == GENERATION else "Pma"


def side_share(workings: Workings, side: str, symbol: str) -> Formula:
    share = workings.setting(symbol, options.GENERATION_SHARE)
    return share if side == GENERATION else 1 - share


def months_in_service(row: Row, months: int) -> Operand:
    """Of a line or a point."""
    if months == MONTHS_A_YEAR:
        return Operand("m", months, _MONTHS, Stated(Text("In service all year", "En servicio todo el año")))
    by = Text("Its dates of service, by the 15th of each month", "Sus fechas de servicio, al día 15 de cada mes")
    column = "retired" if row["in_service"] is None else "in_service"
    dated = InputCell(row.table.spec.name, row.table.row_numbers[row.index], column)
    return Operand("m", months, _MONTHS, Stated(by, dated))


def billable_mw(workings: Workings, year: int, point: str) -> Formula:
    """Of a point that pays."""
    row, quantities = workings.study[POINTS].find(point), workings.once(_quantities, year)
    quantity = quantities.row(quantities.columns["point"].index(point))
    months = months_in_service(row, int(workings.period.year(year).points.months[row.index]))
    mw: Formula = cell(capacity_symbol(row.text("side")), quantity, "mw")
    if quantity["exempt_mw"]:
        mw -= cell("Pex", quantity, "exempt_mw")
    return mw * months / MONTHS_A_YEAR


def point_capacity(workings: Workings, row: Row, article: Text) -> Step:
    """For a result row that names a year and a point."""
    return Step("P", billable_mw(workings, row.integer("year"), row.text("point")), BILLABLE_MW, article)


def total_capacity(workings: Workings, year: int, among: BoolArray, symbol: str, article: Text) -> Step:
    points, quantities = workings.study[POINTS], workings.once(_quantities, year)
    names = quantities.texts("point")
    at, exempt_mw = points.positions(names), np.nan_to_num(quantities.numbers("exempt_mw"))
    mw = (quantities.numbers("mw") - exempt_mw) * workings.period.year(year).points.months[at] / MONTHS_A_YEAR

    def term(index: int) -> Term:
        return Term(names[index], billable_mw(workings, year, names[index]))

    return Step(symbol, LongSum(POINT.label, mw, term, among[at], exempt_mw != 0), BILLABLE_MW, article)


CAPACITY_ACCOUNT = Text(
    "Each payer counts with its MW, less any exemption, for the part of the year that it is in service.",
    "Cada usuario cuenta con sus MW, menos su exención, por la parte del año en que está en servicio.",
)


def _quantities(workings: Workings, year: int) -> Table:
    return workings.study[QUANTITIES].where(year=year)
