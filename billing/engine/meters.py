"""What the meters say of one month. Hourly readings stand in for a monthly figure that is missing."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import cached_property
from math import fsum
from typing import cast

from billing.engine import catalogue
from billing.engine.calendar import hours_in
from billing.engine.month_data import in_months
from billing.engine.sites import Metered, Site, pays_on_its_maximum
from billing.tables import HOURLY_READINGS, READINGS
from tariffs.engine.months import month_name
from tariffs.engine.year import TariffYear
from tariffs.money import exact
from tariffs.problems import Place, Problem
from tariffs.tables.inputs import POINTS
from tariffs.tables.table import Row
from tariffs.text import Text


class Meters:
    def __init__(self, year: TariffYear, month: date) -> None:
        self._year = year
        self.month = month_name(month)
        self.hours = hours_in([month])

    @cached_property
    def rows(self) -> Mapping[str, Row]:
        """Each point's row of `readings`."""
        return {row.text("point"): row for row in self._year.study[READINGS].where(month=self.month)}

    @cached_property
    def hourly(self) -> Mapping[str, Mapping[str, float]]:
        """MWh by point and hour."""
        columns = in_months(self._year.study[HOURLY_READINGS], "hour", {self.month}).columns
        by_point: dict[str, dict[str, float]] = defaultdict(dict)
        for hour, point, mwh in zip(columns["hour"], columns["point"], columns["mwh"], strict=True):
            by_point[str(point)][str(hour)] = cast("float", mwh)
        return dict(by_point)

    def monthly(self, point: str, column: str) -> Metered | None:
        row = self.rows.get(point)
        return None if row is None or row[column] is None else Metered(exact(row.number(column)), catalogue.READING)

    def hourly_energy(self, point: str) -> Metered | None:
        return Metered(exact(fsum(self.hourly[point].values())), catalogue.HOURLY) if point in self.hourly else None

    def energy(self, site: Site) -> Metered | None:
        return self.monthly(site.point, "mwh") or self.hourly_energy(site.point)

    def capacity(self, site: Site) -> Metered | None:
        if (monthly := self.monthly(site.point, "mw")) or site.point not in self.hourly:
            return monthly
        peak = self._peak(site)
        # A plant's output can show that its installed capacity is greater than forecast, never that it is less.
        return peak if pays_on_its_maximum(self._year, site) or peak.value > site.forecast_mw else None

    def _peak(self, site: Site) -> Metered:
        """In a meshed group (Art. 182 n), its part of the joint hourly maximum, by the members' own maxima."""
        own = exact(max(self.hourly[site.point].values()))
        if site.row["group"] is None or not own:
            return Metered(own, catalogue.HOURLY)
        joint, apart = self._group_peaks[site.row.text("group"), site.side]
        return Metered(exact(float(joint * own / apart)), catalogue.GROUP)

    @cached_property
    def _group_peaks(self) -> Mapping[tuple[str, str], tuple[Decimal, Decimal]]:
        """By group and side: the joint maximum, and the sum of the members' own."""
        members: dict[tuple[str, str], list[Mapping[str, float]]] = defaultdict(list)
        for row in self._year.study[POINTS]:
            if row["group"] is not None and row.text("point") in self.hourly:
                members[row.text("group"), row.text("side")].append(self.hourly[row.text("point")])
        return {
            key: (
                exact(max(fsum(meter.get(hour, 0.0) for meter in meters) for hour in set[str]().union(*meters))),
                exact(fsum(max(meter.values()) for meter in meters)),
            )
            for key, meters in members.items()
        }

    def gaps(self, point: str) -> Iterator[Problem]:
        """The finding for a point that is billed on hourly readings, if some are missing."""
        if missing := self.hours - len(self.hourly.get(point, ())):
            yield Place(HOURLY_READINGS.name, None, "point", point).warning(
                "missing_hours",
                Text(
                    f"In {self.month}, {point} has no reading for {missing} of {self.hours} hours. They count as 0.",
                    f"En {self.month}, a {point} le falta la lectura de {missing} de {self.hours} horas. Cuentan "
                    "como 0.",
                ),
            )

    def gaps_behind(self, point: str, metered: Metered) -> Iterator[Problem]:
        if metered.origin != catalogue.READING:
            yield from self.gaps(point)
