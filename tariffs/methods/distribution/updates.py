"""The half-yearly update. The 2023 filing does not give its formula, so the factors are input."""

from decimal import Decimal

from tariffs.engine.months import MONTHS_A_YEAR, add_months, month_name
from tariffs.engine.study import Study
from tariffs.methods.distribution.tables import CHARGE_PLACES, UPDATE_FACTORS
from tariffs.money import rounded
from tariffs.tables import options


def period_months(study: Study) -> list[str]:
    start = study.settings.day(options.PERIOD_START)
    return [month_name(add_months(start, index)) for index in range(len(study.years) * MONTHS_A_YEAR)]


def factors_in(study: Study, month: str) -> dict[str, float]:
    """Each updated component's latest factor. It replaces the earlier ones: they do not compound."""
    rows = sorted(study[UPDATE_FACTORS], key=lambda row: row.text("from_month"))
    return {row.text("component"): row.number("factor") for row in rows if row.text("from_month") <= month}


def published(charge: float) -> Decimal:
    return rounded(charge, CHARGE_PLACES)
