"""Where the charge on a bill's line comes from."""

from collections.abc import Callable

from frontend.explaining import cell_url, figure_url
from frontend.retail_bills import Tariffs
from tariffs.engine.study import Study
from tariffs.explaining.origins import Figure, InputCell
from tariffs.methods.distribution.bills import REFERENCE, Bill, BillLine, Comparison
from tariffs.methods.distribution.result_tables import CHARGES, SCHEDULE
from tariffs.methods.distribution.tables import REFERENCE_TARIFF
from tariffs.models import Run
from tariffs.store.results import load_result

Why = Callable[[BillLine], str]


def charge_origins(tariffs: Tariffs, bills: Comparison) -> tuple[Why, Why]:
    """For the old bill and the new: the address of a line's charge."""
    old, new = tariffs.against or tariffs.run, tariffs.run
    return _origins(old, tariffs.studies[old], bills.old), _origins(new, tariffs.studies[new], bills.new)


def _origins(run: Run, study: Study, bill: Bill) -> Why:
    if bill.tariff == REFERENCE:
        return lambda line: cell_url(run.pk, _reference(study, bill, line))
    since = bill.month and _last_change(run, bill.month)
    return lambda line: figure_url(run.pk, _charge(bill, line, since))


def _last_change(run: Run, month: str) -> str:
    """The schedule has rows only for the months in which the charges change."""
    return max(each for each in load_result(run, SCHEDULE).texts("from_month") if each <= month)


def _charge(bill: Bill, line: BillLine, since: str | None) -> Figure:
    if since:
        return Figure(SCHEDULE.name, (since, bill.category, line.driver, line.component), "charge")
    return Figure(CHARGES.name, (line.component, bill.category, line.driver), "charge")


def _reference(study: Study, bill: Bill, line: BillLine) -> InputCell:
    rows = study[REFERENCE_TARIFF].where(component=line.component, category=bill.category, driver=line.driver)
    return InputCell(REFERENCE_TARIFF.name, rows.row_numbers[0], "charge")
