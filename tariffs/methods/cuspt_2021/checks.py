"""What the 2021 rules ask of a study."""

from collections.abc import Iterator

from tariffs.engine.method import check
from tariffs.engine.payers import empty_side
from tariffs.engine.year import Period
from tariffs.methods.cuspt_2021.steps import additional_revenue, paying_mw, side_revenue
from tariffs.methods.cuspt_2021.tables import ADDITIONAL_REVENUE
from tariffs.problems import Place, Problem
from tariffs.tables.columns import SIDES
from tariffs.text import Text


@check("payers", "settings.generation_share", "revenue", "revenue_adjustments", "additional_revenue")
def _sides_that_owe_have_payers(period: Period) -> Iterator[Problem]:
    study = period.study
    for year in period.years:
        for side in SIDES:
            if side_revenue(study, year.number, side) or any(additional_revenue(study, year.number, side).values()):
                yield from empty_side(year, side, paying_mw(year))


@check("period", "additional_revenue")
def _additional_revenue_goes_on(period: Period) -> Iterator[Problem]:
    """Investments may begin in any year, but once made they go on earning."""
    listed = {row.integer("year") for row in period.study[ADDITIONAL_REVENUE]}
    for year in period.study.years:
        if listed and year > min(listed) and year not in listed:
            yield Place(ADDITIONAL_REVENUE.name, None, "year", str(year)).warning(
                "no_additional_revenue",
                Text(
                    f"Year {year} has no additional revenue, though an earlier year has. Its CUSPTA is 0.",
                    f"El año {year} no tiene ingreso adicional, aunque un año anterior sí. Su CUSPTA es 0.",
                ),
            )


CHECKS = (_sides_that_owe_have_payers, _additional_revenue_goes_on)
