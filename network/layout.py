"""Where to draw each bus: at its coordinates if it has them, else where its lines suggest. Nothing here is random.

Places are buses × (x, y), with y growing southwards, as on a screen.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg
from scipy.spatial import KDTree

from network.grid import BoolArray, FloatArray, IntArray

_PIVOTS, _MOST_FOR_STRESS, _STRESS_ROUNDS = 40, 300, 150
_NEIGHBOURS = 6
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def places(ends: IntArray, lat: FloatArray, lon: FloatArray) -> FloatArray:
    """In no particular unit. `ends` is lines × 2 buses, and a blank coordinate is NaN."""
    known = ~np.isnan(lat + lon)
    squeeze = np.cos(np.radians(lat[known].mean())) if known.any() else 1.0
    given: FloatArray = np.column_stack([lon * squeeze, -lat])
    if len(np.unique(given[known], axis=0)) < 2:
        return _by_hops(_links(ends, len(lat)))
    if known.all():
        return given
    links = _links(ends, len(lat))
    return _pinned(_by_hops(links), links, known, given)


def apart(xy: FloatArray, gap: float, rounds: int = 30) -> FloatArray:
    """Moves buses that are nearer than `gap` away from each other, and leaves the rest."""
    turns = np.arange(len(xy)) * _GOLDEN_ANGLE
    xy = xy + gap * 1e-3 * np.column_stack([np.cos(turns), np.sin(turns)])  # Parts those in the very same place.
    for _round in range(rounds):
        xy = xy + _from_neighbours(xy, gap)
    return np.asarray(xy)


def untangled(xy: FloatArray, ends: IntArray, gap: float, clearance: FloatArray) -> FloatArray:
    """Also keeps each bus off the lines that do not end at it. The work is buses × lines, so for small grids."""
    xy = apart(xy, gap)
    for _round in range(120):
        xy = xy + _from_neighbours(xy, gap) + _from_lines(xy, ends, clearance)
    return xy


def _from_neighbours(xy: FloatArray, gap: float) -> FloatArray:
    if len(xy) < 2:
        return np.zeros_like(xy)
    distance, nearest = KDTree(xy).query(xy, list(range(2, min(len(xy), _NEIGHBOURS + 1) + 1)))
    push = np.maximum(gap - distance, 0) / np.maximum(distance, 1e-9)
    return np.asarray(0.3 * np.einsum("bn,bnd->bd", push, xy[:, None] - xy[nearest]))


def _from_lines(xy: FloatArray, ends: IntArray, clearance: FloatArray) -> FloatArray:
    start, along = xy[ends[:, 0]], xy[ends[:, 1]] - xy[ends[:, 0]]
    length = np.maximum(np.hypot(*along.T), 1e-9)
    normal, offset = along[:, ::-1] * (-1, 1) / length[:, None], xy[:, None] - start
    part, across = np.einsum("bld,ld->bl", offset, along) / length**2, np.einsum("bld,ld->bl", offset, normal)
    beside = (part > 0.02) & (part < 0.98)
    push = 0.15 * beside * np.where(across < 0, -1, 1) * (clearance - np.abs(across)).clip(min=0)
    move: FloatArray = push @ normal
    for end, weight in enumerate((1 - part, part)):
        np.add.at(move, ends[:, end], -(push * weight).sum(axis=0)[:, None] * normal)
    return move.clip(-4, 4)


def _links(ends: IntArray, count: int) -> sparse.csr_array:
    """Which buses are joined. Each island is tied to the first bus, so that it gets a place beside the rest."""
    joined = sparse.csr_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(count, count))
    firsts = np.unique(csgraph.connected_components(joined, directed=False)[1], return_index=True)[1][1:]
    joined = joined + sparse.csr_array((np.ones(len(firsts)), (firsts, np.zeros_like(firsts))), shape=joined.shape)
    return sparse.csr_array((joined + joined.T) > 0).astype(np.float64)


def _by_hops(links: sparse.csr_array) -> FloatArray:
    """Distances on the page follow the number of lines between buses: pivot MDS (Brandes and Pich), then refined."""
    count = links.shape[0]
    if count < 3:
        return np.column_stack([np.arange(count, dtype=np.float64), np.zeros(count)])
    hops = [csgraph.dijkstra(links, indices=[0])[0]]
    while len(hops) < min(count, _PIVOTS):
        hops.append(csgraph.dijkstra(links, indices=[int(np.min(hops, axis=0).argmax())])[0])
    squared = np.array(hops).T ** 2
    squared -= squared.mean(axis=0)
    squared -= squared.mean(axis=1)[:, None]
    vectors, sizes, _pivots = np.linalg.svd(squared, full_matrices=False)
    xy: FloatArray = vectors[:, :2] * np.sqrt(sizes[:2])
    xy = np.round(xy * np.where(xy[0] > 0, -1, 1), 9)  # The signs and last digits of an SVD depend on the library.
    return _relaxed(xy, csgraph.dijkstra(links)) if count <= _MOST_FOR_STRESS else _evened(xy)


def _relaxed(xy: FloatArray, hops: FloatArray) -> FloatArray:
    """Stress majorisation, which opens the branches that MDS folds together."""
    weight = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse, xy = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight), apart(xy, 0.1, 1)
    for _round in range(_STRESS_ROUNDS):
        pull = weight * hops / np.maximum(np.linalg.norm(xy[:, None] - xy, axis=2), 1e-9)
        xy = inverse @ (pull.sum(axis=1)[:, None] * xy - pull @ xy)
    return xy


def _evened(xy: FloatArray) -> FloatArray:
    """Halfway to an even spread along each axis, so that a few long spurs do not take all the room."""
    ranks = xy.argsort(axis=0, kind="stable").argsort(axis=0) / len(xy)
    return np.asarray(xy + ranks * np.ptp(xy, axis=0))


def _pinned(xy: FloatArray, links: sparse.csr_array, known: BoolArray, given: FloatArray) -> FloatArray:
    """Turns and scales a layout on to the known places, then lets each known bus drag its neighbours the rest."""
    drawn, wanted = xy @ (1, 1j), given[known] @ (1, 1j)
    fits = []
    for mirrored in (drawn, drawn.conj()):
        terms = np.column_stack([mirrored, np.ones(len(xy))])
        fits.append(terms @ np.linalg.lstsq(terms[known], wanted)[0])
    best = min(fits, key=lambda fit: round(float(np.abs(fit[known] - wanted).sum()), 9))
    fitted: FloatArray = np.column_stack([best.real, best.imag])
    laplacian = sparse.csr_array(sparse.diags_array(links @ np.ones(len(xy))) - links)[~known]
    fitted[~known] += linalg.splu(laplacian[:, ~known].tocsc()).solve(-laplacian[:, known] @ (given - fitted)[known])
    fitted[known] = given[known]
    return fitted
