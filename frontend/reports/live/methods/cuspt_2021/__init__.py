"""Art. 197 of the 2021 proposal, as formulas."""

from frontend.reports.live.costs import add_costs
from frontend.reports.live.methods.cuspt_2021 import charges, tracing
from frontend.reports.live.model import Model


def add_sheets(model: Model) -> None:
    add_costs(model)
    model.add(charges.additional_revenue(model))
    model.compare(model.add(tracing.used_costs(model)), model.results["used_costs"])
    tracing.add_tracing(model)
    for step in (charges.energy_charges, charges.capacity_charges, charges.point_payments, charges.reconciliation):
        sheet = model.add(step(model))
        model.compare(sheet, model.results[sheet.name])
    for part in ("energy", "stamp", "additional"):
        model.pays(f"cuspt_{part}", "point_payments", f"{part}_payment")
