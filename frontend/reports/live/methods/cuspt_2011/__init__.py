"""Resolución AN 4524-Elec, Art. 190, Pasos 4 to 9, as formulas."""

from frontend.reports.live.costs import add_costs
from frontend.reports.live.methods.cuspt_2011 import charges, zone_costs
from frontend.reports.live.model import Model
from frontend.reports.live.payers import linked, payers_2011, zone_fields
from frontend.reports.live.sheet import fixed, flag, formula
from tariffs.methods.cuspt_2011.steps import paying_mw
from tariffs.methods.cuspt_2011.tables import BILLABLE_CAPACITY, RECOGNISED_COSTS, SIDE_TOTALS, ZONE_CHARGES
from tariffs.text import Text

_STEPS = (
    (zone_costs.factors, None),
    (zone_costs.recognised_costs, RECOGNISED_COSTS),
    (zone_costs.initial_costs, ZONE_CHARGES),
    (zone_costs.reinforcement_use, None),
    (zone_costs.scaling, RECOGNISED_COSTS),
    (zone_costs.zone_costs, ZONE_CHARGES),
    (charges.stamps, SIDE_TOTALS),
    (charges.before_floor, ZONE_CHARGES),
    (charges.floor, SIDE_TOTALS),
    (charges.zone_charges, ZONE_CHARGES),
    (charges.reconciliation, SIDE_TOTALS),
    (charges.point_payments, BILLABLE_CAPACITY),
)
_OTHER_PAYERS = Text(
    "A point has started or stopped paying. Paso 7 still has the run's payers, so the charges are approximate.",
    "Un punto empezó o dejó de pagar. El Paso 7 conserva los de la corrida: los cargos son aproximados.",
)


def add_sheets(model: Model) -> None:
    add_costs(model)
    _add_payers(model)
    for step, result in _STEPS:
        sheet = model.add(step(model))
        if result:
            model.compare(sheet, model.results[result.name])
    model.pays("cuspt", "billable_capacity", "amount")


def _add_payers(model: Model) -> None:
    payers = payers_2011(model)
    paid = [int(mw > 0) for year in model.period.years for mw in paying_mw(year)]
    payers.extend(
        linked("zone_row", zone_costs.ZONE_COSTS, payers.fields, zone_fields(model)),
        fixed(flag("paid", Text("Paid in the run", "Pagaba en la corrida")), paid),
        formula(flag("stale", Text("Needs a new run", "Exige una nueva corrida")), "ABS(IF(mw > 0, 1, 0) - paid)"),
    )
    payers.fixed_because = Text(
        "Who paid in the run is kept to warn, on the cover, when Paso 7 no longer fits.",
        "Se conserva quién pagaba en la corrida para avisar, en la portada, si el Paso 7 deja de servir.",
    )
    model.alerts.append(("SUM(payers_2011.stale) > 0", _OTHER_PAYERS))
