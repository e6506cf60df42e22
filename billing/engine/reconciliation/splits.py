"""The 95 / 5 splits of sporadic income (Art. 182 m of 2011; Art. 211 for the SOI)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from billing.engine import calendar, catalogue
from billing.engine.lines import Line
from billing.engine.reconciliation import tables
from billing.engine.reconciliation.accounts import total
from billing.engine.reconciliation.cents import apportioned
from billing.engine.sites import Site, payers
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.engine.payers import liable
from tariffs.engine.year import TariffYear
from tariffs.money import rounded
from tariffs.problems import Place, Problem
from tariffs.tables.columns import DEMAND
from tariffs.tables.inputs import AGENTS
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table
from tariffs.text import Text

DEMAND_SHARE = Decimal("0.95")


def split_tables(year: TariffYear, lines: Sequence[Line]) -> Iterator[Table | Problem]:
    """Under the 2021 rules sporadic use is not split: it counts towards the IMP."""
    concepts = [catalogue.SPORADIC] if calendar.bills_zone_charges(year.study) else []
    splits, parts = list[tuple[Cell, ...]](), list[tuple[Cell, ...]]()
    for concept in (*concepts, catalogue.SOI_SPORADIC):
        if not (income := total([line.amount for line in lines if line.concept == concept])):
            continue
        to_demand = rounded(income * DEMAND_SHARE)
        splits.append((year.number, concept, income, to_demand, income - to_demand))
        mw = _distributors_mw(payers(year, liable(year), exemptions=concept == catalogue.SPORADIC), year)
        amounts = apportioned(to_demand, list(mw.values()))
        parts += [
            (year.number, concept, agent, float(mw[agent]), part) for agent, part in zip(mw, amounts, strict=True)
        ]
        if not mw:
            yield Place(AGENTS.name, None, "kind").warning(
                "no_distributor",
                Text(
                    f"In year {year.number}, no distributor has billable MW, so demand's 95 % is not shared out.",
                    f"En el año {year.number}, ninguna distribuidora tiene MW facturables, así que el 95 % de la "
                    "demanda queda sin repartir.",
                ),
            )
    yield Table.of_rows(tables.SPLITS, splits)
    yield Table.of_rows(tables.DISTRIBUTOR_PARTS, parts)


def _distributors_mw(sites: Sequence[Site], year: TariffYear) -> dict[str, Decimal]:
    distributors, mw = year.study[AGENTS].where(kind="distributor").texts("agent"), defaultdict[str, Decimal](Decimal)
    for site in sites:
        if site.side == DEMAND and site.agent in distributors:
            mw[site.agent] += (site.forecast_mw - site.exempt_mw) * site.months / MONTHS_A_YEAR
    return mw
