"""Art. 171: each month's losses above the efficient level. The loss factors enter no charge, and have no sheet."""

from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Sheet, formula, givens, labels
from tariffs.methods.losses.tables import EXCESS_LOSSES, LOSSES


def add_sheets(model: Model) -> None:
    if LOSSES not in model.study:
        return
    spec, months = EXCESS_LOSSES, model.study[LOSSES]
    fields = [
        *labels(months, "month"),
        *givens(months, "injected_mwh", "lost_mwh", "price"),
        formula(spec["efficient_mwh"], "settings.efficient_loss_rate * injected_mwh"),
        formula(spec["excess_mwh"], "MAX(0, lost_mwh - efficient_mwh)"),
        formula(spec["amount"], "excess_mwh * price"),
    ]
    model.compare(model.add(Sheet(spec.name, spec.label, spec.note, fields)), model.results[spec.name])
