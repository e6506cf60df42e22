"""The energy charges, Paso 8 and Ítem B, and what each point pays."""

from itertools import product

from frontend.reports.live.model import Model
from frontend.reports.live.payers import (
    BILLABLE_MW,
    SIDE_SHARE,
    linked,
    of_side,
    point_fields,
    side_fields,
    zone_fields,
)
from frontend.reports.live.sheet import Field, Sheet, formula, given, label
from tariffs.methods.cuspt_2021.tables import (
    ADDITIONAL_REVENUE,
    CAPACITY_CHARGES,
    ENERGY_CHARGES,
    POINT_PAYMENTS,
    TRACING_TOTALS,
)
from tariffs.methods.cuspt_2021.use import POOLS
from tariffs.tables import columns as c
from tariffs.text import Text

_BORNE = {c.SHARED: "share", c.DEMAND: 'IF(side == "demand", 1, 0)'}
_STAMP_COSTS = {
    c.SHARED: c.money("shared_left", Text("Left to the stamp, shared (CRECPE)", "Por estampilla, compartido (CRECPE)")),
    c.DEMAND: c.money(
        "demand_left", Text("Left to the stamp, demand's (CRECDE)", "Por estampilla, de la demanda (CRECDE)")
    ),
}


def _borne(sheet: str, column: str, pool: str) -> str:
    return f'{_BORNE[pool]} * SUMIFS({sheet}.{column}, {sheet}.year, year, {sheet}.assigned_to, "{pool}")'


def _per_kw(name: str, amount: str) -> Field:
    return formula(CAPACITY_CHARGES[name], f"IF(mw > 0, {amount} / (mw * 1000), 0)")


def additional_revenue(model: Model) -> Sheet:
    """Every year and pool has a row, so that an amount can be tried."""
    table, keys = model.study[ADDITIONAL_REVENUE], list(product(model.study.years, POOLS))
    amounts = dict(zip(table.keys(), table.filled("amount"), strict=True))
    fields = [
        label(c.YEAR, [year for year, _ in keys]),
        label(c.ASSIGNED_TO, [pool for _, pool in keys]),
        given(c.AMOUNT, [amounts.get(key, 0) for key in keys]),
    ]
    return Sheet("additional_revenue", Text("Additional revenue", "Ingreso adicional"), ADDITIONAL_REVENUE.note, fields)


def energy_charges(model: Model) -> Sheet:
    summed = ("mwh", "shared_cost", "demand_cost")
    rates = {"shared_charge": "shared_cost", "demand_charge": "demand_cost", "charge": "traced_cost"}
    fields = [
        *zone_fields(model),
        *(formula(ENERGY_CHARGES[name], f"SUMIFS(payers_2021.{name}, payers_2021.zone_row, n)") for name in summed),
        formula(ENERGY_CHARGES["traced_cost"], "shared_cost + demand_cost"),
        *(formula(ENERGY_CHARGES[name], f"IF(mwh > 0, {cost} / mwh, 0)") for name, cost in rates.items()),
    ]
    return Sheet("energy_charges", ENERGY_CHARGES.label, ENERGY_CHARGES.note, fields)


def capacity_charges(model: Model) -> Sheet:
    left = {p: f"{_borne('line_costs', 'cost', p)} - {of_side('energy_charges', f'{p}_cost')}" for p in POOLS}
    fields = [
        *side_fields(model),
        formula(TRACING_TOTALS["share"], SIDE_SHARE),
        formula(BILLABLE_MW, of_side("payers_2021", "mw")),
        *(formula(_STAMP_COSTS[pool], left[pool]) for pool in POOLS),
        *(_per_kw(f"stamp_{pool}", f"{pool}_left") for pool in POOLS),
        formula(CAPACITY_CHARGES["stamp_charge"], "stamp_shared + stamp_demand"),
        *(_per_kw(f"additional_{pool}", _borne("additional_revenue", "amount", pool)) for pool in POOLS),
        formula(CAPACITY_CHARGES["additional_charge"], "additional_shared + additional_demand"),
    ]
    return Sheet("capacity_charges", CAPACITY_CHARGES.label, CAPACITY_CHARGES.note, fields)


def point_payments(model: Model) -> Sheet:
    points = point_fields(model, "year", "point", "agent", "zone", "side")
    fields = [
        *points,
        linked("zone_row", ENERGY_CHARGES.label, points, zone_fields(model)),
        linked("side_row", CAPACITY_CHARGES.label, points, side_fields(model)),
        formula(POINT_PAYMENTS["mwh"], "payers_2021.mwh[n]"),
        formula(BILLABLE_MW, "payers_2021.mw[n]"),
        formula(POINT_PAYMENTS["traced_cost"], "payers_2021.shared_cost[n] + payers_2021.demand_cost[n]"),
        formula(POINT_PAYMENTS["energy_payment"], "energy_charges.charge[zone_row] * mwh"),
        formula(POINT_PAYMENTS["stamp_payment"], "capacity_charges.stamp_charge[side_row] * mw * 1000"),
        formula(POINT_PAYMENTS["additional_payment"], "capacity_charges.additional_charge[side_row] * mw * 1000"),
        formula(POINT_PAYMENTS["amount"], "energy_payment + stamp_payment + additional_payment"),
    ]
    title = Text("Payments by point (2021)", "Pagos por punto (2021)")
    return Sheet("point_payments", title, POINT_PAYMENTS.note, fields)


def reconciliation(model: Model) -> Sheet:
    sources = {
        "share": "capacity_charges.share[n]",
        "mwh": of_side("energy_charges", "mwh"),
        "traced_cost": of_side("energy_charges", "traced_cost"),
        "stamp_cost": "capacity_charges.shared_left[n] + capacity_charges.demand_left[n]",
        "target": " + ".join(_borne("pools", "amount", pool) for pool in POOLS),
        "revenue": f"{of_side('point_payments', 'energy_payment')} + {of_side('point_payments', 'stamp_payment')}",
        "difference": "revenue - target",
        "additional_revenue": " + ".join(_borne("additional_revenue", "amount", pool) for pool in POOLS),
    }
    fields = [*side_fields(model), *(formula(TRACING_TOTALS[name], source) for name, source in sources.items())]
    return Sheet("tracing_totals", Text("Reconciliation (2021)", "Conciliación (2021)"), TRACING_TOTALS.note, fields)
