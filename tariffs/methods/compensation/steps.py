"""Resolución AN 4524-Elec, CUARTO. All of it is money, so all of it is `Decimal`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from tariffs.engine.study import Settings
from tariffs.engine.year import TariffYear
from tariffs.methods.compensation import tables
from tariffs.methods.cuspt_2011.steps import paying_mw
from tariffs.money import KW_PER_MW, exact, rounded
from tariffs.tables.inputs import POINTS
from tariffs.tables.table import Table

Charges = Mapping[tuple[str, str], Decimal]
"""B/./kW-year by zone and side."""

_ZERO = Decimal(0)


@dataclass(frozen=True)
class Payer:
    point: str
    agent: str
    zone: str
    side: str
    kw: Decimal


@dataclass(frozen=True)
class Change:
    """One payer under both tariffs."""

    payer: Payer
    previous_charge: Decimal
    new_charge: Decimal

    @property
    def saving(self) -> Decimal:
        return (self.previous_charge - self.new_charge) * self.payer.kw


@dataclass(frozen=True)
class Compensation:
    year: int
    previous_bill: Decimal
    new_bill: Decimal
    amount: Decimal
    total_saving: Decimal
    share: Decimal
    contributors: Sequence[Change]


def compensation(year: TariffYear, previous: Charges, new: Charges) -> Compensation:
    settings = year.study.settings
    changes = [Change(payer, previous[payer.zone, payer.side], new[payer.zone, payer.side]) for payer in payers(year)]
    own = [change for change in changes if change.payer.agent == settings.text(tables.COMPENSATED_AGENT)]
    previous_bill = sum((change.previous_charge * change.payer.kw for change in own), _ZERO)  # point 1
    new_bill = sum((change.new_charge * change.payer.kw for change in own), _ZERO)
    amount = amount_to_compensate(previous_bill, new_bill, settings)  # point 2
    contributors = [change for change in changes if contributes(change, settings)]  # point 4
    total_saving = sum((change.saving for change in contributors), _ZERO)
    share = amount / total_saving if total_saving else _ZERO  # point 3
    return Compensation(year.number, previous_bill, new_bill, amount, total_saving, share, contributors)


def amount_to_compensate(previous_bill: Decimal, new_bill: Decimal, settings: Settings) -> Decimal:
    make_whole = settings.text(tables.COMPENSATION_BASIS) == tables.MAKE_WHOLE
    loss = new_bill - previous_bill if make_whole else -previous_bill
    return max(_ZERO, loss) * settings.decimal(tables.COMPENSATION_SHARE)


def contributes(change: Change, settings: Settings) -> bool:
    wider = settings.text(tables.CONTRIBUTORS) == tables.PREVIOUS_POSITIVE
    positive = (change.previous_charge if wider else change.new_charge) > 0
    is_other = change.payer.agent != settings.text(tables.COMPENSATED_AGENT)
    return is_other and positive and change.previous_charge > change.new_charge


def payers(year: TariffYear) -> Iterator[Payer]:
    mw = paying_mw(year)
    for index in np.flatnonzero(mw):
        row, zone = year.study[POINTS].row(index), year.zones.names[year.zones.of_bus[year.points.bus[index]]]
        yield Payer(row.text("point"), row.text("agent"), zone, row.text("side"), exact(float(mw[index])) * KW_PER_MW)


def published_charges(table: Table, year: int) -> Charges:
    """A year of any table of zone charges, at the 2 places at which they are published and billed."""
    return {(row.text("zone"), row.text("side")): rounded(row.number("charge")) for row in table.where(year=year)}
