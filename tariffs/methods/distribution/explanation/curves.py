"""The factors that come from the load curves, down to the sampled hours."""

from collections.abc import Iterable

from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Step
from tariffs.explaining.shorthand import sum_of_cells
from tariffs.explaining.workings import Workings
from tariffs.methods.distribution import result_tables as r
from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.curves import peak_hours
from tariffs.methods.distribution.drivers import DEMAND_PERIODS
from tariffs.methods.distribution.explanation.present_values import alike, section
from tariffs.methods.distribution.units import Units
from tariffs.tables.spec import Column, Kind
from tariffs.tables.table import Row
from tariffs.text import Text, same

_CURVES = section("5")
_DAY = Column("kwh", Kind.NUMBER, Text("The sample's energy in a day", "Energía diaria de la muestra"), same("kWh"))


def _summed(symbol: str, hours: Iterable[Row], column: Column) -> Step:
    return _CURVES.step(symbol, sum_of_cells("kW", hours, "kw", t.HOUR, "customer"), column)


def _maxima(hours: Iterable[Row]) -> Step:
    highest = {hour["customer"]: hour for hour in sorted(hours, key=lambda hour: hour.number("kw"))}
    return _summed("Pmax", highest.values(), r.CURVE_FACTORS["customers_kw"])


def _load_factor(workings: Workings, row: Row) -> Explanation:
    sample = alike(workings.study[t.LOAD_CURVES], row, "category")
    account = Text(
        "The sample's mean power over the sum of its customers' maxima.",
        "La potencia media de la muestra entre la suma de las máximas de sus clientes.",
    )
    mean = _summed("E", sample, _DAY) / t.HOURS_A_DAY
    return _CURVES.explains(r.CURVE_SHARES["load_factor"], "FC", mean / _maxima(sample), account)


def _coincidence(workings: Workings, row: Row) -> Explanation:
    sample, is_peak = alike(workings.study[t.LOAD_CURVES], row, "category"), peak_hours(workings.study)
    by_period = Units(workings.study).has(row.text("category"), DEMAND_PERIODS)
    maxima = _maxima(h for h in sample if not by_period or is_peak[h.integer("hour")] == (row["period"] == r.PEAK))
    coincident = _summed("Pco", sample.where(hour=row["hour"]), r.CURVE_FACTORS["coincident_kw"])
    account = Text(
        f"The sample's power in hour {row['hour']}, that of the level's maximum, over its customers' summed maxima.",
        f"La potencia de la muestra en la hora {row['hour']}, la de la máxima del nivel, entre la suma de las máximas "
        "de sus clientes.",
    )
    return _CURVES.explains(r.CURVE_FACTORS["total"], "FCT", coincident / maxima if maxima.value else maxima, account)


EXPLAINERS = (
    Explainer(r.CURVE_SHARES, {"load_factor": _load_factor}),
    Explainer(r.CURVE_FACTORS, {"total": _coincidence}),
)
