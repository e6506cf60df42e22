"""Each zone as a soft region: the ground that is near its own buses and lines, and nearer to them than to others."""

import contourpy
import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from network.grid import FloatArray, IntArray

_CELL, _BLUR_CELLS, _MARGIN_CELLS = 4, 2.2, 9
# Above a half, so that neighbours leave a strip between them.
_EDGE = 0.56


def zone_ground(xy: FloatArray, zone: IntArray, ends: IntArray, size: tuple[int, int], reach: float) -> IntArray:
    """Columns × rows of cells, each with its zone's index plus 1, or 0."""
    inner = ends[zone[ends[:, 0]] == zone[ends[:, 1]]]
    inner = inner[np.hypot(*(xy[inner[:, 0]] - xy[inner[:, 1]]).T) < 7 * reach]
    along = np.linspace(xy[inner[:, 0]], xy[inner[:, 1]], 12)[1:-1].reshape(-1, 2)
    owner = np.concatenate([zone + 1, np.tile(zone[inner[:, 0]] + 1, 10), [0]])
    cells = np.stack(np.meshgrid(*(np.arange(0, side, _CELL) for side in size), indexing="ij"), axis=-1)
    return np.asarray(owner[KDTree(np.vstack([xy, along])).query(cells, distance_upper_bound=reach)[1]])


def outlines(ground: IntArray, zone_count: int) -> list[str]:
    """An SVG path for each zone. Empty for one too small or too scattered to show."""
    padded, paths = np.pad(ground, _MARGIN_CELLS), []
    for index, box in enumerate(ndimage.find_objects(padded, zone_count)):
        if box is None:
            paths.append("")
            continue
        across, down = (slice(side.start - _MARGIN_CELLS, side.stop + _MARGIN_CELLS) for side in box)
        soft = ndimage.gaussian_filter(1.0 * (padded[across, down] == index + 1), _BLUR_CELLS)
        corner = np.array([across.start, down.start]) - _MARGIN_CELLS
        rings = contourpy.contour_generator(z=soft.T).lines(_EDGE)
        paths.append("".join(f"{polyline((np.asarray(ring)[::2] + corner) * _CELL)}Z" for ring in rings))
    return paths


def dots(xy: FloatArray) -> str:
    """An SVG path with a dot at each bus, for a zone so mixed with others that it has no ground of its own."""
    return "".join(f"M{x - 3},{y}a3,3 0 1 0 6,0a3,3 0 1 0 -6,0" for x, y in xy.round().astype(int).tolist())


def spots(ground: IntArray, zone: int) -> FloatArray:
    """Places all over a zone's ground."""
    return np.asarray(np.argwhere(ground[::2, ::2] == zone + 1) * 2.0 * _CELL)


def polyline(points: FloatArray) -> str:
    return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points.tolist())
