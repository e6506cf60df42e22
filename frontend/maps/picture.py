"""What is painted on a grid's geometry, ready for the templates in `maps/`."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from frontend.maps import scales
from frontend.maps.geometry import WIDTH, Geometry
from frontend.maps.regions import polyline
from network.grid import FloatArray
from network.loadflow import NO_FLOW_MW
from tariffs.engine.year import TariffYear
from tariffs.tables.columns import ZONE
from tariffs.tables.display import number, percent
from tariffs.tables.inputs import BUSES, LINES
from tariffs.tables.table import Table

MOST_LINES = 100
"""In a grid too large to draw in detail, the lines past these most loaded are a faint background."""
_MOST_MARKED_BUSES, _MOST_ZONE_NAME = 60, 10
_ARROW = np.array([6.5, -5 + 4.8j, -5 - 4.8j])
"""Its corners as complex numbers, so that a product turns it."""

Link = Callable[[str, str], str]
"""From "line" or "bus" and a name, to an address."""


@dataclass(frozen=True, eq=False)
class Flows:
    """An entry for each row of `lines`; NaN for one that is not in the year's network."""

    net_mw: FloatArray
    size_mw: FloatArray
    """Over a year, the mean of the absolute flow, which is more than the net flow if the line reverses."""
    loading: FloatArray

    @classmethod
    def of(cls, year: TariffYear, net_mw: FloatArray, size_mw: FloatArray) -> "Flows":
        """From figures for the lines of the year's network."""
        rating_mw = year.study[LINES].numbers("rating_mw")
        net, size = np.full((2, len(rating_mw)), np.nan)
        net[year.network.lines], size[year.network.lines] = net_mw, size_mw
        return cls(net, size, size / np.where(rating_mw > 0, rating_mw, np.nan))

    def most_loaded(self) -> list[int]:
        order = np.lexsort((-np.nan_to_num(self.size_mw, nan=-1), -np.nan_to_num(self.loading, nan=-1)))
        return list(order.tolist())


@dataclass(frozen=True)
class Marks:
    """What is picked out, by row of `lines` and of `buses`, each with a weight that sets the size of its halo."""

    lines: Mapping[int, float] = field(default_factory=dict)
    buses: Mapping[int, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Area:
    path: str
    colour: str
    title: str
    name: str
    charge: str
    """Empty if no zone has one."""
    label_at: str


@dataclass(frozen=True)
class Wire:
    path: str
    arrow: str
    stroke: scales.Stroke
    title: str
    link: str
    halo: int
    faded: bool


@dataclass(frozen=True)
class Node:
    at: str
    title: str
    link: str
    generates: bool
    halo: int


@dataclass(frozen=True)
class Picture:
    width: int
    height: int
    areas: list[Area]
    background: str
    wires: list[Wire]
    nodes: list[Node]
    labels: list[tuple[str, str]]
    charge_heading: str
    charge_steps: list[tuple[str, str]]
    strokes: list[scales.Stroke]


@dataclass(frozen=True, eq=False)
class Painter:
    geometry: Geometry
    year: TariffYear
    flows: Flows
    language: str
    marks: Marks = field(default_factory=Marks)
    link: Link = lambda _kind, _name: ""

    def picture(self, charges: Table | None, heading: str = "") -> Picture:
        """`charges` are one side's in every year, so that a colour means the same in each."""
        scale = scales.ChargeScale.of([] if charges is None else charges.numbers("charge").tolist())
        places = 2 if charges is None else charges.spec["charge"].places
        own = {r.text("zone"): r.number("charge") for r in charges or () if r["year"] == self.year.number}
        ranked = list(dict.fromkeys([*_heaviest(self.marks.lines), *self.flows.most_loaded()]))
        drawn = sorted(ranked) if self.geometry.is_detailed else ranked[:MOST_LINES]
        rest = np.array(ranked[len(drawn) :], dtype=int)
        rest = rest[~np.isnan(self.flows.size_mw[rest])]
        halos = _halos(self.marks.lines, drawn, 6, 14)
        wires = [self._wire(line, halo) for line, halo in zip(drawn, halos, strict=True)]
        return Picture(
            WIDTH,
            self.geometry.height,
            [self._area(zone, own, scale, places) for zone in range(len(self.geometry.outlines))],
            "".join(map(self.geometry.hairlines.__getitem__, rest.tolist())),
            wires,
            self._nodes(),
            [(name, _at(centre)) for name, centre in self.geometry.bus_labels],
            heading,
            [(scale.colour(step), number(step, 2)) for step in scale.steps()] if own else [],
            [s for s in scales.STROKES if s.dashes == "none" or any(wire.stroke is s for wire in wires)],
        )

    def _area(self, zone: int, charges: Mapping[str, float], scale: scales.ChargeScale, places: int) -> Area:
        name, centre = self.geometry.zones.names[zone], self.geometry.zone_labels.get(zone)
        charge, title = number(charges[name], places) if name in charges else "—" if charges else "", self._zone(name)
        label = next((text for text in (title, name) if len(text) <= _MOST_ZONE_NAME), f"{name[:9]}…")
        at, colour = "" if centre is None else _at(centre), scale.colour(charges.get(name))
        return Area(self.geometry.outlines[zone], colour, f"{title}: {charge}" if charge else title, label, charge, at)

    def _zone(self, name: str) -> str:
        return f"{ZONE.label.of(self.language)} {name}"

    def _wire(self, line: int, halo: int) -> Wire:
        row, route, flows = self.year.study[LINES].row(line), self.geometry.routes[line], self.flows
        name, net_mw, loading = row.text("line"), float(flows.net_mw[line]), float(flows.loading[line])
        if np.isnan(net_mw):
            stroke, title = scales.OUT_OF_SERVICE, f"{name}: {scales.OUT_OF_SERVICE.label.of(self.language)}"
        else:
            source, sink = (row.text("from_bus"), row.text("to_bus"))[:: 1 if net_mw >= 0 else -1]
            stroke, title = scales.stroke_of(loading), f"{name}: {source} → {sink}, {number(flows.size_mw[line], 1)} MW"
            title += "" if np.isnan(loading) else f", {percent(loading, 0)}"
        arrow = _arrow(route if net_mw > 0 else route[::-1], line) if abs(net_mw) >= NO_FLOW_MW else ""
        faded = bool(self.marks.lines) and line not in self.marks.lines
        return Wire(polyline(route), arrow, stroke, title, self.link("line", name), halo, faded)

    def _nodes(self) -> list[Node]:
        buses, points, nodes = self.year.study[BUSES], self.year.points, []
        generates = points.by_bus(1.0 * points.is_generation * (points.months > 0))
        shown = range(len(buses)) if self.geometry.is_detailed else _heaviest(self.marks.buses)[:_MOST_MARKED_BUSES]
        for bus, halo in zip(shown, _halos(self.marks.buses, shown, 11, 25), strict=True):
            row = buses.row(bus)
            title = f"{row.text('name') or row.text('bus')}, {row.text('kv')} kV, {self._zone(row.text('zone'))}"
            link = self.link("bus", row.text("bus"))
            nodes.append(Node(_at(self.geometry.buses[bus]), title, link, bool(generates[bus]), halo))
        return nodes


def _heaviest(weights: Mapping[int, float]) -> list[int]:
    return sorted(weights, key=weights.__getitem__, reverse=True)


def _halos(weights: Mapping[int, float], indexes: Iterable[int], least: int, most: int) -> list[int]:
    top = max(weights.values(), default=0) or 1
    return [
        round(least + (most - least) * math.sqrt(max(0.0, weights[index]) / top)) if index in weights else 0
        for index in indexes
    ]


def _arrow(route: FloatArray, line: int) -> str:
    """Near the middle. Neighbouring rows are usually twin circuits, so their arrows are set one behind the other."""
    start, stop = (complex(*point) for point in route[1:3].tolist())
    length = max(abs(stop - start), 1e-9)
    unit = (stop - start) / length
    centre = (start + stop) / 2 + unit * min(6.0, length / 4) * (-1) ** line
    return f"{polyline((centre + _ARROW * unit).view(np.float64).reshape(-1, 2))}Z"


def _at(point: FloatArray) -> str:
    return f"translate({point[0]:.1f} {point[1]:.1f})"


def charge_heading(charges: Table, side: str, language: str) -> str:
    column, whose = charges.spec["charge"], charges.spec["side"].choice_label(side).of(language).lower()
    return f"{column.label.of(language)}, {whose} ({column.unit.of(language)})"
