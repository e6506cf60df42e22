"""The refund of an excess over the IMP, as a row of next year's `revenue_adjustments`."""

from collections.abc import Iterator, Sequence

from billing.engine.reconciliation import tables
from billing.engine.reconciliation.accounts import Account, total
from tariffs.engine.year import TariffYear
from tariffs.problems import Place, Problem
from tariffs.tables.inputs import REVENUE, REVENUE_ADJUSTMENTS
from tariffs.tables.table import Table
from tariffs.text import Text


def proposal(year: TariffYear, accounts: Sequence[Account]) -> Iterator[Table | Problem]:
    """Resolución AN 4524-Elec, consideration 11. A shortfall is not carried over."""
    of_imp = [account for account in accounts if account.name in (tables.USE, tables.ADDITIONAL)]
    excess, number = total([account.difference for account in of_imp]), year.number
    pending = sorted({month.month for account in of_imp for month in account.months if not month.is_billed})
    rows, place = [], Place(REVENUE_ADJUSTMENTS.name)
    if of_imp and not len(year.study[REVENUE].where(year=number)):
        yield Place(REVENUE.name).warning(
            "no_imp",
            Text(
                f"Year {number} has no IMP, so its use charges are set against what they collect on the forecast.",
                f"El año {number} no tiene IMP; sus cargos por uso se comparan con lo que recaudan con la previsión.",
            ),
        )
    if pending:
        yield place.info(
            "year_open",
            Text(
                f"No adjustment is proposed until these months are billed: {', '.join(pending)}.",
                f"No se propone ningún ajuste hasta que se facturen estos meses: {', '.join(pending)}.",
            ),
        )
    elif excess > 0:
        is_last = number == year.study.years[-1]
        span = f"{year.months[0].year}-{year.months[-1].year}"
        rows.append((1 if is_last else number + 1, -excess, f"Devolución del exceso sobre el IMP del año {span}"))
        if is_last:
            yield place.info(
                "next_period",
                Text(
                    "This is the period's last year: the adjustment belongs to year 1 of the next period's study.",
                    "Es el último año del período: el ajuste corresponde al año 1 del estudio del período siguiente.",
                ),
            )
    yield Table.of_rows(REVENUE_ADJUSTMENTS, rows)
