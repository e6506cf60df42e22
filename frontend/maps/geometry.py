"""A study's grid on the page. It uses every line of every year, so nothing moves from one year to the next."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frontend.maps import regions
from frontend.maps.labels import LETTER_WIDTH, Room
from network import layout
from network.grid import FloatArray, IntArray
from tariffs.engine.study import Study
from tariffs.engine.year import Zones
from tariffs.tables.inputs import BUSES, LINES

WIDTH = 1200
MOST_LABEL = 22
ZONE_LABEL_HALF = np.array([33.0, 18.0])

_MOST_DETAILED_BUSES, _MOST_DETAILED_LINES, _MOST_ZONE_LABELS = 80, 200, 40
_MARGIN, _LEAST_HEIGHT, _MOST_HEIGHT = 85, 380, 760
# With fewer of its lines inside one zone, the zones of a large grid are too mixed to be regions.
_LEAST_INNER_SHARE = 0.5
_LARGE_GRID_ROUNDS = 12
_CIRCUIT_GAP, _MOST_BUNDLE = 7.0, 48.0
# A long thin country gets a little more height than is true, because that is where its labels go.
_MOST_STRETCH = 1.4


@dataclass(frozen=True, eq=False)
class Geometry:
    height: int
    buses: FloatArray
    routes: FloatArray
    """Lines × 4 points: each circuit leaves its bus, runs beside its twins, and comes back in."""
    zones: Zones
    outlines: list[str]
    zone_labels: dict[int, FloatArray]
    bus_labels: list[tuple[str, FloatArray]]
    """Empty for a grid too large to draw in detail."""
    located: int
    """How many buses have coordinates."""

    @property
    def is_detailed(self) -> bool:
        return bool(self.bus_labels)

    @cached_property
    def hairlines(self) -> list[str]:
        """For each line, a straight path to the nearest pixel."""
        return [f"M{a},{b} {c},{d}" for a, b, c, d in self.routes[:, ::3].round().astype(int).reshape(-1, 4).tolist()]

    @classmethod
    def of(cls, study: Study) -> "Geometry":
        buses, zones = study[BUSES], Zones.of(study)
        ends = np.column_stack([buses.positions(study[LINES].columns[end]) for end in ("from_bus", "to_bus")])
        lat, lon = buses.numbers("lat"), buses.numbers("lon")
        detailed = len(buses) <= _MOST_DETAILED_BUSES and len(ends) <= _MOST_DETAILED_LINES
        xy, height = _on_the_page(layout.places(ends, lat, lon), ends, detailed=detailed)
        routes, size = _routes(xy, ends, _CIRCUIT_GAP if detailed else 2.0), (WIDTH, height)
        located = int((~np.isnan(lat + lon)).sum())
        if not detailed and np.mean(zones.of_bus[ends[:, 0]] == zones.of_bus[ends[:, 1]]) < _LEAST_INNER_SHARE:
            dots = [regions.dots(xy[zones.of_bus == zone]) for zone in range(len(zones.names))]
            return cls(height, xy, routes, zones, dots, {}, [], located)
        ground = regions.zone_ground(xy, zones.of_bus, ends, size, 62 if detailed else 30)
        room = Room(size, xy, _ink(routes)) if detailed else Room(size, xy[:0], xy[:0])
        names = [_short(row.text("name") or row.text("bus")) for row in buses] if detailed else []
        halves = [np.array([len(name) * LETTER_WIDTH / 2, 7.0]) for name in names]
        bus_labels = [(name, room.beside(xy[bus], halves[bus])) for bus, name in enumerate(names)]
        outlines = regions.outlines(ground, len(zones.names))
        return cls(height, xy, routes, zones, outlines, _zone_labels(room, ground, zones), bus_labels, located)


def _on_the_page(xy: FloatArray, ends: IntArray, *, detailed: bool) -> tuple[FloatArray, int]:
    xy, height = _fitted(xy, _MOST_STRETCH)
    spacing = float(np.sqrt(WIDTH * height / len(xy)))
    if not detailed:
        return _fitted(layout.apart(xy, spacing * 0.45, _LARGE_GRID_ROUNDS), 1.0)
    pairs, circuits = np.unique(np.sort(ends, axis=1), axis=0, return_counts=True)
    clearance = np.minimum(circuits * _CIRCUIT_GAP, _MOST_BUNDLE) / 2 + 17
    return _fitted(layout.untangled(xy, pairs, min(66.0, spacing * 0.6), clearance), 1.0)


def _fitted(xy: FloatArray, stretch: float) -> tuple[FloatArray, int]:
    """Centred on a page that is as high as it needs."""
    extent = np.maximum(np.ptp(xy, axis=0), 1e-9)
    fill = (np.array([WIDTH, _MOST_HEIGHT]) - 2 * _MARGIN) / extent
    scale = np.minimum(fill, fill.min() * stretch)
    height = max(_LEAST_HEIGHT, round(extent[1] * scale[1]) + 2 * _MARGIN)
    return (xy - xy.min(axis=0) - extent / 2) * scale + (WIDTH / 2, height / 2), height


def _routes(xy: FloatArray, ends: IntArray, gap: float) -> FloatArray:
    pairs = [(min(pair), max(pair)) for pair in ends.tolist()]
    counts, seen, aside = Counter(pairs), Counter[tuple[int, int]](), []
    for pair in pairs:
        aside.append((seen[pair] - (counts[pair] - 1) / 2) * min(gap, _MOST_BUNDLE / counts[pair]))
        seen[pair] += 1
    start, stop = xy[ends[:, 0]], xy[ends[:, 1]]
    length = np.maximum(np.hypot(*(stop - start).T), 1e-9)[:, None]
    along = (stop - start) / length
    shift = along[:, ::-1] * (-1, 1) * (np.array(aside) * np.where(ends[:, 0] < ends[:, 1], 1, -1))[:, None]
    lead = along * np.minimum(length * 0.28, 30)
    return np.stack([start, start + lead + shift, stop - lead + shift, stop], axis=1)


def _ink(routes: FloatArray) -> FloatArray:
    legs = zip(routes[:, :-1].reshape(-1, 2), routes[:, 1:].reshape(-1, 2), strict=True)
    return np.vstack([np.empty((0, 2)), *(np.linspace(a, b, 2 + int(np.hypot(*(b - a)) / 6)) for a, b in legs)])


def _zone_labels(room: Room, ground: IntArray, zones: Zones) -> dict[int, FloatArray]:
    """Each on its own zone's ground, as near its middle as there is room."""
    labels = {}
    for zone in range(len(zones.names)) if len(zones.names) <= _MOST_ZONE_LABELS else ():
        if len(spots := regions.spots(ground, zone)):
            spots = spots[:: 1 + len(spots) // 600]
            labels[zone] = room.best(spots, ZONE_LABEL_HALF, np.hypot(*(spots - np.median(spots, axis=0)).T) / 12)
    return labels


def _short(name: str) -> str:
    return name if len(name) <= MOST_LABEL else f"{name[: MOST_LABEL - 1]}…"
