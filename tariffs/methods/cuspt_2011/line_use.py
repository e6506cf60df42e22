"""Paso 7 line by line, on request. A run keeps only the sums by bus; these are the terms of those sums.

The tables of `shares` and the explanations both come from here.
"""

from dataclasses import dataclass

import numpy as np

from network.grid import BoolArray, FloatArray, IntArray
from network.loadflow import NO_FLOW_MW
from tariffs.engine import spans
from tariffs.engine.block import Block
from tariffs.engine.line_costs import line_costs
from tariffs.engine.spans import Reader, weighed_blocks
from tariffs.engine.year import TariffYear
from tariffs.methods.cuspt_2011.steps import paying_mw
from tariffs.tables.columns import GENERATION
from tariffs.tables.inputs import LINES, REINFORCEMENT

_SENSITIVITIES_AT_ONCE = 14_000_000
# A line that a payer cannot reach still has a β of the solver's last digits.
_NO_SENSITIVITY = 1e-11


@dataclass(frozen=True, eq=False)
class User:
    """Some payers of one side, or else one more MW at one bus."""

    side: str
    points: BoolArray
    one_more_mw_at: int | None = None

    @classmethod
    def among(cls, year: TariffYear, side: str, points: BoolArray) -> "User":
        return cls(side, points & (paying_mw(year) > 0) & year.points.on(side))

    def buses(self, year: TariffYear) -> IntArray:
        at = self.one_more_mw_at
        return np.unique(year.points.bus[self.points]) if at is None else np.array([at])

    def mw(self, block: Block, buses: IntArray) -> FloatArray:
        """Scenarios × its buses."""
        if self.one_more_mw_at is not None:
            return np.ones((len(block.hours), 1))
        return block.by_bus(self.points.astype(np.float64)).T.take(buses, axis=1)


@dataclass(frozen=True, eq=False)
class Use:
    """Scenarios × lines."""

    flow_mw: FloatArray
    own_mw: FloatArray
    """FI: the user's."""
    total_mw: FloatArray
    """FIT: that of all payers."""
    price: FloatArray
    """What each MW of use bears, before FPR."""

    @property
    def cost(self) -> FloatArray:
        return self.price * self.own_mw


@dataclass(frozen=True, eq=False)
class Totals:
    """An entry for each line or each point: MW are means over the scenarios, and costs are sums, before FPR."""

    mw: FloatArray
    whole_mw: FloatArray
    """The line's use by all payers."""
    cost: FloatArray


def reinforcements(year: TariffYear) -> IntArray:
    """Among the lines of the year's network."""
    return np.flatnonzero(year.study[LINES].equals("asset_class", REINFORCEMENT)[year.network.lines])


def by_line(year: TariffYear, user: User, scenario: str | None = None, read: Reader | None = None) -> Totals:
    """For each of the `reinforcements`. A few at a time, because β is dense."""
    weighed_blocks(year, scenario, read)  # Refuses an unknown scenario, even if no line is left to share.
    lines, step = reinforcements(year), max(1, _SENSITIVITIES_AT_ONCE // year.network.grid.bus_count)
    mw, whole_mw, cost = np.zeros((3, len(lines)))
    for start in range(0, len(lines) if len(user.buses(year)) else 0, step):
        some = slice(start, start + step)
        sharing = _Sharing(year, user, lines[some])
        for block, time in weighed_blocks(year, scenario, read):
            use = sharing.use(block)
            used = use.total_mw >= NO_FLOW_MW
            mw[some] += np.einsum("s,sl,sl->l", time, used, use.own_mw)
            whole_mw[some] += np.einsum("s,sl,sl->l", time, used, use.total_mw)
            cost[some] += np.einsum("sl,sl->l", use.price, use.own_mw)
    return Totals(mw, whole_mw, cost)


def by_point(year: TariffYear, line: int, scenario: str | None = None, read: Reader | None = None) -> Totals:
    """Each point's use of one reinforcement."""
    points, lines = year.points, np.array([line])
    sharing = _Sharing(year, User(GENERATION, np.zeros(len(points.bus), dtype=np.bool_)), lines)
    push = _sensitivities(year, lines)[0, points.bus] * _signs(year) * (paying_mw(year) > 0)
    columns, (mw, cost) = year.dispatched_points, np.zeros((2, len(push)))
    for block, time in weighed_blocks(year, scenario, read):
        use = sharing.use(block)
        for direction in (1, -1):
            used = (direction * use.flow_mw[:, 0] > 0) & (use.total_mw[:, 0] >= NO_FLOW_MW)
            along = (direction * push[columns]).clip(min=0.0)
            mw[columns] += along * ((used * time) @ block.dispatch_mw)
            cost[columns] += along * ((used * use.price[:, 0]) @ block.dispatch_mw)
    return Totals(mw, np.full(len(mw), mw.sum()), cost)


def by_scenario(year: TariffYear, user: User, line: int, read: Reader | None = None) -> FloatArray:
    """Of one reinforcement: a row for each field of `Use`, and a column for each scenario."""
    sharing = _Sharing(year, user, np.array([line]))

    def figures(block: Block) -> FloatArray:
        use = sharing.use(block)
        return np.hstack([use.flow_mw, use.own_mw, use.total_mw, use.price]).T

    return spans.by_scenario(year, figures, read)


class _Sharing:
    """max(0, x) is (x + |x|) / 2. All payers' sum of x is a sparse solve, so only that of |x| is a large product."""

    def __init__(self, year: TariffYear, user: User, lines: IntArray) -> None:
        self._user, self._lines, self._buses = user, lines, user.buses(year)
        self._pays = (paying_mw(year) > 0).astype(np.float64)
        self._signs, self._paying_buses = _signs(year), np.unique(year.points.bus[self._pays > 0])
        rows, beta = year.network.lines[lines], _sensitivities(year, lines).T
        self._cost_per_mw = line_costs(year).cost[rows] / year.study[LINES].numbers("rating_mw")[rows]
        self._size_at_payers = np.abs(beta[self._paying_buses])
        self._push = beta[self._buses] * (1.0 if user.side == GENERATION else -1.0)
        self._size = np.abs(self._push)

    def use(self, block: Block) -> Use:
        flow_mw = block.flow_mw.T.take(self._lines, axis=1)
        direction, mw = np.sign(flow_mw), self._user.mw(block, self._buses)
        net_mw = block.year.load_flow.transfers(block.by_bus(self._signs * self._pays)).T.take(self._lines, axis=1)
        paid_mw = block.by_bus(self._pays).T.take(self._paying_buses, axis=1)
        own_mw = _along(direction, mw @ self._push, mw @ self._size)
        total_mw = _along(direction, net_mw, paid_mw @ self._size_at_payers)
        price = np.abs(flow_mw)
        price *= self._cost_per_mw
        price *= block.weights[:, None]
        price /= np.where(total_mw >= NO_FLOW_MW, total_mw, np.inf)
        return Use(flow_mw, own_mw, total_mw, price)


def _along(direction: FloatArray, signed_mw: FloatArray, unsigned_mw: FloatArray) -> FloatArray:
    """The sum of max(0, x), written over that of |x|. Nobody uses a line that has no flow."""
    unsigned_mw *= direction
    unsigned_mw += signed_mw
    unsigned_mw *= direction
    unsigned_mw /= 2
    return unsigned_mw


def _signs(year: TariffYear) -> FloatArray:
    return np.where(year.points.is_generation, 1.0, -1.0)


def _sensitivities(year: TariffYear, lines: IntArray) -> FloatArray:
    beta = year.load_flow.sensitivities(lines)
    beta *= (beta > _NO_SENSITIVITY) | (beta < -_NO_SENSITIVITY)
    return beta
