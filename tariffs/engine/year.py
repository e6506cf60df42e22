"""One tariff year of a study as arrays. Each piece is worked out once, when it is first asked for."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from network.grid import BoolArray, FloatArray, Grid, IntArray
from network.loadflow import LoadFlow
from network.topology import connected_buses, prevailing_lines
from tariffs.engine import blas
from tariffs.engine.months import in_service, month_name, months_of_year
from tariffs.engine.study import Study
from tariffs.tables import options
from tariffs.tables.columns import GENERATION
from tariffs.tables.inputs import BUSES, LINES, POINTS, QUANTITIES, SCENARIOS


def zone_order(zone: str) -> tuple[bool, int, str]:
    """Zone 2 before zone 10, and numbered zones before named ones."""
    return (not zone.isdecimal(), len(zone) if zone.isdecimal() else 0, zone)


@dataclass(frozen=True, eq=False)
class Zones:
    names: list[str]
    of_bus: IntArray

    @classmethod
    def of(cls, study: Study) -> "Zones":
        zones = study[BUSES].texts("zone")
        names = sorted(set(zones), key=zone_order)
        position = {name: index for index, name in enumerate(names)}
        return cls(names, np.array([position[zone] for zone in zones], dtype=np.intp))

    def sums(self, by_bus: FloatArray) -> FloatArray:
        return np.bincount(self.of_bus, by_bus, len(self.names)).astype(np.float64)

    def means(self, by_bus: FloatArray, among: BoolArray) -> FloatArray:
        """0 for a zone with no bus among those given."""
        return self.sums(by_bus * among) / np.maximum(self.sums(among.astype(np.float64)), 1)


@dataclass(frozen=True, eq=False)
class Points:
    """An entry for each row of `points`. A point with no quantity in the year has 0 MW."""

    bus: IntArray
    is_generation: BoolArray
    mw: FloatArray
    exempt_mw: FloatArray
    months: IntArray
    bus_count: int

    def on(self, side: str) -> BoolArray:
        return self.is_generation if side == GENERATION else ~self.is_generation

    def by_bus(self, by_point: FloatArray) -> FloatArray:
        return np.bincount(self.bus, by_point, self.bus_count).astype(np.float64)


@dataclass(frozen=True, eq=False)
class Network:
    """The lines that prevail in the year and reach the reference bus (Paso 2)."""

    lines: IntArray
    """Rows of the `lines` table, in the order of the grid's lines."""
    connected: BoolArray
    grid: Grid


@dataclass(frozen=True, eq=False)
class TariffYear:
    study: Study
    number: int
    months: tuple[date, ...]
    """Its twelve months. A narrower span gives that span's own topology and payers."""

    @classmethod
    def of(cls, study: Study, number: int) -> "TariffYear":
        return cls(study, number, months_of_year(study.settings.day(options.PERIOD_START), number))

    def month(self, month: date) -> "TariffYear":
        """One of its months, with that month's own topology, km, payers and scenarios."""
        return TariffYear(self.study, self.number, (month,))

    @cached_property
    def zones(self) -> Zones:
        return Zones.of(self.study)

    @cached_property
    def points(self) -> Points:
        points, buses = self.study[POINTS], self.study[BUSES]
        quantities = self.study[QUANTITIES].where(year=self.number)
        listed = points.positions(quantities.columns["point"])
        mw, exempt_mw = np.zeros(len(points)), np.zeros(len(points))
        mw[listed], exempt_mw[listed] = quantities.numbers("mw"), quantities.numbers("exempt_mw")
        months = in_service(points, self.months).sum(axis=0)
        bus = buses.positions(points.columns["bus"])
        return Points(bus, points.equals("side", GENERATION), mw, exempt_mw, months, len(buses))

    @cached_property
    def lines_in_service(self) -> BoolArray:
        """Months × rows of `lines`."""
        return in_service(self.study[LINES], self.months)

    @cached_property
    def network(self) -> Network:
        whole = _whole_grid(self.study)
        prevailing = np.flatnonzero(prevailing_lines(self.lines_in_service))
        connected = connected_buses(whole.with_lines(prevailing))
        lines = prevailing[connected[whole.from_bus[prevailing]]]
        return Network(lines, connected, whole.with_lines(lines))

    @cached_property
    def load_flow(self) -> LoadFlow:
        blas.keep_to_one_thread()
        return LoadFlow(self.network.grid, len(self.scenario_rows))

    @cached_property
    def scenario_rows(self) -> IntArray:
        """The rows of `scenarios` that set the year's charges: those that name no month.

        A single month uses those that name it, if there are any.
        """
        scenarios = self.study[SCENARIOS]
        of_year = scenarios.equals("year", self.number)
        if len(self.months) == 1 and (own := of_year & scenarios.equals("month", month_name(self.months[0]))).any():
            return np.flatnonzero(own)
        return np.flatnonzero(of_year & scenarios.equals("month", None))

    @cached_property
    def hours(self) -> FloatArray:
        return self.study[SCENARIOS].numbers("hours")[self.scenario_rows]

    @cached_property
    def dispatched_points(self) -> IntArray:
        """The row of `points` for each dispatch column."""
        matrix = self.study[SCENARIOS].matrix
        return self.study[POINTS].positions(matrix.names if matrix else ())

    def dispatch(self, start: int = 0, stop: int | None = None) -> FloatArray:
        """MW for these of the year's scenarios × dispatch columns. A view, where the rows lie together."""
        rows, matrix = self.scenario_rows[start:stop], self.study[SCENARIOS].matrix
        if matrix is None or not len(rows):
            return np.zeros((len(rows), len(self.dispatched_points)))
        return matrix.values[rows[0] : rows[-1] + 1] if rows[-1] - rows[0] == len(rows) - 1 else matrix.values[rows]


class Period:
    """A study with its tariff years, so that checks and methods share each year's one factorisation."""

    def __init__(self, study: Study) -> None:
        self.study = study

    @cached_property
    def years(self) -> list[TariffYear]:
        return [TariffYear.of(self.study, number) for number in self.study.years]

    def year(self, number: int) -> TariffYear:
        return self.years[number - 1]


def _whole_grid(study: Study) -> Grid:
    buses, lines = study[BUSES], study[LINES]
    return Grid(
        bus_count=len(buses),
        reference_bus=buses.find(study.settings.text(options.REFERENCE_BUS)).index,
        from_bus=buses.positions(lines.columns["from_bus"]),
        to_bus=buses.positions(lines.columns["to_bus"]),
        x_pu=lines.numbers("x_pu"),
        tap=lines.numbers("tap"),
        shift_deg=lines.numbers("shift_deg"),
        base_mva=study.settings.number(options.BASE_MVA),
    )
