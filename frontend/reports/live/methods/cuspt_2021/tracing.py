"""From the lines' costs to what is traced to each point: the reconstruction of Pasos 1 to 7."""

import numpy as np

from frontend.reports.live.allocations import MEASURED_SHARE, Allocations, Source
from frontend.reports.live.model import Model
from frontend.reports.live.payers import (
    BILLABLE_MW,
    LIABLE,
    SIDE_SHARE,
    WHO_PAYS,
    billable_mw,
    liable,
    linked,
    point_fields,
    zone_fields,
)
from frontend.reports.live.sheet import Field, Sheet, fixed, formula, label, number
from tariffs.engine.block import blocks_of
from tariffs.methods.cuspt_2021.tables import ENERGY_CHARGES, USED_COSTS
from tariffs.methods.cuspt_2021.use import POOLS, measure
from tariffs.tables import columns as c
from tariffs.tables.inputs import INITIAL, POINTS, REINFORCEMENT
from tariffs.text import Text

_BORNE = f'IF(assigned_to == "shared", {SIDE_SHARE}, IF(side == "demand", 1, 0))'
"""The part of a pool's cost that a side bears."""

_Traced = tuple[int, Source, float]
"""A row of `quantities`, what is traced to it, and its fraction of that."""


def used_costs(model: Model) -> Sheet:
    costs, used = model["line_costs"], model.results[USED_COSTS.name]
    shares = dict(zip(used.keys(), used.filled("used_share"), strict=True))
    fields = [
        costs["year"],
        costs["line"],
        formula(USED_COSTS["cost"], "line_costs.cost[n]"),
        fixed(USED_COSTS["used_share"], [shares[key] for key in costs.keys("year", "line")]),
        formula(USED_COSTS["used_cost"], "cost * used_share"),
        formula(USED_COSTS["unused_cost"], "cost - used_cost"),
    ]
    because = Text(
        "The use comes from the load flow. It is shown for reference: the tracing's fractions already hold it.",
        "El uso sale del flujo de carga. Es informativo: las fracciones del seguimiento ya lo incluyen.",
    )
    return Sheet("used_costs", Text("Used cost", "Costo usado"), USED_COSTS.note, fields, because)


def add_tracing(model: Model) -> None:
    allocations = Allocations.of(model, (INITIAL, REINFORCEMENT), len(model.study[POINTS]))
    traced = [row for source in allocations.sources() for row in _traced(allocations, source)]
    traced.sort(key=lambda row: (row[0], row[1].assigned_to))
    model.add(_tracing(model, allocations, traced))
    model.add(_payers(model, traced))


def _traced(allocations: Allocations, source: Source) -> list[_Traced]:
    cost = allocations.measured(source, measure)[str(source.assigned_to)]
    fractions = cost / MEASURED_SHARE if source.assigned_to == c.SHARED else cost
    first = (source.year.number - 1) * len(cost)
    return [(first + int(point), source, float(fractions[point])) for point in np.flatnonzero(fractions)]


def _tracing(model: Model, allocations: Allocations, traced: list[_Traced]) -> Sheet:
    points = point_fields(model, "year", "point", "side")
    fraction = number("fraction", Text("Fraction traced to the point", "Fracción asignada al punto"), places=8)
    fields = [
        *(label(field.column, [field.cells[row] for row, _, _ in traced]) for field in points),
        *allocations.fields([source for _, source, _ in traced]),
        formula(c.share("borne", Text("Side's share", "Parte de su lado")), _BORNE),
        fixed(fraction, [share for _, _, share in traced]),
        formula(ENERGY_CHARGES["traced_cost"], "whole * borne * fraction"),
    ]
    note = Text(
        "A reconstruction. Each fraction sums, over the scenarios, weight × min(1, flow / rating) × the point's part "
        "of the flow. Every point is traced, whether or not it pays.",
        "Es una reconstrucción. Cada fracción suma, sobre los escenarios, peso × mín(1, flujo / capacidad) × la parte "
        "del punto en el flujo. Se sigue a todos los puntos, paguen o no.",
    )
    return Sheet("tracing", Text("Flow tracing", "Seguimiento eléctrico"), note, fields, allocations.fixed_because)


def _payers(model: Model, traced: list[_Traced]) -> Sheet:
    points = point_fields(model, "year", "point", "zone", "side")
    mwh = np.concatenate([sum(block.mwh for block in blocks_of(year)) for year in model.period.years])
    fields = [
        *points,
        linked("zone_row", ENERGY_CHARGES.label, points, zone_fields(model)),
        formula(LIABLE, f"IF({liable('n')}, 1, 0)"),
        formula(BILLABLE_MW, billable_mw("n", "liable == 1")),
        fixed(number("dispatched", Text("Dispatched", "Despachado"), "MWh", 0), mwh.tolist()),
        formula(ENERGY_CHARGES["mwh"], "IF(mw > 0, dispatched, 0)"),
        *(_paid_cost(pool, traced, len(mwh)) for pool in POOLS),
    ]
    because = Text(
        "The dispatched energy sums the scenarios' MW × hours, which are in the run's bundle.",
        "La energía despachada suma los MW × horas de los escenarios, que están en el paquete de la corrida.",
    )
    return Sheet("payers_2021", Text("Payers (2021)", "Quién paga (2021)"), WHO_PAYS, fields, because)


def _paid_cost(pool: str, traced: list[_Traced], count: int) -> Field:
    """A point's rows lie together, and summing them is far quicker than a SUMIFS over all."""
    rows: list[list[int]] = [[] for _ in range(count)]
    for index, (point, source, _) in enumerate(traced):
        if source.assigned_to == pool:
            rows[point].append(index)
    sums = [f"IF(mw > 0, SUM(tracing.traced_cost[{own[0]}:{own[-1] + 1}]), 0)" if own else "0" for own in rows]
    return formula(ENERGY_CHARGES[f"{pool}_cost"], sums)
