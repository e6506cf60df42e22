"""Pasos 8b and 9 explained: from a zone's costs to its charge, and to what each point pays."""

from dataclasses import replace

from tariffs.explaining import payers
from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Constant, Formula, Step, Sum, Term, greatest, to_places
from tariffs.explaining.workings import Workings, figure
from tariffs.methods.cuspt_2011 import explained_costs as costs
from tariffs.methods.cuspt_2011 import explained_lines
from tariffs.methods.cuspt_2011.explained_costs import paso, recognised
from tariffs.methods.cuspt_2011.steps import paying_mw
from tariffs.methods.cuspt_2011.tables import BILLABLE_CAPACITY, NODAL_COSTS, SIDE_TOTALS, ZONE_CHARGES
from tariffs.money import KW_PER_MW
from tariffs.tables import columns as c
from tariffs.tables.display import number
from tariffs.tables.inputs import BUSES
from tariffs.tables.table import Row
from tariffs.text import Text

_OWN = c.money("own", Text("The zone's own cost per kW", "Costo propio de la zona por kW"), c.PER_KW_YEAR)
_ZONE_MW = replace(payers.BILLABLE_MW, label=Text("Billable capacity of the zone", "Potencia facturable de la zona"))
_SIDE_MW = replace(
    payers.BILLABLE_MW, label=Text("Billable capacity of all zones", "Potencia facturable de todas las zonas")
)
_AT_BUSES = replace(NODAL_COSTS["marginal_cost"], label=Text("One more MW at each bus", "Un MW más en cada barra"))
_CHARGE = c.money("charge", Text("Use charge", "Cargo por uso"), c.PER_KW_YEAR)
_POSITIVE = c.money("revenue", Text("Collected by the positive charges", "Recaudación de los cargos positivos"))
_NO_PAYERS = Text(
    "The zone has no payers, so it takes the mean cost of one more MW at its connected buses. "
    "This is a reading: the text is silent.",
    "La zona no tiene usuarios, así que toma el costo medio de un MW más en sus barras conectadas. "
    "Es una interpretación: el texto no lo prevé.",
)


def _totals(workings: Workings, row: Row) -> Row:
    return workings.row(SIDE_TOTALS, row["year"], row["side"])


def _zone_mw(row: Row) -> Formula:
    return replace(figure(f"{payers.capacity_symbol(row.text('side'))}(z)", row, "mw"), column=_ZONE_MW)


def _with_payers(workings: Workings, totals: Row) -> list[Row]:
    return [
        zone for zone in workings.result(ZONE_CHARGES).where(year=totals["year"], side=totals["side"]) if zone["mw"]
    ]


def _capacity(workings: Workings, row: Row) -> Explanation:
    """Of a zone, or of a whole side."""
    year, side = workings.period.year(row.integer("year")), row.text("side")
    among = (paying_mw(year) > 0) & year.points.on(side)
    if "zone" in row.table.spec:
        among &= year.study[BUSES].equals("zone", row["zone"])[year.points.bus]
    total = payers.total_capacity(workings, year.number, among, "P", paso("8b"))
    return Explanation(payers.CAPACITY_ACCOUNT, total)


def _target(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "The side's share of the recognised costs.", "La parte de los costos reconocidos que paga este lado."
    )
    total = recognised(workings, row, "creci") + recognised(workings, row, "crecr")
    formula = payers.side_share(workings, row.text("side"), "%G") * total
    return Explanation(account, Step("TTRA", formula, SIDE_TOTALS["target"], paso("8b")))


def _zone_costs(workings: Workings, totals: Row) -> Explanation:
    account = Text(
        "What the zones with payers bear as their own.", "Lo que las zonas con usuarios cubren como costo propio."
    )
    terms = [
        Term(zone.text("zone"), figure("CZONI", zone, "initial_cost") + figure("CZONR", zone, "reinforcement_cost"))
        for zone in _with_payers(workings, totals)
    ]
    return Explanation(account, Step("TCZONT", Sum(c.ZONE.label, terms), SIDE_TOTALS["zone_costs"], paso("8b")))


def _stamp(workings: Workings, totals: Row) -> Explanation:
    account = Text(
        "What the zones' own costs leave of the side's share is spread evenly over all its kW.",
        "Lo que los costos propios de las zonas no cubren de la parte de este lado se reparte por igual entre sus kW.",
    )
    mw = replace(figure(payers.capacity_symbol(totals.text("side")), totals, "mw"), column=_SIDE_MW)
    left = _target(workings, totals).last - figure("TCZONT", totals, "zone_costs")
    formula = left / (mw * KW_PER_MW) if mw.value else mw
    return Explanation(account, Step("EST", formula, SIDE_TOTALS["stamp"], paso("8b"), account))


def _own_cost(workings: Workings, row: Row) -> Step:
    if row["mw"]:
        cost = costs.initial_cost(workings, row).last + figure("CZONR", row, "reinforcement_cost")
        return Step("CZ", cost / (_zone_mw(row) * KW_PER_MW), _OWN, paso("8b"))
    buses = workings.result(NODAL_COSTS).where(year=row["year"], zone=row["zone"], side=row["side"])
    terms = [Term(bus.text("bus"), figure("CMW", bus, "marginal_cost")) for bus in buses]
    total = Step("TCMW", Sum(c.BUS.label, terms), _AT_BUSES, paso("7"))
    return Step("CZ", total / (Constant(max(1, len(terms))) * KW_PER_MW), _OWN, paso("8b"), _NO_PAYERS)


def _before_floor(workings: Workings, row: Row) -> Explanation:
    own, stamp = _own_cost(workings, row), _stamp(workings, _totals(workings, row)).last
    parts = number(own.value), number(stamp.value)
    account = Text(
        "The zone's own cost is {} per kW, and the stamp that all zones share is {}.".format(*parts),
        "El costo propio de la zona es de {} por kW, y la estampilla común a todas las zonas, de {}.".format(*parts),
    )
    return Explanation(account, Step("CXUSO", own + stamp, ZONE_CHARGES["charge_before_floor"], paso("8b")))


def _charge(workings: Workings, row: Row) -> Explanation:
    before, totals = _before_floor(workings, row), _totals(workings, row)
    if totals["floor_factor"] is None:
        more = Text(" Paso 9 does not apply in this year.", " El Paso 9 no se aplica en este año.")
        return Explanation(before.account + more, replace(before.last, column=_CHARGE))
    factor = figure("FA", totals, "floor_factor")
    more = Text(
        f" Paso 9 scales their sum by {number(factor.value, 4)}.",
        f" El Paso 9 multiplica su suma por {number(factor.value, 4)}.",
    )
    if before.last.value < 0:
        more = Text(
            " Their sum is negative, so Paso 9 makes it 0.", " Su suma es negativa, así que el Paso 9 la deja en 0."
        )
    return Explanation(before.account + more, Step("CARGO", greatest(0, before.last) * factor, _CHARGE, paso("9")))


def _floor_factor(workings: Workings, totals: Row) -> Explanation:
    account = Text(
        "Negative charges become 0, and this factor scales the others so that the side still pays its share.",
        "Los cargos negativos pasan a 0, y este factor ajusta los demás para que el lado siga pagando su parte.",
    )
    terms = [
        Term(zone.text("zone"), greatest(0, figure("CXUSO", zone, "charge_before_floor")) * _zone_mw(zone) * KW_PER_MW)
        for zone in _with_payers(workings, totals)
    ]
    collected = Step("R", Sum(c.ZONE.label, terms), _POSITIVE, paso("9"))
    formula = _target(workings, totals).last / collected if collected.value else collected
    return Explanation(account, Step("FA", formula, SIDE_TOTALS["floor_factor"], paso("9")))


def _revenue(workings: Workings, row: Row) -> Explanation:
    account = Text("The zone's kW at its unrounded charge.", "Los kW de la zona a su cargo sin redondear.")
    formula = figure("CARGO", row, "charge") * _zone_mw(row) * KW_PER_MW
    return Explanation(account, Step("R", formula, ZONE_CHARGES["revenue"], paso("9")))


def _amount(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "The point's billable kW at its zone's published charge.",
        "Los kW facturables del punto al cargo publicado de su zona.",
    )
    charge = figure("CARGO", workings.row(ZONE_CHARGES, row["year"], row["zone"], row["side"]), "charge")
    formula = to_places(charge) * payers.point_capacity(workings, row, paso("8b")) * KW_PER_MW
    return Explanation(account, Step("M", formula, c.AMOUNT, paso("9")))


EXPLAINERS = (
    Explainer(
        ZONE_CHARGES,
        {
            "mw": _capacity,
            "initial_cost": costs.initial_cost,
            "reinforcement_cost": costs.reinforcement_cost,
            "charge_before_floor": _before_floor,
            "charge": _charge,
            "revenue": _revenue,
        },
    ),
    Explainer(
        SIDE_TOTALS,
        {"mw": _capacity, "zone_costs": _zone_costs, "stamp": _stamp, "floor_factor": _floor_factor, "target": _target},
    ),
    Explainer(BILLABLE_CAPACITY, {"amount": _amount}),
    *costs.EXPLAINERS,
    *explained_lines.EXPLAINERS,
)
