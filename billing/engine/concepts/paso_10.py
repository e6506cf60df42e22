"""The 2021 use charges, worked out again for the month (Art. 197, Paso 10). All of it is our reading."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from billing.engine import catalogue
from billing.engine.calendar import hours_in
from billing.engine.concepts.month_network import has_own_scenarios, network_problems
from billing.engine.lines import Item, Price, Usage
from billing.engine.month import Month
from billing.engine.sites import ZERO, Site, payers
from billing.tables import MONTH_ENERGY_RATES, MONTH_STAMPS, READINGS
from tariffs.engine.payers import liable
from tariffs.methods.cuspt_2021 import steps
from tariffs.methods.cuspt_2021.use import Use, traced_use
from tariffs.money import exact, rounded
from tariffs.problems import Place, Problem
from tariffs.tables.columns import SIDE, SIDES
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table
from tariffs.text import Text

SOURCE = catalogue.proposal_2021("Art. 197, Paso 10")


@dataclass(frozen=True)
class Zone:
    year_cost: Decimal
    """Traced on the month's network, at a whole year's revenue."""
    cost: Decimal
    mwh: Decimal

    @property
    def price(self) -> Price | None:
        return Price(self.cost / self.mwh) if self.mwh else None


@dataclass(frozen=True)
class Side:
    name: str
    year_revenue: Decimal
    revenue: Decimal
    zones: Mapping[str, Zone]
    energies: Sequence[Usage]
    capacities: Sequence[Usage]

    @property
    def traced_cost(self) -> Decimal:
        """A zone with no metered energy cannot collect its cost, which so joins the stamp."""
        return sum((zone.cost for zone in self.zones.values() if zone.mwh), ZERO)

    @property
    def stamp_cost(self) -> Decimal:
        return self.revenue - self.traced_cost

    @property
    def kw(self) -> Decimal:
        return sum((usage.quantity for usage in self.capacities), ZERO)

    @property
    def stamp(self) -> Price:
        return Price(self.stamp_cost / self.kw if self.kw else ZERO)


def bill(month: Month) -> Iterator[Item]:
    paying = payers(month.span, liable(month.span))
    problems = [*network_problems(month), *(found for site in paying for found in _reading_problems(month, site))]
    yield from problems
    if any(problem.is_error for problem in problems):
        return
    use = traced_use(month.span)  # Pasos 2 to 7
    sides = [_side(month, name, use, [site for site in paying if site.side == name]) for name in SIDES]
    for side in sides:
        yield from _lines(month, side)
    yield Table.of_rows(MONTH_ENERGY_RATES, [row for side in sides for row in _energy_rows(month, side)])
    yield Table.of_rows(MONTH_STAMPS, [_stamp_row(month, side) for side in sides])


def _side(month: Month, name: str, use: Use, paying: Sequence[Site]) -> Side:
    month_hours, year_hours = _hours(month)
    is_payer = np.isin(np.arange(len(use.mwh)), [site.row.index for site in paying])
    traced = steps.energy_charges(month.span, use, is_payer).total_cost
    energies = [
        site.usage(energy.value, catalogue.MWH, energy.origin)
        for site in paying
        if (energy := month.meters.energy(site))
    ]
    mwh = dict.fromkeys((site.zone for site in paying), ZERO)
    for usage in energies:
        mwh[str(usage.zone)] += usage.quantity
    zones = {
        zone: Zone(exact(cost), exact(cost) * month_hours / year_hours, mwh[zone])
        for zone, cost in zip(month.span.zones.names, traced.tolist(), strict=True)
        if zone in mwh
    }
    # From the revenue table, not from the line costs, which drop a voltage that has no line in service this month.
    revenue = exact(steps.side_revenue(month.study, month.year.number, name))
    return Side(name, revenue, revenue * month_hours / year_hours, zones, energies, list(map(month.capacity, paying)))


def _lines(month: Month, side: Side) -> Iterator[Item]:
    if not side.kw and rounded(side.stamp_cost):
        label = SIDE.choice_label(side.name)
        yield Place(READINGS.name, None, "mw", side.name).error(
            "empty_side",
            Text(
                f"In {month.name}, {label.en.lower()} has no kW to bear B/. {side.stamp_cost:,.2f} of stamp.",
                f"En {month.name}, la {label.es.lower()} no tiene kW que paguen B/. {side.stamp_cost:,.2f} de "
                "estampilla.",
            ),
        )
    for usage in side.energies:
        if price := side.zones[str(usage.zone)].price:
            yield month.line(catalogue.CUSPT_ENERGY, SOURCE, usage, price)
    stamp = side.stamp  # Paso 8
    yield from (month.line(catalogue.CUSPT_STAMP, SOURCE, usage, stamp) for usage in side.capacities)


def _reading_problems(month: Month, site: Site) -> Iterator[Problem]:
    yield from month.capacity_findings(site)
    if energy := month.meters.energy(site):
        yield from month.meters.gaps_behind(site.point, energy)
        return
    row = month.meters.rows.get(site.point)
    yield (row.place("mwh") if row else Place(READINGS.name, None, "point", site.point)).error(
        "missing_reading",
        Text(
            f"{site.point} pays in {month.name} but has no energy reading. Write 0 if it had no energy.",
            f"{site.point} paga en {month.name}, pero no tiene lectura de energía. Escriba 0 si no tuvo energía.",
        ),
    )


def _hours(month: Month) -> tuple[int, int]:
    return hours_in(month.span.months), hours_in(month.year.months)


def _energy_rows(month: Month, side: Side) -> Iterator[tuple[Cell, ...]]:
    for name, zone in side.zones.items():
        rates = (price.unrounded_rate, price.rate) if (price := zone.price) else (None, None)
        yield (month.name, side.name, name, zone.year_cost, *_hours(month), zone.cost, zone.mwh, *rates)


def _stamp_row(month: Month, side: Side) -> tuple[Cell, ...]:
    costs, rates = (side.revenue, side.traced_cost, side.stamp_cost), (side.stamp.unrounded_rate, side.stamp.rate)
    own = "yes" if has_own_scenarios(month) else "no"
    return (month.name, side.name, side.year_revenue, *_hours(month), *costs, side.kw, *rates, own)
