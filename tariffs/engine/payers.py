"""Who pays, and on how many MW."""

from collections.abc import Iterator

import numpy as np

from network.grid import BoolArray, FloatArray
from tariffs.engine.method import Reading, check
from tariffs.engine.study import Study
from tariffs.engine.year import Period, TariffYear
from tariffs.problems import Place, Problem
from tariffs.tables import options
from tariffs.tables.columns import GENERATION, SIDE
from tariffs.tables.inputs import POINTS, QUANTITIES
from tariffs.text import Text

# What a spreadsheet's subtraction leaves of nothing. As a zone's only payer it would get an astronomical charge.
_NO_MW = 1e-9


def side_share(study: Study, side: str) -> float:
    """The part of the shared revenue that a side pays."""
    share = study.settings.decimal(options.GENERATION_SHARE)
    return float(share if side == GENERATION else 1 - share)


def liable(year: TariffYear, min_capacity_mw: float | None = None) -> BoolArray:
    """Every demand, and each plant above the minimum capacity, unless `chargeable` says otherwise."""
    table, points = year.study[POINTS], year.points
    if min_capacity_mw is None:
        min_capacity_mw = year.study.settings.number(options.MIN_CAPACITY_MW)
    by_size = ~points.is_generation | (points.mw > min_capacity_mw)
    return (by_size | table.equals("chargeable", "yes")) & ~table.equals("chargeable", "no")


def scheduled(year: TariffYear) -> BoolArray:
    return year.study[POINTS].equals("scheduled", "yes")


def billable_mw(year: TariffYear, among: BoolArray, *, exemptions: bool = True) -> FloatArray:
    """(MW − exempt MW) × the part of the year in service, for the points given, and 0 for the others."""
    points = year.points
    mw = points.mw - points.exempt_mw if exemptions else points.mw
    return np.where(among & (mw >= _NO_MW), mw * points.months / len(year.months), 0.0)


def empty_side(year: TariffYear, side: str, billable: FloatArray) -> Iterator[Problem]:
    """The error for a side that has something to pay, if it has nobody to pay it."""
    if not billable[year.points.on(side)].any():
        label = SIDE.choice_label(side)
        yield Place(QUANTITIES.name, None, "mw", side).error(
            "empty_side",
            Text(
                f"In year {year.number}, {label.en.lower()} has no billable MW to bear its share of the revenue.",
                f"En el año {year.number}, la {label.es.lower()} no tiene MW facturables que paguen su parte "
                "del ingreso.",
            ),
        )


@check("payers")
def points_in_service_have_quantities(period: Period) -> Iterator[Problem]:
    points = period.study[POINTS]
    for year in period.years:
        listed = set(period.study[QUANTITIES].where(year=year.number).texts("point"))
        for row in points:
            if year.points.months[row.index] and row["point"] not in listed and row["chargeable"] != "no":
                yield row.place("point").warning(
                    "no_quantity",
                    Text(
                        f"{row['point']} is in service in year {year.number} but has no quantity, so it pays nothing.",
                        f"{row['point']} está en servicio en el año {year.number}, pero no tiene cantidad y no paga.",
                    ),
                )


PAYERS_READING = Reading(
    "non_payers",
    Text(
        "Points that do not pay, are unscheduled or have no billable MW still shape the flows, but take no share.",
        "Los puntos que no pagan, no están programados o no tienen MW facturables influyen en los flujos, pero no "
        "entran en el reparto.",
    ),
)
