"""The readings that a month asks for, as a table to fill in."""

from billing.engine import calendar
from billing.engine.catalogue import RULES_2021
from billing.engine.concepts.soi import soi_payers
from billing.engine.concepts.sporadic_2011 import BANDED_UP_TO_MW
from billing.engine.month import Month
from billing.engine.sites import Site, payers, pays_on_its_maximum, sites
from billing.tables import READINGS
from tariffs.engine.payers import liable
from tariffs.engine.study import Study
from tariffs.methods.cuspt_2011.steps import pays_by_capacity
from tariffs.tables.inputs import POINTS
from tariffs.tables.table import Table


def blank_readings(study: Study, month: str) -> Table:
    """A row for each point whose monthly reading counts, in the study's order."""
    billed = Month(study, {}, month)
    wanted = {site.point for site in _read(billed)} if billed.year.number in study.years else set()
    points = [point for point in study[POINTS].texts("point") if point in wanted]
    return Table.of_columns(READINGS, {"month": [month] * len(points), "point": points})


def _read(month: Month) -> list[Site]:
    study, span, read = month.study, month.span, list[Site]()
    if calendar.bills_by_tracing(study):
        read += payers(span, liable(span))
    if calendar.bills_zone_charges(study):
        # The maxima are for next year's true-up. A wind farm in the band is billed by the hour.
        read += [site for site in sites(span, pays_by_capacity(span)) if pays_on_its_maximum(span, site)]
        read += [site for site in sites(span) if site.is_wind and site.forecast_mw > BANDED_UP_TO_MW]
    if "soi" in study.calculations and month.rules == RULES_2021:
        read += [site for site in soi_payers(month) if pays_on_its_maximum(span, site)]
    return read
