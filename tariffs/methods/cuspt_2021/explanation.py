"""The 2021 energy charges explained, and what each point pays."""

from functools import partial

import numpy as np

from network.grid import FloatArray
from tariffs.engine import spans
from tariffs.engine.details import Detail
from tariffs.engine.spans import Reader
from tariffs.engine.year import TariffYear
from tariffs.explaining import dispatch, payers
from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Constant, Formula, LongSum, Step, Sum, Term
from tariffs.explaining.workings import Workings, cell, figure
from tariffs.methods.cuspt_2021 import explained_capacity as capacity
from tariffs.methods.cuspt_2021 import explained_lines as lines
from tariffs.methods.cuspt_2021.explained_lines import RECONSTRUCTED
from tariffs.methods.cuspt_2021.tables import CAPACITY_CHARGES, ENERGY_CHARGES, POINT_PAYMENTS
from tariffs.money import KW_PER_MW
from tariffs.tables import columns as c
from tariffs.tables.columns import DEMAND, SHARED
from tariffs.tables.inputs import POINTS
from tariffs.tables.table import Row
from tariffs.text import Text

_SYMBOLS = {SHARED: "CZONP", DEMAND: "CZOND"}
_BY_LINE = c.money("cost", Text("Used cost traced to the zone, by line", "Costo usado asignado a la zona, por línea"))
_TRACED = Text(
    "The used cost of the lines that carry the power of the zone's payers.",
    "El costo usado de las líneas que llevan la potencia de los usuarios de la zona.",
)
_PER_MWH = Text(
    "The cost of the lines that tracing assigns to the zone's payers, over their energy.",
    "El costo de las líneas que el seguimiento asigna a los usuarios de la zona, entre su energía.",
)


def _pool_cost(pool: str, workings: Workings, row: Row) -> Explanation:
    column = ENERGY_CHARGES[f"{pool}_cost"]
    if pool not in capacity.pools_of(row):
        return Explanation(capacity.DEMAND_ONLY, Step(_SYMBOLS[pool], Constant(0), column, RECONSTRUCTED))
    traced = Step("TCL", lines.cost_of_lines(workings, row, pool), _BY_LINE, RECONSTRUCTED)
    return Explanation(
        _TRACED, Step(_SYMBOLS[pool], capacity.borne(workings, row, pool, traced), column, RECONSTRUCTED)
    )


def _traced_cost(workings: Workings, row: Row) -> Explanation:
    first, *others = (figure(_SYMBOLS[pool], row, f"{pool}_cost") for pool in capacity.pools_of(row))
    return Explanation(
        _TRACED, Step("CZON", first + others[0] if others else first, ENERGY_CHARGES["traced_cost"], RECONSTRUCTED)
    )


def _zone_energy(workings: Workings, row: Row) -> Explanation:
    account = Text("The energy of the zone's payers.", "La energía de los usuarios de la zona.")
    points = workings.result(POINT_PAYMENTS).where(year=row["year"], zone=row["zone"], side=row["side"])

    def term(index: int) -> Term:
        return Term(points.row(index).text("point"), figure("E", points.row(index), "mwh"))

    total = LongSum(c.POINT.label, points.numbers("mwh"), term)
    return Explanation(account, Step("EZ", total, ENERGY_CHARGES["mwh"], RECONSTRUCTED))


def _charge(workings: Workings, row: Row) -> Explanation:
    formula = _traced_cost(workings, row).last / _zone_energy(workings, row).last
    return Explanation(_PER_MWH, Step("CE", formula, ENERGY_CHARGES["charge"], RECONSTRUCTED))


def _pool_charge(pool: str, workings: Workings, row: Row) -> Explanation:
    formula = figure(_SYMBOLS[pool], row, f"{pool}_cost") / figure("EZ", row, "mwh")
    return Explanation(_PER_MWH, Step("CE", formula, ENERGY_CHARGES[f"{pool}_charge"], RECONSTRUCTED))


def _point_energy(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "Its dispatch in each scenario × the scenario's hours.",
        "Su despacho en cada escenario × las horas del escenario.",
    )
    return Explanation(account, Step("E", _by_scenario(workings, row), POINT_PAYMENTS["mwh"], RECONSTRUCTED))


def _dispatch_mw(year: TariffYear, column: int, read: Reader | None) -> FloatArray:
    return spans.by_scenario(year, lambda block: block.dispatch_mw[:, column], read)


_DISPATCH = Detail("dispatch_by_scenario", _dispatch_mw)


def _by_scenario(workings: Workings, row: Row) -> Formula:
    year = workings.period.year(row.integer("year"))
    columns = np.flatnonzero(year.dispatched_points == year.study[POINTS].find(row["point"]).index)
    if not len(columns):
        return Sum(c.SCENARIO.label, [])
    names, column = spans.scenario_names(year), int(columns[0])
    mw = workings.detail(_DISPATCH, year, column)

    def term(index: int) -> Term:
        hours = cell("T", dispatch.scenario(year, index), "hours")
        return Term(names[index], dispatch.dispatched(year, index, column, mw[index]) * hours)

    return LongSum(c.SCENARIO.label, mw * year.hours, term)


def _energy_payment(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "The point's energy at its zone's unrounded charge.", "La energía del punto al cargo de su zona, sin redondear."
    )
    formula: Formula = figure("E", row, "mwh")
    if row["mwh"]:
        formula *= figure("CE", workings.row(ENERGY_CHARGES, row["year"], row["zone"], row["side"]), "charge")
    return Explanation(account, Step("M", formula, POINT_PAYMENTS["energy_payment"], RECONSTRUCTED))


def _capacity_payment(kind: str, workings: Workings, row: Row) -> Explanation:
    account = Text(
        "The point's billable kW at its side's unrounded charge.",
        "Los kW facturables del punto al cargo de su lado, sin redondear.",
    )
    symbol, article = ("EST", capacity.PASO_8) if kind == "stamp" else ("CUSPTA", capacity.ITEM_B)
    charge = figure(symbol, workings.row(CAPACITY_CHARGES, row["year"], row["side"]), f"{kind}_charge")
    formula = charge * payers.point_capacity(workings, row, article) * KW_PER_MW
    return Explanation(account, Step("M", formula, POINT_PAYMENTS[f"{kind}_payment"], article))


def _whole_payment(_workings: Workings, row: Row) -> Explanation:
    account = Text(
        "What the point pays for its energy, for the stamp and for the additional investments.",
        "Lo que el punto paga por su energía, por la estampilla y por las inversiones adicionales.",
    )
    formula = figure("ME", row, "energy_payment") + figure("MEST", row, "stamp_payment")
    formula += figure("MA", row, "additional_payment")
    return Explanation(account, Step("M", formula, POINT_PAYMENTS["amount"], RECONSTRUCTED))


EXPLAINERS = (
    Explainer(
        ENERGY_CHARGES,
        {
            "mwh": _zone_energy,
            "traced_cost": _traced_cost,
            "charge": _charge,
            **{f"{pool}_cost": partial(_pool_cost, pool) for pool in _SYMBOLS},
            **{f"{pool}_charge": partial(_pool_charge, pool) for pool in _SYMBOLS},
        },
    ),
    Explainer(
        POINT_PAYMENTS,
        {
            "mwh": _point_energy,
            "energy_payment": _energy_payment,
            "amount": _whole_payment,
            **{f"{kind}_payment": partial(_capacity_payment, kind) for kind in ("stamp", "additional")},
        },
    ),
    *capacity.EXPLAINERS,
    *lines.EXPLAINERS,
)
