"""The month being billed: what every concept works from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from billing.engine import catalogue
from billing.engine.calendar import first_day, rules_of, year_of
from billing.engine.lines import Line, Price, Usage, plain
from billing.engine.meters import Meters
from billing.engine.sites import Site, pays_on_its_maximum
from billing.tables import EXCHANGES, IMPORT, ISSUER, READINGS
from tariffs.engine.study import Study
from tariffs.engine.year import TariffYear
from tariffs.money import exact
from tariffs.problems import Place, Problem
from tariffs.tables.columns import DEMAND, GENERATION
from tariffs.tables.inputs import AGENTS, BUSES
from tariffs.tables.table import Table
from tariffs.text import Text

DEFAULT_ISSUER = "ETESA"
"""The transmitter that Resolución AN 4524-Elec names, for a study that lists none."""


@dataclass(frozen=True, eq=False)
class Month:
    study: Study
    results: Mapping[str, Table]
    name: str

    @cached_property
    def year(self) -> TariffYear:
        return TariffYear.of(self.study, year_of(self.study, self.name))

    @cached_property
    def span(self) -> TariffYear:
        """The month alone, with its own topology, payers and scenarios."""
        return self.year.month(first_day(self.name))

    @cached_property
    def meters(self) -> Meters:
        return Meters(self.year, first_day(self.name))

    @cached_property
    def rules(self) -> str:
        return rules_of(self.study)

    @cached_property
    def transmitters(self) -> list[str]:
        return self.study[AGENTS].where(kind="transmitter").texts("agent")

    @cached_property
    def issuer(self) -> str:
        return self.study.settings.text(ISSUER) or next(iter(self.transmitters), DEFAULT_ISSUER)

    def capacity(self, site: Site) -> Usage:
        """Only under the 2021 rules does a reading replace the forecast."""
        return site.capacity(self.meters.capacity(site) if self.rules == catalogue.RULES_2021 else None)

    def capacity_findings(self, site: Site) -> Iterator[Problem]:
        if self.rules != catalogue.RULES_2021:
            return
        if metered := self.meters.capacity(site):
            yield from self.meters.gaps_behind(site.point, metered)
        elif pays_on_its_maximum(self.year, site):
            yield Place(READINGS.name, None, "point", site.point).warning(
                "forecast_billed",
                Text(
                    f"{site.point} has no MW reading for {self.name}, so it is billed its forecast of "
                    f"{site.forecast_mw:,f} MW.",
                    f"{site.point} no tiene lectura de MW en {self.name}, así que se le factura su previsión de "
                    f"{site.forecast_mw:,f} MW.",
                ),
            )

    @cached_property
    def exchanges(self) -> list[Usage]:
        return [
            Usage(
                agent=row.text("agent"),
                quantity=plain(exact(row.number("mwh"))),
                unit=catalogue.MWH,
                bus=row.text("bus"),
                zone=self.study[BUSES].find(row["bus"]).text("zone"),
                side=GENERATION if row["direction"] == IMPORT else DEMAND,
                origin=catalogue.EXCHANGE,
            )
            for row in self.study[EXCHANGES].where(month=self.name)
        ]

    def line(self, concept: str, source: Text, usage: Usage, price: Price, detail: str | None = None) -> Line:
        return Line(
            **vars(usage),
            month=self.name,
            concept=concept,
            detail=detail,
            rate=price.rate,
            amount=price.amount(usage.quantity),
            issuer=self.issuer,
            source=source,
            year=self.year.number,
            base_charge=price.base_charge,
            previous_charge=price.previous_charge,
            factor=price.factor,
            unrounded_rate=plain(price.unrounded_rate),
        )
