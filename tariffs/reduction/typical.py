"""A study with each year's scenarios replaced by a few typical ones, which keep its hours and each point's energy."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tariffs.engine.pipeline import solves_flows
from tariffs.engine.study import Study
from tariffs.engine.year import Period, TariffYear
from tariffs.problems import Place, Problem, stop_on_errors
from tariffs.reduction.clustering import alike, means
from tariffs.reduction.tables import MEMBERS
from tariffs.tables import options
from tariffs.tables.inputs import SCENARIOS, SETTINGS
from tariffs.tables.spec import LONGEST_TEXT
from tariffs.tables.table import Matrix, Table
from tariffs.text import Text

MOST_TYPICAL = 200
MOST_SEED = 2**32 - 1


@dataclass(frozen=True)
class Reduced:
    study: Study
    members: Table


def reduced(study: Study, count: int, seed: int = 0, name: str = "") -> Reduced:
    """Of a study that has passed its checks. `name` serves if its settings give none. Raises `InputError`.

    A year with no more than `count` scenarios stays as it is, and so do the scenarios of a billing month.
    """
    years = Period(study).years if solves_flows(study) else []
    stop_on_errors(_refusals(years, count, seed))
    scenarios, long_years = study[SCENARIOS], [year for year in years if len(year.hours) > count]
    typical, members = zip(*(_typical(year, count, seed) for year in long_years), strict=True)
    replaced = np.concatenate([year.scenario_rows for year in long_years])
    kept = scenarios.take(np.setdiff1d(np.arange(len(scenarios)), replaced).tolist())
    tables = _stacked([*typical, kept]), _renamed(study, count, name)
    return Reduced(study.with_tables(*tables), Table.joined(MEMBERS, members))


def _refusals(years: list[TariffYear], count: int, seed: int) -> Iterator[Problem]:
    asked, most = Place(column="scenarios", value=str(count)), max((len(year.hours) for year in years), default=0)
    if not 1 <= count <= MOST_TYPICAL:
        message = Text(f"Ask for 1 to {MOST_TYPICAL} scenarios.", f"Pida de 1 a {MOST_TYPICAL} escenarios.")
        yield asked.error("out_of_range", message)
    elif not years:
        message = Text(
            "This study's calculations use no scenarios.", "Los cálculos de este estudio no usan escenarios."
        )
        yield asked.error("nothing_to_reduce", message)
    elif most <= count:
        message = Text(
            f"No year has more than {most} scenario(s), so there is nothing to reduce.",
            f"Ningún año tiene más de {most} escenario(s): no hay nada que reducir.",
        )
        yield asked.error("nothing_to_reduce", message)
    if not 0 <= seed <= MOST_SEED:
        message = Text(f"A seed goes from 0 to {MOST_SEED}.", f"La semilla va de 0 a {MOST_SEED}.")
        yield Place(column="seed", value=str(seed)).error("out_of_range", message)


def _typical(year: TariffYear, count: int, seed: int) -> tuple[Table, Table]:
    """Its typical scenarios, from the highest demand to the lowest, and their members."""
    scenarios, lasting = year.study[SCENARIOS], year.hours > 0
    hours, dispatch_mw = year.hours[lasting], year.dispatch() if lasting.all() else year.dispatch()[lasting]
    groups = alike(dispatch_mw, hours, count, seed)
    typical_mw = means(dispatch_mw, hours, groups)
    order = np.argsort(-typical_mw[:, ~year.points.is_generation[year.dispatched_points]].sum(axis=1), kind="stable")
    names = [f"T{number:0{len(str(len(order)))}}" for number in range(1, len(order) + 1)]
    typical = Table.of_columns(
        SCENARIOS,
        {"year": [year.number] * len(names), "scenario": names, "hours": np.bincount(groups, hours)[order].tolist()},
        scenarios.matrix and Matrix(scenarios.matrix.names, typical_mw[order]),
    )
    originals, ranks = scenarios.texts("scenario"), np.argsort(order)[groups]
    rows = zip(year.scenario_rows[lasting], ranks, strict=True)
    return typical, Table.of_rows(MEMBERS, [(year.number, originals[row], names[rank]) for row, rank in rows])


def _stacked(parts: list[Table]) -> Table:
    """In order of year."""
    matrices = [part.matrix for part in parts if part.matrix]
    matrix = Matrix(matrices[0].names, np.concatenate([each.values for each in matrices])) if matrices else None
    table = Table.of_columns(SCENARIOS, Table.joined(SCENARIOS, parts).columns, matrix)
    table = table.take(np.argsort(table.numbers("year"), kind="stable").tolist())
    return Table.of_columns(SCENARIOS, table.columns, table.matrix)


def _renamed(study: Study, count: int, fallback: str) -> Table:
    """So that the two are not mistaken for each other."""
    mark = " · 1 escenario típico" if count == 1 else f" · {count} escenarios típicos"
    name = (study.settings.text(options.NAME) or fallback)[: LONGEST_TEXT - len(mark)] + mark
    others = [(row["key"], row["value"]) for row in study[SETTINGS] if row["key"] != options.NAME.name]
    keys, values = zip((options.NAME.name, name.lstrip(" ·")), *others, strict=True)
    return Table.of_columns(SETTINGS, {"key": keys, "value": values})
