"""The rows of the SOI's result tables."""

from collections.abc import Iterator, Sequence

import numpy as np

from tariffs.engine.discounting import present_value
from tariffs.engine.study import Study
from tariffs.methods.soi.steps import KW_MONTHS_PER_MW_YEAR, SIDE_SHARE, Span, published_rates
from tariffs.methods.soi.tables import SOI_REVENUE, TOTAL
from tariffs.tables.columns import SIDES
from tariffs.tables.inputs import POINTS
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table

Rows = Iterator[tuple[Cell, ...]]


def charges(spans: Sequence[Span]) -> Rows:
    for span in spans:
        for year in span.years:
            for side, charge in span.charges.items():
                yield (year.number, side, TOTAL, charge)
                yield from ((year.number, side, name, charge * share) for name, share in span.shares.items())


def payments(spans: Sequence[Span]) -> Rows:
    for span in spans:
        for year in span.years:
            for index in np.flatnonzero(year.billable_mw):
                point, mw = year.tariff_year.study[POINTS].row(index), float(year.billable_mw[index])
                charge = span.charges[point.text("side")]
                payment = charge * mw * KW_MONTHS_PER_MW_YEAR
                yield (year.number, point["point"], point["agent"], point["side"], mw, charge, payment)


def present_values(spans: Sequence[Span]) -> Rows:
    for year in (year for span in spans for year in span.years):
        present, mw = float(year.revenue) * year.factor, [year.mw(side) for side in SIDES]
        halves, present_mw = [present * SIDE_SHARE for _side in SIDES], [each * year.factor for each in mw]
        yield (year.number, year.revenue, year.factor, present, *halves, *mw, *present_mw)


def components(spans: Sequence[Span], study: Study) -> Rows:
    for span in spans:
        for year in span.years:
            for name, amount in year.revenues.items():
                yield (year.number, name, amount, float(amount) * year.factor, span.shares[name])
    for row in study[SOI_REVENUE]:
        if row["year"] not in study.years:
            yield (row["year"], row["component"], row["amount"], None, None)


def totals(spans: Sequence[Span], charged: Table, paid: Table) -> Rows:
    """Adds up the points' own payments, so that it checks the tables that people read."""
    for span in spans:
        first, last, factors = span.years[0].number, span.years[-1].number, [year.factor for year in span.years]
        for side in SIDES:
            by_year = [paid.where(year=year.number, side=side) for year in span.years]
            revenue = present_value((rows.numbers("payment").sum() for rows in by_year), factors)
            # Invoices have a line for each component, so it is their rounded rates that collect.
            rate = sum(rate for name, rate in published_rates(charged, first, side).items() if name != TOTAL)
            mw = present_value((rows.numbers("mw").sum() for rows in by_year), factors)
            published, target = float(rate) * mw * KW_MONTHS_PER_MW_YEAR, span.side_revenue
            yield (first, last, side, target, revenue, revenue - target, published, published - target)
