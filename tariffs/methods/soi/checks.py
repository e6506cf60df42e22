"""What must hold before the SOI charges can be set, and what is merely odd."""

from collections.abc import Iterator
from dataclasses import replace

from tariffs.engine.method import check
from tariffs.engine.payers import empty_side
from tariffs.engine.year import Period
from tariffs.methods.soi.steps import billable_mw, is_levelled, is_split_nominally
from tariffs.methods.soi.tables import DISCOUNT_RATE, SOI_REVENUE, SOI_SPLIT, TOTAL
from tariffs.money import KW_PER_MW
from tariffs.problems import Place, Problem, Severity
from tariffs.tables.columns import SIDES
from tariffs.text import Text, fold

_PAYERS = ("payers", "settings.soi_min_capacity_mw")
# Panama's SOI revenue is about 2 B/. a year for each kW of generation and demand.
_LEAST_REVENUE_PER_KW = 0.02


@check("settings.soi_basis", "settings.discount_rate")
def _the_rate_fits_the_basis(period: Period) -> Iterator[Problem]:
    settings = period.study.settings
    if is_levelled(period.study) and DISCOUNT_RATE not in settings:
        yield settings.place(DISCOUNT_RATE).error(
            "missing_setting",
            Text(
                "The setting discount_rate is missing, and soi_basis = period needs it.",
                "Falta el parámetro discount_rate (Tasa de descuento), y soi_basis = period lo necesita.",
            ),
        )
    elif not is_levelled(period.study) and DISCOUNT_RATE in settings:
        yield settings.place(DISCOUNT_RATE).info(
            "not_discounted",
            Text(
                "The SOI charges are set year by year, without this rate. It applies with soi_basis = period.",
                "Los cargos por SOI se fijan año por año, sin esta tasa. Se aplica con soi_basis = period.",
            ),
        )


@check("period", "soi_revenue.year")
def _every_year_has_revenue(period: Period) -> Iterator[Problem]:
    listed = set(period.study[SOI_REVENUE].columns["year"])
    for year in period.study.years:
        if year not in listed:
            yield Place(SOI_REVENUE.name, None, "year", str(year)).error(
                "missing_year",
                Text(
                    f"Year {year} has no SOI revenue. If there is none, give it a row with 0.",
                    f"El año {year} no tiene ingreso del SOI. Si no lo hay, añada una fila con 0.",
                ),
            )


@check("soi_revenue.component")
def _components_are_distinct(period: Period) -> Iterator[Problem]:
    spellings: dict[str, str] = {}
    for row in period.study[SOI_REVENUE]:
        name = row.text("component")
        if fold(name) == TOTAL:
            yield row.place("component").error(
                "reserved_name",
                Text(
                    "The total is worked out from the components. Remove this row, or name its component.",
                    "El total se calcula con los componentes. Quite esta fila o dé nombre a su componente.",
                ),
            )
        elif (first := spellings.setdefault(fold(name), name)) != name:
            yield row.place("component").warning(
                "similar_component",
                Text(
                    f"It is charged apart from “{first}”. If they are one component, spell them alike.",
                    f"Se cobra aparte de «{first}». Si son un mismo componente, escríbalos igual.",
                ),
            )


@check(*_PAYERS, "settings.soi_basis")
def _both_sides_have_payers(period: Period) -> Iterator[Problem]:
    """One charge for the period can be set as long as some year has payers."""
    billable = [(year, billable_mw(year)) for year in period.years]
    for side in SIDES:
        empty = [problem for year, mw in billable for problem in empty_side(year, side, mw)]
        bearable = is_levelled(period.study) and len(empty) < len(billable)
        yield from (replace(problem, severity=Severity.WARNING) if bearable else problem for problem in empty)


@check("period", "soi_revenue", "settings.soi_split", "settings.soi_basis")
def _the_split_fits_the_rows(period: Period) -> Iterator[Problem]:
    study, revenue = period.study, period.study[SOI_REVENUE]
    if not is_split_nominally(study):
        for row in [row for row in revenue if row["year"] not in study.years][:1]:
            yield row.place("year").info(
                "past_the_period",
                Text(
                    "Years past the period are left out. They count only with soi_split = nominal.",
                    "Los años posteriores al período no se usan. Solo cuentan con soi_split = nominal.",
                ),
            )
    elif not revenue.numbers("amount").any():
        yield Place(SOI_REVENUE.name, None, "amount", "0").error(
            "zero_denominator",
            Text(
                "The amounts add up to 0, so the nominal split has no shares.",
                "Los montos suman 0, así que el reparto nominal no tiene proporciones.",
            ),
        )
    elif not is_levelled(study) and len(set(revenue.texts("component"))) > 1:
        yield study.settings.place(SOI_SPLIT).warning(
            "nominal_split_by_year",
            Text(
                "Every year is split in the same proportions, so a component may not collect its own year's revenue.",
                "Todos los años se reparten en las mismas proporciones, así que un componente puede no recaudar su "
                "ingreso del año.",
            ),
        )


@check(*_PAYERS, "soi_revenue")
def _revenue_is_in_balboas(period: Period) -> Iterator[Problem]:
    """ETESA prints it in thousands."""
    for year in period.years:
        rows = period.study[SOI_REVENUE].where(year=year.number)
        if 0 < rows.numbers("amount").sum() < _LEAST_REVENUE_PER_KW * KW_PER_MW * billable_mw(year).sum():
            message = Text(
                f"Year {year.number}'s revenue is very small for its kW. Write it in balboas, not in thousands.",
                f"El ingreso del año {year.number} es muy bajo para sus kW. Escríbalo en balboas, no en miles.",
            )
            yield rows.row(0).place("amount").warning("unit_slip", message)


CHECKS = (
    _the_rate_fits_the_basis,
    _components_are_distinct,
    _the_split_fits_the_rows,
    _revenue_is_in_balboas,
    _every_year_has_revenue,
    _both_sides_have_payers,
)
