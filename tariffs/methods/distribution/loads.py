"""Each category's load at each voltage level (2023 filing, section 4.1)."""

from collections.abc import Iterator
from dataclasses import dataclass

from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.engine.study import Study
from tariffs.methods.distribution import drivers as d
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.curves import DAYS_A_YEAR, Curves
from tariffs.methods.distribution.result_tables import OFF_PEAK, PEAK
from tariffs.methods.distribution.units import Units
from tariffs.tables.table import Row

HOURS_A_YEAR = DAYS_A_YEAR * t.HOURS_A_DAY


@dataclass(frozen=True)
class Load:
    level: str
    category: str
    year: int
    peak_kw: float
    off_peak_kw: float
    peak_factor: float
    off_peak_factor: float
    peak_loss: float
    off_peak_loss: float
    seasonality: float
    off_peak_share: float

    @property
    def kw(self) -> float:
        """The category's part of the denominator of equation 2."""
        peak = self.peak_kw * self.peak_factor * self.peak_loss
        off_peak = self.off_peak_kw * self.off_peak_factor * self.off_peak_loss
        return self.seasonality * ((1 - self.off_peak_share) * peak + self.off_peak_share * off_peak)


def uses_coincidence(study: Study) -> bool:
    return t.BY_COINCIDENCE in study[t.COMPONENTS].texts("allocation")


def needs_load_factor(category: str, units: Units) -> bool:
    return units.has(category, d.ENERGY_DRIVERS) and not units.has(category, d.DEMAND_DRIVERS)


def level_loads(study: Study, units: Units, curves: Curves) -> Iterator[Load]:
    for row in study[t.COINCIDENCE] if uses_coincidence(study) else ():
        level, category = row.text("level"), row.text("category")
        factors = _factor(row, PEAK, curves), _factor(row, OFF_PEAK, curves)
        losses = row.number("peak_loss"), row.number("off_peak_loss")
        beta = study[t.LEVELS].find(level).number("off_peak_share")
        for year in study.years:
            maxima = _maxima_kw(study[t.CATEGORIES].find(category), year, units, curves)
            yield Load(level, category, year, *maxima, *factors, *losses, row.number("seasonality"), beta)


def _factor(row: Row, period: str, curves: Curves) -> float:
    if row[f"{period}_factor"] is not None:
        return row.number(f"{period}_factor")
    return curves.coincidence(row.text("level"), row.text("category"), period).total


def _maxima_kw(row: Row, year: int, units: Units, curves: Curves) -> tuple[float, float]:
    """The sum of the customers' own maxima, in the peak and off it. `row` is of `categories`."""
    category = row.text("category")
    if needs_load_factor(category, units):
        load_factor = curves.samples[category].load_factor if row["load_factor"] is None else row.number("load_factor")
        kw = units.of(year, category, *d.ENERGY_DRIVERS) / HOURS_A_YEAR / load_factor
        return kw, kw
    peak, off_peak = (units.of(year, category, d.DEMAND, driver) / MONTHS_A_YEAR for driver in d.DEMAND_PERIODS)
    return peak, off_peak
