"""Sporadic use under the 2021 rules: imports and exports pay their zone's energy charge for the year."""

from collections.abc import Iterator
from decimal import Decimal

from billing.engine import catalogue
from billing.engine.lines import Item, Price
from billing.engine.month import Month
from billing.engine.sites import ZERO
from billing.tables import EXCHANGES
from tariffs.methods.cuspt_2021.tables import ENERGY_CHARGES
from tariffs.money import exact
from tariffs.problems import Place
from tariffs.tables.table import Table
from tariffs.text import Text

SOURCE = catalogue.proposal_2021("Art. 188 m, 189")


def bill(month: Month) -> Iterator[Item]:
    for usage in month.exchanges:
        of_side = month.results[ENERGY_CHARGES.name].where(year=month.year.number, side=usage.side)
        if len(own := of_side.where(zone=usage.zone)):
            charge = exact(own.row(0).number("charge"))
        else:
            charge = _average(of_side)
            yield Place(EXCHANGES.name, None, "bus", usage.bus).info(
                "average_charge",
                Text(
                    f"Zone {usage.zone} has no energy charge for this exchange, so it pays its side's average.",
                    f"La zona {usage.zone} no tiene cargo por energía para este intercambio, que paga el promedio de "
                    "su lado.",
                ),
            )
        yield month.line(catalogue.SPORADIC, SOURCE, usage, Price(charge, base_charge=charge))


def _average(charges: Table) -> Decimal:
    """Weighted by energy."""
    return exact(float(charges.numbers("traced_cost").sum() / charges.numbers("mwh").sum())) if len(charges) else ZERO
