"""The used cost of the lines, traced to the points: our reconstruction of Pasos 1 to 7, which the 2021 text omits.

The only work that grows with the hours. Every point is traced, and who pays is settled afterwards.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from network.grid import FloatArray
from network.tracing import Tracing, trace
from tariffs.engine.block import Block, blocks_of
from tariffs.engine.line_costs import line_costs
from tariffs.engine.method import Measures
from tariffs.engine.payers import side_share
from tariffs.engine.study import Study
from tariffs.engine.year import TariffYear
from tariffs.tables.columns import DEMAND, SHARED, SIDES
from tariffs.tables.inputs import LINES

POOLS = (SHARED, DEMAND)
"""The values of `assigned_to`: Equipamiento Asignado a Generación y Demanda, and Totalmente a la Demanda."""


@dataclass(frozen=True, eq=False)
class Use:
    """Over all of a year's scenarios. Costs are for a whole year's revenue, even if the span is one month."""

    mwh: FloatArray
    """For each point."""
    cost: Mapping[str, FloatArray]
    """For each pool, what is traced to each point, whether or not it pays."""
    used_share: FloatArray
    """For each row of `lines`."""

    @classmethod
    def of(cls, blocks: Sequence[Measures]) -> "Use":
        total = {name: np.sum([block[name] for block in blocks], axis=0) for name in blocks[0]}
        return cls(total["mwh"], {pool: total[pool] for pool in POOLS}, total["used_share"])


def traced_use(year: TariffYear) -> Use:
    """Outside a run. Paso 10 passes `year.month(...)`, and scales the costs by the month's share of the hours."""
    return Use.of([measure(block) for block in blocks_of(year)])


def pool_share(study: Study, pool: str, side: str) -> float:
    """The part of a pool's cost that a side bears: %ASIGP of the shared one."""
    return side_share(study, side) if pool == SHARED else float(side == DEMAND)


def borne_cost(year: TariffYear, side: str) -> dict[str, FloatArray]:
    """For each pool that the side has a part in, its part of the cost of each line of the network."""
    cost, lines = line_costs(year).cost, year.study[LINES]
    parts = {pool: pool_share(year.study, pool, side) * cost * lines.equals("assigned_to", pool) for pool in POOLS}
    return {pool: part[year.network.lines] for pool, part in parts.items() if part.any()}


def used_shares(block: Block) -> FloatArray:
    """Lines × scenarios: weight × min(1, |F| / rating). 0 for a line with no rating, which bears no cost."""
    rating_mw = block.year.study[LINES].numbers("rating_mw")[block.year.network.lines, None]
    rating_mw = np.where(rating_mw > 0, rating_mw, np.inf)
    used: FloatArray = np.abs(block.flow_mw)
    np.minimum(used, rating_mw, out=used)
    used /= rating_mw
    used *= block.weights
    return used


def tracings(block: Block) -> dict[str, Tracing]:
    """By side."""
    points, network = block.year.points, block.year.network
    generation_mw, demand_mw = (block.by_bus(1.0 * points.on(side) * network.connected[points.bus]) for side in SIDES)
    sides = trace(network.grid, block.flow_mw, generation_mw, demand_mw, len(block.year.hours))
    return dict(zip(SIDES, sides, strict=True))


def measure(block: Block) -> Measures:
    year, used = block.year, used_shares(block)
    cost = {pool: np.zeros(len(year.points.bus)) for pool in POOLS}
    for side, tracing in tracings(block).items():
        borne = borne_cost(year, side)
        prices = tracing.prices([part[:, None] * used for part in borne.values()])
        for pool, price in zip(borne, prices, strict=True):
            cost[pool] += block.by_point(price, year.points.on(side))
    used_share = np.zeros(len(year.study[LINES]))
    used_share[year.network.lines] = used.sum(axis=1)
    return {"mwh": block.mwh, "used_share": used_share, **cost}
