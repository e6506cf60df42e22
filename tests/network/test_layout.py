import numpy as np
import pytest
from scipy.spatial.distance import pdist

from network import layout


def chain(count):
    return np.column_stack([np.arange(count - 1), np.arange(1, count)])


def unplaced(ends, count):
    return layout.places(ends, np.full(count, np.nan), np.full(count, np.nan))


def test_north_is_up_and_a_degree_of_longitude_at_60_degrees_is_half_as_long():
    xy = layout.places(chain(2), np.array([59.0, 61.0]), np.array([10.0, 12.0]))
    assert xy[1] - xy[0] == pytest.approx([1, -2])


def test_a_ring_without_coordinates_is_drawn_round():
    xy = unplaced(np.vstack([chain(12), [[11, 0]]]), 12)
    radius = np.hypot(*(xy - xy.mean(axis=0)).T)
    assert radius == pytest.approx(np.full(12, radius[0]), rel=0.01)


def test_a_bus_without_coordinates_falls_between_its_neighbours():
    xy = layout.places(chain(3), np.array([0.0, np.nan, 0.0]), np.array([2.0, np.nan, 6.0]))
    assert xy == pytest.approx(np.array([[2, 0], [4, 0], [6, 0]]), abs=0.1)


@pytest.mark.parametrize("count", [1, 2, 3, 40, 2000])
def test_islands_and_lone_buses_get_their_own_places_and_always_the_same(count):
    ends = np.random.default_rng(count).integers(0, count, (count // 2, 2))
    first, second = (layout.apart(unplaced(ends, count), 0.01) for _ in range(2))
    assert np.array_equal(first, second)
    assert np.isfinite(first).all()
    assert (pdist(first) > 0).all()


def test_buses_of_one_substation_are_parted_and_a_far_one_stays():
    xy = layout.apart(np.array([[0.0, 0.0]] * 3 + [[500.0, 0.0]]), 40)
    assert pdist(xy).min() > 39
    assert xy[3] == pytest.approx([500, 0], abs=0.1)
