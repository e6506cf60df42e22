"""Pasos 8b and 9: from each zone's cost to its charge, and what each point pays."""

from frontend.reports.live.amounts import half_up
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
from frontend.reports.live.sheet import Sheet, flag, formula
from tariffs.methods.cuspt_2011.tables import BILLABLE_CAPACITY, SIDE_TOTALS, ZONE_CHARGES
from tariffs.tables import columns as c
from tariffs.text import Text

CHARGES = Text("Paso 9 Zone charges", "Paso 9 Cargos por zona")
_STAMPS = Text("Paso 8b Stamp", "Paso 8b Estampilla")
_FLOOR = Text("Paso 9 Factor", "Paso 9 Factor")


def stamps(model: Model) -> Sheet:
    fields = [
        *side_fields(model),
        formula(SIDE_TOTALS["share"], SIDE_SHARE),
        formula(
            c.money("owed", Text("Share of CRECI + CRECR", "Parte de CRECI + CRECR")),
            "share * (INDEX(recognised_costs.creci, year) + INDEX(recognised_costs.crecr, year))",
        ),
        formula(SIDE_TOTALS["zone_costs"], of_side("zone_costs", "paid_cost")),
        formula(BILLABLE_MW, of_side("zone_costs", "mw")),
        formula(SIDE_TOTALS["stamp"], "IF(mw > 0, (owed - zone_costs) / (mw * 1000), 0)"),
    ]
    note = Text(
        "What the zones with payers leave of the side's share, over its billable kW.",
        "Lo que las zonas con usuarios dejan de la parte de cada lado, entre sus kW facturables.",
    )
    return Sheet("stamps", _STAMPS, note, fields)


def before_floor(model: Model) -> Sheet:
    zones = zone_fields(model)
    fields = [
        *zones,
        linked("side_row", _STAMPS, zones, side_fields(model)),
        formula(BILLABLE_MW, "zone_costs.mw[n]"),
        formula(
            c.money("own", Text("Zone's cost", "Costo de la zona"), c.PER_KW_YEAR, 4),
            "IF(mw > 0, zone_costs.paid_cost[n] / mw, zone_costs.marginal_cost[n]) / 1000",
        ),
        formula(ZONE_CHARGES["charge_before_floor"], "own + stamps.stamp[side_row]"),
        formula(
            c.money("positive", Text("Collected if positive", "Recaudación si es positivo")),
            "MAX(0, charge_before_floor) * mw * 1000",
        ),
    ]
    note = Text(
        "CXUSO: the zone's cost over its kW, plus the stamp. A zone without payers takes the cost of one more MW.",
        "CXUSO: el costo de la zona entre sus kW, más la estampilla. Una zona sin usuarios toma el costo de un MW más.",
    )
    return Sheet("before_floor", Text("Paso 8b Charges", "Paso 8b Cargos"), note, fields)


def floor(model: Model) -> Sheet:
    fields = [
        *side_fields(model),
        formula(flag("applies", Text("Applies", "Se aplica")), "IF(year >= settings.floor_from_year, 1, 0)"),
        formula(
            c.money("positive", Text("Collected by positive charges", "Recaudación de los cargos positivos")),
            of_side("before_floor", "positive"),
        ),
        formula(SIDE_TOTALS["floor_factor"], "IF(applies == 0, 1, IF(positive > 0, stamps.owed[n] / positive, 0))"),
    ]
    note = Text(
        "The factor by which the positive charges alone collect the side's share.",
        "El factor con el que los cargos positivos recaudan, solos, la parte de su lado.",
    )
    return Sheet("floor", _FLOOR, note, fields)


def zone_charges(model: Model) -> Sheet:
    zones, before = zone_fields(model), "before_floor.charge_before_floor[n]"
    fields = [
        *zones,
        linked("side_row", _FLOOR, zones, side_fields(model)),
        formula(
            c.money("charge", Text("Unrounded charge", "Cargo sin redondear"), c.PER_KW_YEAR, 6),
            f"IF(floor.applies[side_row] == 1, MAX(0, {before}) * floor.floor_factor[side_row], {before})",
        ),
        formula(c.money("published", Text("Published charge", "Cargo publicado"), c.PER_KW_YEAR), half_up("charge", 2)),
        formula(ZONE_CHARGES["revenue"], "charge * zone_costs.mw[n] * 1000"),
    ]
    note = Text(
        "Negative charges become 0, and the others are scaled. ", "Los negativos pasan a 0 y los demás se ajustan. "
    )
    return Sheet("zone_charges", CHARGES, note + ZONE_CHARGES.note, fields)


def reconciliation(model: Model) -> Sheet:
    fields = [
        *side_fields(model),
        formula(SIDE_TOTALS["target"], "stamps.share[n] * INDEX(imp_years.allowed_revenue, year)"),
        formula(SIDE_TOTALS["revenue"], of_side("zone_charges", "revenue")),
        formula(SIDE_TOTALS["difference"], "revenue - target"),
    ]
    note = Text(
        "What each side pays at the unrounded charges, beside its share of the IMP.",
        "Lo que paga cada lado con los cargos sin redondear, frente a su parte del IMP.",
    )
    return Sheet("side_totals", Text("Reconciliation (2011)", "Conciliación (2011)"), note, fields)


def point_payments(model: Model) -> Sheet:
    points = point_fields(model, "year", "point", "agent", "zone", "side")
    fields = [
        *points,
        linked("zone_row", CHARGES, points, zone_fields(model)),
        formula(BILLABLE_MW, "payers_2011.mw[n]"),
        formula(c.CHARGE, "IF(mw > 0, zone_charges.published[zone_row], 0)"),
        formula(c.AMOUNT, "charge * mw * 1000"),
    ]
    title = Text("Payments by point (2011)", "Pagos por punto (2011)")
    return Sheet("billable_capacity", title, BILLABLE_CAPACITY.note, fields)
