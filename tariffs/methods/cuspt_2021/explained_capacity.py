"""Paso 8 and Ítem B explained: the postage stamp, and the charge for additional investments."""

from functools import partial

from tariffs.explaining import payers
from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Constant, Formula, Operand, Step, Sum, Term
from tariffs.explaining.line_costs import cost_of_lines
from tariffs.explaining.origins import Stated
from tariffs.explaining.workings import Workings, cell, figure
from tariffs.methods.cuspt_2021.steps import paying_mw
from tariffs.methods.cuspt_2021.tables import ADDITIONAL_REVENUE, CAPACITY_CHARGES, ENERGY_CHARGES, TRACING_TOTALS
from tariffs.money import KW_PER_MW
from tariffs.tables import columns as c
from tariffs.tables.columns import DEMAND, SHARED
from tariffs.tables.table import Row
from tariffs.text import Text

PASO_8 = Text("2021 proposal, Art. 197, Paso 8", "Propuesta de 2021, Art. 197, Paso 8")
ITEM_B = Text("2021 proposal, Art. 197, Ítem B", "Propuesta de 2021, Art. 197, Ítem B")

_LETTER = {SHARED: "P", DEMAND: "D"}
"""In the proposal's symbols: CRECP and CRECD, CZONP and CZOND."""
_RECOGNISED = {
    SHARED: c.money("cost", Text("Recognised cost of the shared lines", "Costo reconocido de las líneas compartidas")),
    DEMAND: c.money("cost", Text("Recognised cost of demand's lines", "Costo reconocido de las líneas de la demanda")),
}
_STAMP = Text(
    "What tracing leaves of the side's part of the lines' cost is spread evenly over its kW.",
    "Lo que el seguimiento deja sin cubrir de la parte de este lado se reparte por igual entre sus kW.",
)
_ADDITIONAL = Text(
    "The side's part of the revenue for additional investments is spread evenly over its kW.",
    "La parte de este lado del ingreso por inversiones adicionales se reparte por igual entre sus kW.",
)
DEMAND_ONLY = Text(
    "Generation pays nothing for what is assigned to demand.", "La generación no paga lo asignado a la demanda."
)


def pools_of(row: Row) -> tuple[str, ...]:
    return (SHARED, DEMAND) if row["side"] == DEMAND else (SHARED,)


def borne(workings: Workings, row: Row, pool: str, amount: Formula) -> Formula:
    """The part of a pool's amount that the row's side bears, for a pool that it has a part in."""
    return amount * payers.side_share(workings, row.text("side"), "%ASIGP(G)") if pool == SHARED else amount


def _per_kw(row: Row, amount: Formula) -> Formula:
    mw = figure(payers.capacity_symbol(row.text("side")), row, "mw")
    return amount / (mw * KW_PER_MW) if mw.value else mw


def _stamp_part(pool: str, workings: Workings, row: Row) -> Explanation:
    letter, column = _LETTER[pool], CAPACITY_CHARGES[f"stamp_{pool}"]
    if pool not in pools_of(row):
        return Explanation(DEMAND_ONLY, Step(f"CXUSO{letter}E", Constant(0), column, PASO_8))
    cost = Step(
        f"CREC{letter}", cost_of_lines(workings, row.integer("year"), assigned_to=pool), _RECOGNISED[pool], PASO_8
    )
    zones = workings.result(ENERGY_CHARGES).where(year=row["year"], side=row["side"])
    terms = [Term(zone.text("zone"), figure(f"CZON{letter}", zone, f"{pool}_cost")) for zone in zones]
    traced = Step(f"TCZON{letter}", Sum(c.ZONE.label, terms), TRACING_TOTALS["traced_cost"], PASO_8)
    left = Step(f"CREC{letter}E", borne(workings, row, pool, cost) - traced, TRACING_TOTALS["stamp_cost"], PASO_8)
    return Explanation(_STAMP, Step(f"CXUSO{letter}E", _per_kw(row, left), column, PASO_8))


def _additional_part(pool: str, workings: Workings, row: Row) -> Explanation:
    symbol, column = f"C{_LETTER[pool]}E", CAPACITY_CHARGES[f"additional_{pool}"]
    if pool not in pools_of(row):
        return Explanation(DEMAND_ONLY, Step(symbol, Constant(0), column, ITEM_B))
    name = "IPSPAGyD" if pool == SHARED else "IPSPAD"
    listed = workings.study[ADDITIONAL_REVENUE].where(year=row["year"], assigned_to=pool)
    none = Operand(name, 0, c.AMOUNT, Stated(Text("The study lists none", "El estudio no lo incluye")))
    revenue = cell(name, listed.row(0), "amount") if len(listed) else none
    return Explanation(_ADDITIONAL, Step(symbol, _per_kw(row, borne(workings, row, pool, revenue)), column, ITEM_B))


def _stamp(workings: Workings, row: Row) -> Explanation:
    pools = [pool for pool in pools_of(row) if pool == SHARED or row[f"stamp_{pool}"]]
    first, *others = (_stamp_part(pool, workings, row).last for pool in pools)
    return Explanation(
        _STAMP, Step("EST", first + others[0], CAPACITY_CHARGES["stamp_charge"], PASO_8) if others else first
    )


def _additional(workings: Workings, row: Row) -> Explanation:
    first, *others = (_additional_part(pool, workings, row).last for pool in pools_of(row))
    total = Step("CUSPTA", first + others[0], CAPACITY_CHARGES["additional_charge"], ITEM_B) if others else first
    return Explanation(_ADDITIONAL, total)


def _capacity(workings: Workings, row: Row) -> Explanation:
    year = workings.period.year(row.integer("year"))
    among = (paying_mw(year) > 0) & year.points.on(row.text("side"))
    return Explanation(payers.CAPACITY_ACCOUNT, payers.total_capacity(workings, year.number, among, "P", PASO_8))


EXPLAINERS = (
    Explainer(
        CAPACITY_CHARGES,
        {
            "mw": _capacity,
            "stamp_charge": _stamp,
            "additional_charge": _additional,
            **{f"stamp_{pool}": partial(_stamp_part, pool) for pool in _LETTER},
            **{f"additional_{pool}": partial(_additional_part, pool) for pool in _LETTER},
        },
    ),
)
