"""Consumption parameters from an average day's load curves (2023 filing, section 5)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from network.grid import BoolArray, FloatArray
from tariffs.engine.study import Study
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.drivers import DEMAND_PERIODS, ENERGY_DRIVERS
from tariffs.methods.distribution.result_tables import OFF_PEAK, PEAK
from tariffs.methods.distribution.units import Units

DAYS_A_YEAR = 365


def ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0


@dataclass(frozen=True, eq=False)
class Sample:
    """The customers measured in one category."""

    customers_kw: FloatArray
    """Customers × hours."""
    year_kwh: float
    metered_by_period: bool

    @property
    def kw(self) -> FloatArray:
        return np.asarray(self.customers_kw.sum(axis=0))

    @property
    def scale(self) -> float:
        return self.year_kwh / DAYS_A_YEAR / float(self.kw.sum())

    @property
    def load_factor(self) -> float:
        """FC, over the sum of the customers' maxima, which is the power that FCT multiplies."""
        return float(self.kw.mean() / self.customers_kw.max(axis=1).sum())

    def energy_share(self, hours: BoolArray) -> float:
        """Kep or Kefp."""
        return float(self.kw[hours].sum() / self.kw.sum())


@dataclass(frozen=True)
class Coincidence:
    hour: int
    customers_kw: float
    category_kw: float
    coincident_kw: float

    @property
    def internal(self) -> float:
        """FCI."""
        return ratio(self.category_kw, self.customers_kw)

    @property
    def external(self) -> float:
        """FCE."""
        return ratio(self.coincident_kw, self.category_kw)

    @property
    def total(self) -> float:
        """FCT."""
        return ratio(self.coincident_kw, self.customers_kw)


@dataclass(frozen=True, eq=False)
class Curves:
    is_peak: BoolArray
    samples: Mapping[str, Sample]
    levels_kw: Mapping[str, FloatArray]
    """Of the levels whose categories all have curves."""

    def coincidence(self, level: str, category: str, period: str) -> Coincidence:
        """Section 5.1 takes maxima over the whole day, and section 5.2 within the period."""
        sample, hours = self.samples[category], np.flatnonzero(self.is_peak == (period == PEAK))
        hour = int(hours[self.levels_kw[level][hours].argmax()])
        metered = sample.customers_kw[:, hours] if sample.metered_by_period else sample.customers_kw
        return Coincidence(
            hour, float(metered.max(axis=1).sum()), float(metered.sum(axis=0).max()), float(sample.kw[hour])
        )


def peak_hours(study: Study) -> BoolArray:
    """From the start up to the end, past midnight if need be."""
    start, end = study.settings.integer(t.PEAK_START), study.settings.integer(t.PEAK_END)
    return np.asarray((np.arange(t.HOURS_A_DAY) - start) % t.HOURS_A_DAY < (end - start) % t.HOURS_A_DAY)


def load_curves(study: Study, units: Units) -> Curves:
    if t.LOAD_CURVES not in study:
        return Curves(np.zeros(t.HOURS_A_DAY, dtype=np.bool_), {}, {})
    is_peak, samples = peak_hours(study), dict(_samples(study, units))
    levels_kw = {}
    for level in study[t.LEVELS].texts("level"):
        rows = study[t.COINCIDENCE].where(level=level)
        if len(rows) and set(rows.texts("category")) <= samples.keys():
            levels_kw[level] = np.zeros(t.HOURS_A_DAY)
            for row in rows:
                sample = samples[row.text("category")]
                losses = np.where(is_peak, row.number(f"{PEAK}_loss"), row.number(f"{OFF_PEAK}_loss"))
                levels_kw[level] += sample.kw * sample.scale * losses
    return Curves(is_peak, samples, levels_kw)


def _samples(study: Study, units: Units) -> Iterator[tuple[str, Sample]]:
    table = study[t.LOAD_CURVES]
    for category in dict.fromkeys(table.texts("category")):
        rows = table.where(category=category)
        names, customers = np.unique(rows.texts("customer"), return_inverse=True)
        kw = np.zeros((len(names), t.HOURS_A_DAY))
        kw[customers, rows.numbers("hour").astype(np.intp)] = rows.numbers("kw")
        yield category, Sample(kw, units.of(1, category, *ENERGY_DRIVERS), units.has(category, DEMAND_PERIODS))
