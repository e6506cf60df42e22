"""The way from published charges to a run's, as far as it can be known without the input behind them.

Each year's published charges are scaled twice: all alike, to the total that the run collects, and then each side's, to
what the run collects from that side. What remains moves money only within a side.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import cycle, islice

from tariffs.comparing.causes import Gap
from tariffs.comparing.winners import NO_MONEY
from tariffs.money import rounded
from tariffs.problems import Place, Problem
from tariffs.tables.columns import SIDE, SIDES
from tariffs.tables.spec import Column, Kind
from tariffs.text import Text, same

FACTOR = Column("factor", Kind.NUMBER, same("Factor"), places=6)
_CENT = Decimal("0.01")


@dataclass(frozen=True)
class Bill:
    """A point's year, unrounded: at the published charge, and in the run."""

    year: int
    agent: str
    side: str
    published: Decimal
    own: Decimal


@dataclass(frozen=True)
class Collected:
    year: int
    side: str | None
    """None for both together."""
    published: Decimal
    own: Decimal

    @property
    def factor(self) -> Decimal | None:
        """None where scaling would divide by zero, or turn charges into credits."""
        if self.published == self.own:
            return Decimal(1)
        return self.own / self.published if self.published > 0 and self.own >= 0 else None


@dataclass(frozen=True)
class Scaling:
    bills: Sequence[Bill]
    payments: Mapping[int, Decimal]
    """What the agents pay each year in the run, after each has been rounded to the cent."""

    @cached_property
    def collected(self) -> dict[tuple[int, str | None], Collected]:
        """By year, from each side that has payers and, under None, from both."""
        groups: dict[tuple[int, str | None], list[Bill]] = defaultdict(list)
        for bill in self.bills:
            groups[bill.year, bill.side].append(bill)
            groups[bill.year, None].append(bill)
        return {
            key: Collected(*key, _sum(bill.published for bill in groups[key]), _sum(bill.own for bill in groups[key]))
            for key in sorted(groups, key=lambda key: (key[0], (*SIDES, None).index(key[1])))
        }

    def of_years(self, years: Collection[int]) -> list[Collected]:
        return [each for each in self.collected.values() if each.year in years]

    def of_charge(self, year: int, side: str, charge: Decimal, places: int) -> list[Decimal | None]:
        """After the first step and after the second."""
        factors = (self._factor(gap, year, side) for gap in (Gap.REVENUE, Gap.SPLIT))
        return [None if factor is None else rounded(charge * factor, places) for factor in factors]

    def of_agents(self, years: Collection[int]) -> list[dict[str, Decimal] | None]:
        """What each pays in these years after the first step and after the second."""
        return [_added([self._paid[gap, year] for year in years]) for gap in (Gap.REVENUE, Gap.SPLIT)]

    @cached_property
    def _paid(self) -> dict[tuple[Gap, int], dict[str, Decimal] | None]:
        return {(gap, year): self._scaled(gap, year) for gap in (Gap.REVENUE, Gap.SPLIT) for year in self.payments}

    def _scaled(self, gap: Gap, year: int) -> dict[str, Decimal] | None:
        amounts: dict[str, Decimal] = defaultdict(Decimal)
        for bill in (bill for bill in self.bills if bill.year == year):
            factor = self._factor(gap, year, bill.side)
            if factor is None:
                return None
            amounts[bill.agent] += bill.published * factor
        return _to_the_cent(amounts, self.payments[year])

    def _factor(self, gap: Gap, year: int, side: str) -> Decimal | None:
        """The charges of a side without payers follow the total."""
        whole = self.collected.get((year, None), Collected(year, None, NO_MONEY, NO_MONEY))
        return (whole if gap is Gap.REVENUE else self.collected.get((year, side), whole)).factor

    def obstacles(self, gap: Gap) -> Iterator[Problem]:
        """Why this step cannot be told from the next."""
        for (year, side), collected in self.collected.items():
            if collected.factor is None and gap is (Gap.SPLIT if side else Gap.REVENUE):
                who = SIDE.choice_label(side) if side else Text("Both sides", "Ambos lados")
                yield Place(column="year", value=str(year)).error(
                    "cannot_scale",
                    Text(
                        f"{who.en}: the published charges collect zero or less, or the run collects less than zero.",
                        f"{who.es}: los cargos publicados recaudan cero o menos, o la corrida recauda menos de cero.",
                    ),
                )


def _sum(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, NO_MONEY)


def _added(years: Sequence[Mapping[str, Decimal] | None]) -> dict[str, Decimal] | None:
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for amounts in years:
        if amounts is None:
            return None
        for agent, amount in amounts.items():
            sums[agent] += amount
    return dict(sums)


def _to_the_cent(amounts: Mapping[str, Decimal], total: Decimal) -> dict[str, Decimal]:
    """Odd cents go to the largest remainders, so that the later steps sum to exactly zero over the agents."""
    cents = {agent: rounded(amount) for agent, amount in amounts.items()}
    missing = total - _sum(cents.values())
    cent = _CENT.copy_sign(missing)
    payers = sorted((a for a in amounts if amounts[a]), key=lambda agent: (cents[agent] - amounts[agent]) * cent)
    for agent in islice(cycle(payers), int(missing / cent)):
        cents[agent] += cent
    return cents
