"""The three reports of the distributors' model (2023 filing, section 8), from the tables that people read."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from math import fsum

from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.engine.study import Study
from tariffs.methods.distribution import result_tables as r
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.drivers import DRIVERS
from tariffs.methods.distribution.results import Rows
from tariffs.methods.distribution.updates import applied_months, billed_charge, charges_due, period_months, published
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Row, Table


def report_tables(study: Study, steps: Mapping[TableSpec, Table]) -> list[Table]:
    summary = Table.of_rows(r.SUMMARY, _summary(study, steps[r.PRESENT_COSTS], steps[r.INCOMES]))
    return [
        Table.of_rows(r.SCHEDULE, _schedule(study, steps[r.CHARGES])),
        summary,
        Table.of_rows(r.CLOSURE, _closure(summary)),
        Table.of_rows(r.YEARLY_CHARGES, _yearly_charges(study, steps[r.CHARGES])),
    ]


def _schedule(study: Study, charges: Table) -> Rows:
    """Pliego."""
    months = period_months(study)
    changes = {months[0], months[len(applied_months(study))], *study[t.UPDATE_FACTORS].texts("from_month")}
    for month in (month for month in months if month in changes):
        for row, factor in _in_order(study, charges, month):
            yield (month, row["category"], row["driver"], row["component"], factor, row.number("charge") * factor)


def _in_order(study: Study, charges: Table, month: str) -> list[tuple[Row, float]]:
    def position(due: tuple[Row, float]) -> tuple[int, ...]:
        row = due[0]
        component = study[t.COMPONENTS].find(row["component"]).index
        return (*_position(study, row.text("category"), row.text("driver")), component)

    return sorted(charges_due(study, charges, month), key=position)


def _position(study: Study, category: str, driver: str) -> tuple[int, int]:
    return study[t.CATEGORIES].find(category).index, DRIVERS.index(driver)


def _summary(study: Study, costs: Table, incomes: Table) -> Rows:
    """Resumen."""
    for row in study[t.COMPONENTS]:
        name = row["component"]
        own, target = incomes.where(component=name), fsum(costs.where(component=name).numbers("present"))
        income, reference, subsidy = (fsum(own.numbers(n)) for n in ("income", "reference_income", "subsidy"))
        rounding = fsum(map(_rounding, own.where(tariff=r.NEW)))
        yield (name, row["kind"], row["allocation"], target, income, income - target, reference, subsidy, rounding)


def _rounding(income: Row) -> float:
    """What the published charge collects beyond the unrounded one."""
    excess = float(published(income.number("charge"))) - income.number("charge")
    return income.number("factor") * income.number("quantity") * excess * (1 - income.number("discount"))


def _closure(summary: Table) -> Rows:
    """Tablero."""
    kinds = [choice.value for choice in t.KIND.choices]
    groups = {kind: [kind] for kind in kinds} | {r.VAD: [kind for kind in kinds if kind != t.SUPPLY], r.TOTAL: kinds}
    for group, members in groups.items():
        if rows := [row for row in summary if row["kind"] in members]:
            yield (group, *(fsum(row.number(name) for row in rows) for name in r.CLOSURE.names[1:]))


def _yearly_charges(study: Study, charges: Table) -> Rows:
    for year, month in zip(study.years, period_months(study)[::MONTHS_A_YEAR], strict=True):
        sums: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
        for row, factor in _in_order(study, charges, month):
            sums[row.text("category"), row.text("driver")] += billed_charge(row, factor)
        yield from ((year, *key, charge) for key, charge in sums.items())
