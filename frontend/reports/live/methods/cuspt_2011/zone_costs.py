"""Pasos 5 to 8a: from the lines' costs to each zone's."""

from frontend.reports.live.allocations import Allocations
from frontend.reports.live.model import Model
from frontend.reports.live.payers import BILLABLE_MW, linked, zone_fields
from frontend.reports.live.sheet import Sheet, fixed, formula, given, label, number
from tariffs.methods.cuspt_2011.reinforcements import measure
from tariffs.methods.cuspt_2011.steps import initial_factors
from tariffs.methods.cuspt_2011.tables import INITIAL_FACTORS, NODAL_COSTS, RECOGNISED_COSTS, ZONE_CHARGES
from tariffs.tables import columns as c
from tariffs.tables.inputs import REINFORCEMENT
from tariffs.text import Text, same

ZONE_COSTS = Text("Paso 8a Zone costs", "Paso 8a Costos por zona")
_FACTORS = Text("Initial factors", "Factores iniciales")
_MARGINAL_COST = c.money("marginal_cost", Text("One more MW", "Un MW más"), same("B/./MW"))


def factors(model: Model) -> Sheet:
    zones, rows = model.period.years[0].zones.names, {row["zone"]: row for row in initial_factors(model.study)}
    fields = [
        label(c.ZONE, zones),
        *(given(INITIAL_FACTORS[side], [rows[z][side] if z in rows else 0.0 for z in zones]) for side in c.SIDES),
    ]
    note = Text(
        "Each zone's share (FP) of the initial equipment's cost.",
        "La parte (FP) del costo del equipamiento inicial de cada zona.",
    )
    return Sheet("initial_factors", _FACTORS, note, fields)


def recognised_costs(model: Model) -> Sheet:
    cost = 'SUMIFS(line_costs.cost, line_costs.year, year, line_costs.asset_class, "{}")'
    fields = [
        label(c.YEAR, model.study.years),
        formula(RECOGNISED_COSTS["allowed_revenue"], "imp_years.allowed_revenue[n]"),
        formula(RECOGNISED_COSTS["creci"], cost.format("initial")),
        formula(RECOGNISED_COSTS["crecr"], cost.format("reinforcement")),
    ]
    note = Text(
        "The cost of the initial equipment (CRECI) and of the reinforcements (CRECR).",
        "El costo del equipamiento inicial (CRECI) y de los refuerzos (CRECR).",
    )
    return Sheet("recognised_costs", Text("Paso 5 Recognised costs", "Paso 5 Costos reconocidos"), note, fields)


def initial_costs(model: Model) -> Sheet:
    zones = zone_fields(model)
    fields = [
        *zones,
        linked("factor_row", _FACTORS, zones, [model["initial_factors"]["zone"]]),
        formula(
            number("factor", same("FP"), places=5),
            'IF(side == "generation", initial_factors.generation[factor_row], initial_factors.demand[factor_row])',
        ),
        formula(ZONE_CHARGES["initial_cost"], "factor * INDEX(recognised_costs.creci, year)"),
    ]
    note = Text("The zone's factor × CRECI.", "El factor de la zona × CRECI.")
    return Sheet("initial_costs", Text("Paso 6 Initial equipment", "Paso 6 Equipamiento inicial"), note, fields)


def reinforcement_use(model: Model) -> Sheet:
    allocations = Allocations.of(model, (REINFORCEMENT,), len(c.SIDES) * len(model["initial_factors"]["zone"].cells))
    rows = []
    for source in allocations.sources():
        zones, measured = source.year.zones, allocations.measured(source, measure)
        for side in c.SIDES:
            used, one_more = (
                zones.sums(measured[side][0]),
                zones.means(measured[side][1], source.year.network.connected),
            )
            figures = zip(zones.names, used.tolist(), one_more.tolist(), strict=True)
            rows += [(source, side, *own) for own in figures if any(own[1:])]
    where = [
        label(c.YEAR, [row[0].year.number for row in rows]),
        label(c.SIDE, [row[1] for row in rows]),
        label(c.ZONE, [row[2] for row in rows]),
    ]
    fraction = number("fraction", Text("Fraction used by the zone", "Fracción que usa la zona"), places=8)
    marginal = number("marginal", Text("Fraction for one more MW", "Fracción de un MW más"), places=8)
    fields = [
        *where,
        linked("zone_row", ZONE_COSTS, where, zone_fields(model)),
        *allocations.fields([row[0] for row in rows]),
        fixed(fraction, [row[3] for row in rows]),
        fixed(marginal, [row[4] for row in rows]),
        formula(NODAL_COSTS["nodal_cost"], "whole * fraction"),
        formula(_MARGINAL_COST, "whole * marginal"),
    ]
    note = Text(
        "Each fraction sums, over the scenarios, weight × flow / rating × the zone's part of the payers' use.",
        "Cada fracción suma, sobre los escenarios, peso × flujo / capacidad × la parte de la zona en el uso de quienes "
        "pagan.",
    )
    payers = Text(
        " So does a point that starts or stops paying, because the others' use is shared anew.",
        " También la exige un punto que empiece o deje de pagar, porque el uso se reparte de nuevo.",
    )
    title = Text("Paso 7 Use of reinforcements", "Paso 7 Uso de los refuerzos")
    return Sheet("reinforcement_use", title, note, fields, allocations.fixed_because + payers)


def scaling(model: Model) -> Sheet:
    fields = [
        label(c.YEAR, model.study.years),
        formula(RECOGNISED_COSTS["nodal_total"], "SUMIFS(reinforcement_use.nodal_cost, reinforcement_use.year, year)"),
        formula(RECOGNISED_COSTS["fpr"], "IF(nodal_total == 0, 0, recognised_costs.crecr[n] / nodal_total)"),
    ]
    note = Text(
        "The factor that makes the nodal costs add up to CRECR. If none is used, the stamp collects CRECR.",
        "El factor que hace que los costos nodales sumen el CRECR. Si no hay uso, la estampilla cobra el CRECR.",
    )
    return Sheet("scaling", same("Paso 8a FPR"), note, fields)


def zone_costs(model: Model) -> Sheet:
    scaled = "INDEX(scaling.fpr, year) * SUMIFS(reinforcement_use.{}, reinforcement_use.zone_row, n)"
    fields = [
        *zone_fields(model),
        formula(BILLABLE_MW, "SUMIFS(payers_2011.mw, payers_2011.zone_row, n)"),
        formula(ZONE_CHARGES["reinforcement_cost"], scaled.format("nodal_cost")),
        formula(_MARGINAL_COST, scaled.format("marginal_cost")),
        formula(
            c.money("paid_cost", Text("CZONI + CZONR, if it has payers", "CZONI + CZONR, si tiene usuarios")),
            "IF(mw > 0, initial_costs.initial_cost[n] + reinforcement_cost, 0)",
        ),
    ]
    note = Text(
        "Each zone's nodal costs × FPR, and the MW that pay there.",
        "Los costos nodales de cada zona × FPR, y los MW que pagan en ella.",
    )
    return Sheet("zone_costs", ZONE_COSTS, note, fields)
