import numpy as np
import pytest
from pypower.api import makePTDF

from network.spurs import Spurs
from tests.network.test_loadflow import grid_of, pypower_case, random_grid

TRIANGLE = [(0, 1, 0.1), (1, 2, 0.1), (2, 0, 0.1)]


def test_parallel_lines_of_a_spur_share_what_lies_beyond_them():
    spurs = Spurs.of(grid_of([*TRIANGLE, (2, 3, 0.1), (3, 2, 0.3), (4, 3, 0.2)], buses=6))
    assert spurs.root.tolist() == [0, 1, 2, 2, 2, 5]
    assert spurs.has_line.tolist() == [False] * 3 + [True] * 3
    assert spurs.sizes.toarray()[3:, 3:5] == pytest.approx(np.array([[0.75, 0.75], [0.25, 0.25], [0, 1]]))


def test_the_way_to_the_reference_bus_is_no_spur():
    assert not Spurs.of(grid_of([*TRIANGLE, (2, 3, 0.1)], buses=4, reference=3)).has_line.any()


@pytest.mark.parametrize("lines", [[], [(0, 1, 0.1), (1, 2, 0.1)]])
def test_a_grid_may_have_no_mesh(lines):
    assert Spurs.of(grid_of(lines, reference=2)).has_line.all()


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("seed", range(10))
def test_spurs_agree_with_pypowers_sensitivities(seed):
    grid, injection_mw = random_grid(seed)
    case, spurs = pypower_case(grid, injection_mw[:, 0]), Spurs.of(grid)
    beta = np.asarray(makePTDF(grid.base_mva, case["bus"], case["branch"], grid.reference_bus))
    rebuilt = np.where(spurs.has_line[:, None], spurs.sizes.toarray(), np.abs(beta[:, spurs.root]))
    assert rebuilt == pytest.approx(np.abs(beta), abs=1e-9)
