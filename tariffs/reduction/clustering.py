"""Groups scenarios that look alike: k-means, in which each scenario weighs as much as its hours."""

import numpy as np
from scipy import sparse

from network.grid import FloatArray, IntArray

_MOST_DIMENSIONS = 64
_STARTS = 4
_MOST_ROUNDS = 40


def alike(dispatch_mw: FloatArray, hours: FloatArray, count: int, seed: int) -> IntArray:
    """Each scenario's group, from 0. Fewer than `count` groups if the scenarios do not differ enough.

    Every scenario must have some hours. scipy's k-means takes no weights.
    """
    random = np.random.default_rng(seed)
    places = _placed(dispatch_mw, random)
    tries = [_settled(places, hours, _first_centres(places, hours, count, random)) for _ in range(_STARTS)]
    return min(tries, key=lambda groups: hours @ _squares(places - means(places, hours, groups)[groups]))


def means(values: FloatArray, hours: FloatArray, groups: IntArray) -> FloatArray:
    """Each group's mean row, weighted by hours. Times the group's hours, it is the group's energy."""
    weights = hours / np.bincount(groups, hours)[groups]
    return np.asarray(sparse.csr_array((weights, (groups, np.arange(len(groups))))) @ values)


def _placed(dispatch_mw: FloatArray, random: np.random.Generator) -> FloatArray:
    """A random projection keeps distances nearly in proportion, so thousands of points cost no more than a few."""
    columns = dispatch_mw.shape[1]
    if columns > _MOST_DIMENSIONS:
        dispatch_mw = dispatch_mw @ random.standard_normal((columns, _MOST_DIMENSIONS))
    return np.ascontiguousarray(dispatch_mw - dispatch_mw[0])


def _first_centres(places: FloatArray, hours: FloatArray, count: int, random: np.random.Generator) -> FloatArray:
    """k-means++: a scenario is the likelier to be drawn the further it is from those already drawn."""
    drawn: list[int] = []
    odds, nearest = hours, np.full(len(places), np.inf)
    while len(drawn) < count and odds.any():
        drawn.append(int(random.choice(len(places), p=odds / odds.sum())))
        nearest = np.minimum(nearest, _squares(places - places[drawn[-1]]))
        odds = hours * nearest
    return places[drawn]


def _settled(places: FloatArray, hours: FloatArray, centres: FloatArray) -> IntArray:
    groups = _nearest(places, centres)
    for _ in range(_MOST_ROUNDS):
        before, groups = groups, _nearest(places, means(places, hours, groups))
        if np.array_equal(before, groups):
            break
    return groups


def _nearest(places: FloatArray, centres: FloatArray) -> IntArray:
    """Numbered without the centres that nothing is nearest to."""
    closeness = places @ centres.T
    closeness -= _squares(centres) / 2
    return np.unique(closeness.argmax(axis=1), return_inverse=True)[1]


def _squares(rows: FloatArray) -> FloatArray:
    return np.asarray(np.einsum("ij,ij->i", rows, rows))
