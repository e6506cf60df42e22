"""The scenarios that a question is about, one or a year's, as blocks. For answers worked out after a run."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from network.grid import FloatArray, IntArray
from tariffs.engine.block import Block, blocks_of
from tariffs.engine.year import TariffYear
from tariffs.problems import InputError, Place
from tariffs.tables.inputs import SCENARIOS
from tariffs.tables.spec import TableSpec
from tariffs.text import Text, nearest

_VALUES_AT_ONCE = 1_500_000

Reader = Callable[[IntArray], Iterable[tuple[IntArray, FloatArray]]]
"""Reads these rows of `scenarios` a few at a time, in any order: their positions among those asked for, and MW."""


def weighed_blocks(
    year: TariffYear, scenario: str | None = None, read: Reader | None = None
) -> Iterator[tuple[Block, FloatArray]]:
    """Each with what its scenarios weigh in a mean of MW. Without `read`, the dispatch is the study's own."""
    if scenario is None:
        return ((block, block.weights) for _indexes, block in _whole_year(year, read))
    index = position(SCENARIOS, scenario_names(year), scenario)
    return ((one_scenario(year, at, read), np.ones(1)) for at in [index])


def one_scenario(year: TariffYear, index: int, read: Reader | None = None) -> Block:
    if read is None:
        return Block.of(year, index, index + 1)
    ((_indexes, block),) = _read(year, np.array([index]), read)
    return block


def by_scenario(year: TariffYear, figures: Callable[[Block], FloatArray], read: Reader | None = None) -> FloatArray:
    """The figures of every block, side by side in the order of the year's scenarios."""
    indexes, parts = zip(*((at, np.array(figures(block))) for at, block in _whole_year(year, read)), strict=True)
    return np.concatenate(parts, axis=-1)[..., np.concatenate(indexes).argsort()]


def net_flow_mw(year: TariffYear, scenario: str | None = None, read: Reader | None = None) -> FloatArray:
    """For each line of the network. Flows are linear, so the year's mean is the flow of its mean dispatch."""
    mean_mw = np.sum([time @ block.dispatch_mw for block, time in weighed_blocks(year, scenario, read)], axis=0)
    return Block(year, np.ones(1), np.ones(1), mean_mw[None, :]).flow_mw[:, 0]


def scenario_names(year: TariffYear) -> list[str]:
    names = year.study[SCENARIOS].texts("scenario")
    return [names[row] for row in year.scenario_rows.tolist()]


def position(spec: TableSpec, names: list[str], name: str) -> int:
    """Of a name that a user gave."""
    if name not in names:
        message = Text(f"It is not in the table “{spec.label.en}”.", f"No existe en la tabla «{spec.label.es}».")
        place = Place(spec.name, None, spec.key[-1], name)
        raise InputError(place.error("unknown_reference", message + nearest(name, names)))
    return names.index(name)


def _whole_year(year: TariffYear, read: Reader | None) -> Iterator[tuple[IntArray, Block]]:
    if read:
        yield from _read(year, np.arange(len(year.hours)), read)
        return
    start = 0
    for block in blocks_of(year):
        yield np.arange(start, start := start + len(block.hours)), block


def _read(year: TariffYear, indexes: IntArray, read: Reader) -> Iterator[tuple[IntArray, Block]]:
    step = max(1, _VALUES_AT_ONCE // max(year.network.grid.line_count, year.network.grid.bus_count))
    for positions, dispatch_mw in read(year.scenario_rows[indexes]):
        for start in range(0, len(positions), step):
            some = indexes[positions[start : start + step]]
            hours = year.hours[some]
            yield some, Block(year, hours, hours / year.hours.sum(), dispatch_mw[start : start + step])
