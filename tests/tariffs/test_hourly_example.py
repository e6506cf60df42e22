import numpy as np
import pytest

from tariffs.engine.checking import check_study
from tariffs.examples import EXAMPLES
from tariffs.tables.digest import matrix_bytes, sha256

STUDY = EXAMPLES["panama-hourly"].study()
DISPATCH = STUDY.tables["scenarios"].matrix


def mw(**which):
    """Days × hours, for the points of that kind together."""
    names = STUDY.tables["points"].where(**which).texts("point")
    return DISPATCH.values[:, np.isin(DISPATCH.names, names)].sum(axis=1).reshape(365, 24)


def test_it_is_labelled_and_every_hour_balances_within_capacity():
    assert (STUDY.is_illustrative, check_study(STUDY)[1]) == (True, [])
    assert mw(side="generation") == pytest.approx(mw(side="demand"), abs=1e-9)
    assert DISPATCH.values.min() == 0


def test_it_has_days_and_seasons():
    october, march = slice(92, 123), slice(243, 274)
    sun, wind, water = (mw(technology=name) for name in ("solar", "wind", "hydro"))
    assert sun[:, :6].max() == 0 < sun[:, 12].min()
    assert (mw(side="demand")[:, 14] > mw(side="demand")[:, 3]).all()
    assert wind[march].mean() > 4 * wind[october].mean()
    assert water[october].mean() > 2 * water[march].mean()


def test_it_is_the_same_on_every_machine():
    """The hash pins the values, on which the figures in docs/hourly.md rest."""
    assert sha256(matrix_bytes(DISPATCH.values)) == "2f9b31cdb12df7e5bdb80a0dfda466bafdae078987d34e3947a07653d671ddc0"
