"""The load row's verdicts can fail."""

from benchmarks.load.measuring import reader_figures, run_figures
from benchmarks.load.readers import Answer

ALONE = (1, "succeeded", 1, 40)


def verdicts(figures):
    return [(figure.figure, figure.cells[-1]) for figure in figures if figure.target]


def test_readers_that_wait_four_times_as_long_or_meet_errors_miss():
    quiet, busy = (
        [Answer("/", 200, 0.25)] * 20,
        [Answer("/", 200, 1.0)] * 18 + [Answer("/", 500, 1.0), Answer("/", 0, 1)],
    )
    assert verdicts(reader_figures(quiet, quiet, [Answer("/", 202, 1)])) == [(1, "yes"), (0, "yes")]
    assert verdicts(reader_figures(quiet, busy, [Answer("/", 503, 1)])) == [(4, "**no**"), (3, "**no**")]


def test_lost_and_doubled_runs_are_counted():
    assert verdicts(run_figures([ALONE, (2, "succeeded", 1, 40)], 1)) == [(0, "yes"), (0, "yes")]
    lost = [(2, "queued", 0, None), (3, "succeeded", 1, 39)]
    doubled = [(4, "succeeded", 2, 40), (5, "succeeded", 1, 80)]
    assert verdicts(run_figures([ALONE, *lost, *doubled], 5)) == [(3, "**no**"), (2, "**no**")]
    assert not any(figure.holds for figure in run_figures([ALONE, *lost, *doubled], 5))
    assert verdicts(run_figures([ALONE, ALONE, ALONE], 1)) == [(0, "yes"), (1, "**no**")]
