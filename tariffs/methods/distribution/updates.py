"""Which charges a month pays. The 2023 filing gives no formula for the half-yearly update: its factors are input."""

from decimal import Decimal

from tariffs.engine.months import MONTHS_A_YEAR, add_months, month_name
from tariffs.engine.study import Study
from tariffs.methods.distribution import tables as t
from tariffs.money import rounded
from tariffs.tables import options
from tariffs.tables.table import Row, Table


def period_months(study: Study) -> list[str]:
    start = study.settings.day(options.PERIOD_START)
    return [month_name(add_months(start, index)) for index in range(len(study.years) * MONTHS_A_YEAR)]


def applied_months(study: Study) -> list[str]:
    """Section 5.3.2: those before the new charges. An ordinary calculation has none."""
    return period_months(study)[: (study.settings.integer(t.FROM_YEAR) - 1) * MONTHS_A_YEAR]


def applied_charges(study: Study, month: str | None) -> list[Row]:
    """What such a month pays for all but supply, as written: rows of the applied tariff, or else of the reference."""
    if month not in applied_months(study):
        return []
    supply = study[t.COMPONENTS].where(kind=t.SUPPLY).texts("component")
    rows = {
        key: row
        for tariff in (study[t.REFERENCE_TARIFF], study[t.APPLIED_TARIFF])
        for key, row in zip(tariff.keys(), tariff, strict=True)
    }
    return [row for row in rows.values() if row["component"] not in supply]


def factors_in(study: Study, month: str) -> dict[str, float]:
    """Each updated component's latest factor. It replaces the earlier ones: they do not compound."""
    rows = sorted(study[t.UPDATE_FACTORS], key=lambda row: row.text("from_month"))
    return {row.text("component"): row.number("factor") for row in rows if row.text("from_month") <= month}


def charges_due(study: Study, charges: Table, month: str | None) -> list[tuple[Row, float]]:
    """Each row that the month pays, with its update factor: of `distribution_charges`, or of `applied_charges`."""
    applied, factors = applied_charges(study, month), factors_in(study, month) if month else {}
    waiting = {row["component"] for row in applied}
    new = [(row, factors.get(row.text("component"), 1.0)) for row in charges if row["component"] not in waiting]
    return [*new, *((row, 1.0) for row in applied)]


def is_applied(row: Row) -> bool:
    return row.table.spec in (t.REFERENCE_TARIFF, t.APPLIED_TARIFF)


def billed_charge(row: Row, factor: float) -> Decimal:
    return row.money("charge") if is_applied(row) else published(row.number("charge") * factor)


def published(charge: float) -> Decimal:
    return rounded(charge, t.CHARGE_PLACES)
