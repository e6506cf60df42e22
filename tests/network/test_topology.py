import numpy as np
import pytest

from network.topology import connected_buses, prevailing_lines
from tests.network.test_loadflow import grid_of

SETS = {"a": [True, False], "b": [True, True], "c": [False, True]}


@pytest.mark.parametrize(
    ("months", "winner"),
    [("aaaaaaabbbbb", "a"), ("aaaaaabbbbbb", "b"), ("aaabbbbbcccc", "b"), ("aaabbbbbbaaa", "a"), ("aaaaabbbbbcc", "b")],
)
def test_the_most_frequent_set_of_lines_prevails_and_a_tie_goes_to_the_later(months, winner):
    assert prevailing_lines(np.array([SETS[month] for month in months])).tolist() == SETS[winner]


def test_only_buses_with_a_path_to_the_reference_are_connected():
    grid = grid_of([(0, 1, 0.1), (3, 2, 0.1)], buses=5, reference=2)
    assert connected_buses(grid).tolist() == [False, False, True, True, False]
