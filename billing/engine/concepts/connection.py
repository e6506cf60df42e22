"""A twelfth of the year's charge for each connection asset, in the name of its owner."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from billing.engine import catalogue
from billing.engine.lines import Item, Price, Usage
from billing.engine.month import Month
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.methods.connection.tables import CONNECTION_CHARGES
from tariffs.text import Text

SOURCE = Text("Resolución AN 12725-Elec, Annex A", "Resolución AN 12725-Elec, Anexo A")


def bill(month: Month) -> Iterator[Item]:
    for row in month.results[CONNECTION_CHARGES.name].where(year=month.year.number):
        usage, charge = Usage(agent=row.text("agent"), quantity=Decimal(1), unit=catalogue.MONTH), row.money("charge")
        line = month.line(
            catalogue.CONNECTION, SOURCE, usage, Price(charge / MONTHS_A_YEAR, 2, charge), row.text("asset")
        )
        yield replace(line, issuer=row.text("owner"))
