"""What several chapters print in the same way."""

from collections.abc import Iterator

import numpy as np

from frontend import charts
from frontend.reports.chapters import Question, result
from frontend.reports.composer import Composer, column_sum
from frontend.reports.document import Block, Figure, Notice
from frontend.reports.grid_map import grid_map
from frontend.reports.subject import RunSubject
from tariffs.engine.reconciliation import adds_up
from tariffs.engine.year import Period, zone_order
from tariffs.tables.columns import SIDE, SIDES, ZONE
from tariffs.tables.display import balboas, by_year, year_label
from tariffs.tables.inputs import POINTS
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text

MOST_BARS = 12
MILLION = 1_000_000
MILLIONS = Text("Millions of balboas", "Millones de balboas")

_COLUMNS_WIDTH = 0.72
"""A chart of columns is drawn narrower than the others, and at this width its type is the size of theirs."""


def year_spans(out: Composer, table: Table) -> list[str]:
    return [out.say(year_label(row.integer("year"))) for row in table]


def zones_chart(out: Composer, table: Table, figure: str, unit: Text, caption: Text, scale: float = 1) -> Figure:
    pivot = by_year(table, ["zone"], figure)
    zones = sorted((str(zone) for (zone,) in pivot.rows), key=zone_order)
    series = {
        out.say(year_label(year)): [scale * float(str(pivot.rows[zone,].get(year, 0))) for zone in zones]
        for year in pivot.years
    }
    return out.figure(charts.columns_chart(zones, series, out.say(ZONE.label), out.say(unit)), caption, _COLUMNS_WIDTH)


def zone_pictures(out: Composer, run: RunSubject, spec: TableSpec) -> Iterator[Block]:
    """Each side's charges, as a chart of every year and a map of the first."""
    charges = result(run, spec)
    sides = {side: own for side in SIDES if len(own := charges.where(side=side))}
    for side, own in sides.items():
        name = SIDE.choice_label(side)
        caption = Text(f"Charges by zone: {name.en.lower()}", f"Cargos por zona: {name.es.lower()}")
        yield zones_chart(out, own, "charge", spec["charge"].unit, caption)
    for side, svg in zip(sides, grid_map(run, out.language, list(sides.values())), strict=True):
        name = SIDE.choice_label(side)
        caption = Text(
            f"Mean flows and {name.en.lower()} charges in year 1",
            f"Flujos medios y cargos de la {name.es.lower()} en el año 1",
        )
        yield out.figure(svg, caption)


def verdict(out: Composer, totals: Table, owed: Text) -> Notice:
    """Whether each row's `revenue` is its `target`. `owed` names the target, with its article."""
    target, revenue = balboas(column_sum(totals, "target")), balboas(column_sum(totals, "revenue"))
    if all(adds_up(row.number("revenue"), row.number("target")) for row in totals):
        words = Text(
            f"Before rounding, the charges collect {owed.en}: {target}.",
            f"Antes de redondear, los cargos recaudan {owed.es}: {target}.",
        )
        return Notice(out.say(words))
    return out.warning(
        Text(
            f"The charges do not collect {owed.en} in every row: {revenue} against {target}.",
            f"Los cargos no recaudan {owed.es} en todas las filas: {revenue} frente a {target}.",
        )
    )


def has_non_payers(payers: TableSpec) -> Question:
    """Whether some point is dispatched in a year in which it has no billable MW in the table `payers`."""

    def question(run: RunSubject) -> bool:
        names = run.study[POINTS].texts("point")
        for year in Period(run.study).years:
            paying = {row["point"] for row in result(run, payers).where(year=year.number) if row["mw"]}
            running = year.dispatched_points[np.any(year.dispatch(), axis=0)]
            if any(names[point] not in paying for point in running):
                return True
        return False

    return question
