"""Which tariff year a month belongs to, and under which rules it is billed."""

import re
from collections.abc import Sequence
from datetime import date

from billing.engine.catalogue import RULES_2011, RULES_2021
from billing.tables import BILLING_RULES
from tariffs.engine.months import MONTHS_A_YEAR, add_months, month_name
from tariffs.engine.study import Study
from tariffs.methods.compensation.tables import APPROVED_CHARGES
from tariffs.methods.soi.steps import is_levelled
from tariffs.problems import InputError, Place
from tariffs.tables import options
from tariffs.text import Text

CUSPT_2011, CUSPT_2021 = "cuspt-2011", "cuspt-2021"
_HOURS_A_DAY = 24


def first_day(month: str) -> date:
    if not re.fullmatch(r"[12][0-9]{3}-(0[1-9]|1[0-2])", month):
        message = Text("Write the month as YYYY-MM, such as 2011-07.", "Escriba el mes como AAAA-MM, como 2011-07.")
        raise InputError(Place(column="month", value=month).error("not_a_month", message))
    return date.fromisoformat(f"{month}-01")


def hours_in(months: Sequence[date]) -> int:
    """By the calendar. Panama keeps one time all year."""
    return sum((add_months(month, 1) - month).days for month in months) * _HOURS_A_DAY


def rules_of(study: Study) -> str:
    """Those of its use charges. A study with none follows its SOI basis, which is by the period before 2021."""
    if BILLING_RULES in study.settings:
        return study.settings.text(BILLING_RULES)
    if CUSPT_2011 in study.calculations:
        # Also beside the 2021 charges: those are a proposal, and these an adopted resolution.
        return RULES_2011
    if CUSPT_2021 in study.calculations:
        return RULES_2021
    return RULES_2011 if _has_zone_charges(study) or is_levelled(study) else RULES_2021


def _has_zone_charges(study: Study) -> bool:
    return CUSPT_2011 in study.calculations or APPROVED_CHARGES in study


def bills_zone_charges(study: Study) -> bool:
    return _has_zone_charges(study) and rules_of(study) == RULES_2011


def bills_by_tracing(study: Study) -> bool:
    return CUSPT_2021 in study.calculations and rules_of(study) == RULES_2021


def months_of_period(study: Study) -> list[str]:
    start = study.settings.day(options.PERIOD_START)
    return [month_name(add_months(start, count)) for count in range(len(study.years) * MONTHS_A_YEAR)]


def billable_months(study: Study) -> list[str]:
    """The period's, and under the 2011 rules the one after it, which holds the last year's true-ups."""
    months = months_of_period(study)
    return [*months, month_name(add_months(first_day(months[-1]), 1))] if bills_zone_charges(study) else months


def year_of(study: Study, month: str) -> int:
    """The tariff year of a month that can be billed. The month after the period is in the year after the last."""
    first_day(month)
    months = billable_months(study)
    if month not in months:
        message = Text(
            f"This study bills the months from {months[0]} to {months[-1]}.",
            f"Este estudio factura los meses de {months[0]} a {months[-1]}.",
        )
        raise InputError(Place(column="month", value=month).error("outside_period", message))
    return months.index(month) // MONTHS_A_YEAR + 1


def year_trued_up(study: Study, month: str) -> int | None:
    """The year whose true-ups this month bills, if any."""
    last = year_of(study, month) - 1
    opens_a_year = billable_months(study).index(month) % MONTHS_A_YEAR == 0
    return last if last and opens_a_year and bills_zone_charges(study) else None
