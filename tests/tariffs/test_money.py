import pytest

from tariffs.money import rounded
from tariffs.tables.display import number


@pytest.mark.parametrize(
    ("value", "cents"),
    [(2.675, "2.68"), (-2.675, "-2.68"), (5.124999999999999, "5.13"), (5.12499, "5.12"), (-0.001, "0.00")],
)
def test_halves_round_away_from_zero_whatever_the_float_noise(value, cents):
    assert str(rounded(value)) == cents


def test_numbers_are_written_as_in_panama():
    assert number(-1234567.895) == "-1,234,567.90"
