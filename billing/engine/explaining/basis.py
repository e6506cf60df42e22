"""What a line's explanation is built from, and the operands that several concepts share."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from billing.engine import catalogue
from billing.engine.lines import RATE_PLACES, Line
from billing.engine.month import Month
from billing.tables import INVOICE_LINES
from tariffs.explaining.formulas import Formula, Step, to_places
from tariffs.explaining.workings import Workings, cell, figure
from tariffs.methods.compensation import charges_in_force
from tariffs.methods.cuspt_2011.tables import ZONE_CHARGES
from tariffs.money import exact
from tariffs.tables import columns as c
from tariffs.tables.inputs import QUANTITIES
from tariffs.tables.spec import Column
from tariffs.tables.table import Row
from tariffs.text import NOTHING, Text, same

_PUBLISHED = replace(
    ZONE_CHARGES["charge"], label=Text("The zone's charge, as published", "Cargo publicado de la zona")
)
_UNITS = {catalogue.KW: c.PER_KW_MONTH, catalogue.MWH: c.PER_MWH, catalogue.MONTH: Text("B/./month", "B/./mes")}


class Settled(Step):
    """Taken at a float's 14 digits, as `Price.amount` does, so that a twelfth's tail cannot turn a half cent down."""

    @property
    def value(self) -> Decimal:
        return exact(float(self.formula.value))


@dataclass(frozen=True, eq=False)
class Basis:
    """Cells of the billing tables are the month's. All other cells, and all figures, are the approved run's."""

    run: Workings
    month: Month
    line: Line

    def step(self, symbol: str, formula: Formula, column: Column, note: Text = NOTHING) -> Step:
        return Step(symbol, formula, column, self.line.source, note)

    def rate(self, formula: Formula, places: int | None = RATE_PLACES) -> Step:
        """`places` as in `Price`."""
        unit = same("B/./kW") if self.line.concept == catalogue.TRUE_UP else _UNITS[self.line.unit]
        column = replace(INVOICE_LINES["rate"], unit=unit, places=places or 10)
        return self.step("T", formula if places is None else to_places(formula, places), column)

    @cached_property
    def forecasts(self) -> Mapping[str, Row]:
        return {row.text("point"): row for row in self.run.study[QUANTITIES].where(year=self.line.year)}

    def zone_charge(self) -> Step:
        """In force in the line's year under the 2011 rules."""
        line, calculated = self.line, self.month.results.get(ZONE_CHARGES.name)
        table = charges_in_force(self.run.study, line.year, calculated)
        row = table.where(year=line.year, zone=line.zone, side=line.side).row(0)
        return self.step("CZ", to_places((figure if table is calculated else cell)("C", row, "charge")), _PUBLISHED)
