"""The points in service in a month or a year, with their forecasts as exact figures."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from billing.engine import catalogue
from billing.engine.lines import Usage, plain
from network.grid import BoolArray
from tariffs.engine.year import TariffYear
from tariffs.money import KW_PER_MW, exact
from tariffs.tables.columns import DEMAND
from tariffs.tables.inputs import AGENTS, POINTS
from tariffs.tables.table import Row

ZERO = Decimal(0)


@dataclass(frozen=True)
class Metered:
    """MW or MWh, and which of the `catalogue.ORIGINS` gave them."""

    value: Decimal
    origin: str


@dataclass(frozen=True)
class Site:
    row: Row
    zone: str
    forecast_mw: Decimal
    exempt_mw: Decimal
    months: int

    @property
    def point(self) -> str:
        return self.row.text("point")

    @property
    def agent(self) -> str:
        return self.row.text("agent")

    @property
    def side(self) -> str:
        return self.row.text("side")

    @property
    def is_wind(self) -> bool:
        return self.row["technology"] == "wind" and self.side != DEMAND

    def usage(self, quantity: Decimal, unit: str, origin: str, metered_mw: Decimal | None = None) -> Usage:
        return Usage(
            agent=self.agent,
            quantity=plain(quantity),
            unit=unit,
            point=self.point,
            bus=self.row.text("bus"),
            zone=self.zone,
            side=self.side,
            scheduled=self.row.text("scheduled"),
            origin=origin,
            forecast_mw=self.forecast_mw,
            metered_mw=metered_mw,
            exempt_mw=self.exempt_mw or None,
        )

    def capacity(self, metered: Metered | None = None) -> Usage:
        """A month's kW, unprorated: the reading if one is given, else the forecast, less what is exempt."""
        mw = metered or Metered(self.forecast_mw, catalogue.FORECAST)
        kw = max(ZERO, mw.value - self.exempt_mw) * KW_PER_MW
        return self.usage(kw, catalogue.KW, mw.origin, metered.value if metered else None)


def sites(span: TariffYear, among: BoolArray | None = None, *, exemptions: bool = True) -> list[Site]:
    """Those in service in some month of the span, unscheduled ones included."""
    points, table = span.points, span.study[POINTS]
    return [
        Site(
            table.row(index),
            span.zones.names[span.zones.of_bus[points.bus[index]]],
            exact(float(points.mw[index])),
            exact(float(points.exempt_mw[index])) if exemptions else ZERO,
            int(points.months[index]),
        )
        for index in np.flatnonzero((points.months > 0) & (True if among is None else among))
    ]


def payers(span: TariffYear, liable: BoolArray, *, exemptions: bool = True) -> list[Site]:
    """The forecast decides who pays: a point with no billable MW in it does not."""
    return [site for site in sites(span, liable, exemptions=exemptions) if site.forecast_mw > site.exempt_mw]


def pays_on_its_maximum(span: TariffYear, site: Site) -> bool:
    """A demand or a self-generator. Any other plant pays on its installed capacity."""
    return site.side == DEMAND or span.study[AGENTS].find(site.agent)["kind"] == "self_generator"
