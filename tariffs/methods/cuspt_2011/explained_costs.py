"""Pasos 5 to 8a explained: the recognised costs, and the part of them that falls on a zone or a bus."""

from dataclasses import replace

from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import LongSum, Operand, Step, Term
from tariffs.explaining.line_costs import cost_of_lines
from tariffs.explaining.origins import Stated
from tariffs.explaining.workings import Workings, cell, figure
from tariffs.methods.cuspt_2011 import explained_lines as lines
from tariffs.methods.cuspt_2011.steps import initial_factors
from tariffs.methods.cuspt_2011.tables import INITIAL_FACTORS, NODAL_COSTS, RECOGNISED_COSTS, ZONE_CHARGES
from tariffs.tables import columns as c
from tariffs.tables.inputs import INITIAL, REINFORCEMENT
from tariffs.tables.table import Row
from tariffs.text import Text, same


def paso(number: str) -> Text:
    return same(f"Resolución AN 4524-Elec, Art. 190, Paso {number}")


_FACTOR = replace(INITIAL_FACTORS[c.GENERATION], label=Text("Proportionality factor", "Factor de proporcionalidad"))
_RECOGNISED = {
    "creci": c.money(
        "creci", Text("Recognised cost of the initial equipment", "Costo reconocido del equipamiento inicial")
    ),
    "crecr": c.money("crecr", Text("Recognised cost of the reinforcements", "Costo reconocido de los refuerzos")),
    "fpr": replace(
        RECOGNISED_COSTS["fpr"], label=Text("Reinforcements' scale factor", "Factor de ajuste de los refuerzos")
    ),
}
_BY_USE = c.money("cost", Text("Cost for using each reinforcement", "Costo por el uso de cada refuerzo"))


def recognised(workings: Workings, row: Row, name: str) -> Operand:
    """CRECI, CRECR or FPR in the row's year."""
    return replace(figure(name.upper(), workings.row(RECOGNISED_COSTS, row["year"]), name), column=_RECOGNISED[name])


def _factor(workings: Workings, row: Row) -> Operand:
    listed = initial_factors(workings.study).where(zone=row["zone"])
    if not len(listed):
        return Operand("FP", 0, _FACTOR, Stated(Text("The zone has no factor", "La zona no tiene factor")))
    factor = replace(cell("FP", listed.row(0), row.text("side")), column=_FACTOR)
    printed = Stated(Text("Table in Paso 6", "Tabla del Paso 6"))
    return factor if INITIAL_FACTORS in workings.study else replace(factor, origin=printed)


def initial_cost(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "The zone bears a fixed share of the cost of the initial equipment.",
        "A la zona le corresponde una parte fija del costo del equipamiento inicial.",
    )
    formula = _factor(workings, row) * recognised(workings, row, "creci")
    return Explanation(account, Step("CZONI", formula, ZONE_CHARGES["initial_cost"], paso("6")))


def reinforcement_cost(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "What the zone's payers use of each reinforcement, scaled so that all zones together bear CRECR.",
        "Lo que los usuarios de la zona usan de cada refuerzo, ajustado para que todas las zonas sumen el CRECR.",
    )
    used = Step("CNODR", lines.cost_of_lines(workings, row, lines.ZONE), _BY_USE, paso("7"))
    return Explanation(
        account, Step("CZONR", recognised(workings, row, "fpr") * used, ZONE_CHARGES["reinforcement_cost"], paso("8a"))
    )


def _nodal_cost(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "What the bus's payers use of each reinforcement.", "Lo que los usuarios de la barra usan de cada refuerzo."
    )
    return Explanation(account, Step("CNODR", lines.cost_of_lines(workings, row, lines.BUS), _BY_USE, paso("7")))


def _marginal_cost(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "What one more MW at the bus, all year, would use of each reinforcement.",
        "Lo que un MW más en la barra, todo el año, usaría de cada refuerzo.",
    )
    used = Step("CNODR", lines.cost_of_lines(workings, row, lines.ONE_MORE_MW), _BY_USE, paso("7"))
    return Explanation(
        account, Step("CMW", recognised(workings, row, "fpr") * used, NODAL_COSTS["marginal_cost"], paso("8a"))
    )


def _creci(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "The cost of the lines of the initial equipment.", "El costo de las líneas del equipamiento inicial."
    )
    total = cost_of_lines(workings, row.integer("year"), asset_class=INITIAL)
    return Explanation(account, Step("CRECI", total, _RECOGNISED["creci"], paso("6")))


def _crecr(workings: Workings, row: Row) -> Explanation:
    account = Text("The cost of the lines that are reinforcements.", "El costo de las líneas que son refuerzos.")
    total = cost_of_lines(workings, row.integer("year"), asset_class=REINFORCEMENT)
    return Explanation(account, Step("CRECR", total, _RECOGNISED["crecr"], paso("8a")))


def _nodal_total(workings: Workings, row: Row) -> Explanation:
    account = Text("What all payers use of the reinforcements.", "Lo que todos los usuarios usan de los refuerzos.")
    buses = workings.result(NODAL_COSTS)

    def term(index: int) -> Term:
        bus = buses.row(index)
        name = same(f"{bus['bus']}, ") + c.SIDE.choice_label(bus.text("side"))
        return Term(name, figure("CNODR", bus, "nodal_cost"))

    costs = buses.numbers("nodal_cost")
    total = LongSum(c.BUS.label, costs, term, buses.equals("year", row["year"]) & (abs(costs) > 0))
    return Explanation(account, Step("TCNODR", total, RECOGNISED_COSTS["nodal_total"], paso("8a")))


def _fpr(workings: Workings, row: Row) -> Explanation:
    total = _nodal_total(workings, row).last
    if total.value:
        account = Text(
            "Use alone does not add up to the cost of the reinforcements. This factor scales it so that it does.",
            "El uso por sí solo no suma el costo de los refuerzos. Este factor lo ajusta para que lo sume.",
        )
        return Explanation(
            account, Step("FPR", recognised(workings, row, "crecr") / total, _RECOGNISED["fpr"], paso("8a"))
        )
    account = Text(
        "No payer uses any reinforcement, so the stamp collects their cost.",
        "Nadie que pague usa los refuerzos; su costo se cobra en la estampilla.",
    )
    return Explanation(account, Step("FPR", total, _RECOGNISED["fpr"], paso("8a")))


EXPLAINERS = (
    Explainer(RECOGNISED_COSTS, {"creci": _creci, "crecr": _crecr, "nodal_total": _nodal_total, "fpr": _fpr}),
    Explainer(NODAL_COSTS, {"nodal_cost": _nodal_cost, "marginal_cost": _marginal_cost}),
)
