"""How far Pliego's results lie from the peers'."""

import csv
from collections.abc import Iterator

import numpy as np

from benchmarks.cases import Case
from benchmarks.report import Agreement
from network.grid import FloatArray
from tariffs.engine.block import Block, blocks_of
from tariffs.methods.cuspt_2021.use import tracings

# Pliego takes a flow under 1e-6 MW for none, and lightsim2grid does not.
_FLOW_TOLERANCE_MW = 2e-6
_SHARE_TOLERANCE_MW = 1e-6


def _gap(ours: FloatArray, theirs: FloatArray) -> float:
    """NaN if either holds one, which agrees with nothing."""
    return float(np.abs(ours - theirs).max())


def flows(case: Case) -> Agreement:
    theirs, start, gaps = case.lightsim, 0, []
    for block in blocks_of(case.year):
        stop = start + len(block.hours)
        gaps.append(_gap(block.flow_mw[theirs.lines].T, theirs.flow_mw[start:stop]))
        start = stop
    what = "Every line's flow in every hour"
    return Agreement(what, case.label, "lightsim2grid", float(np.max(gaps)), _FLOW_TOLERANCE_MW)


def written_loading(case: Case, calculations: str) -> Agreement:
    """After `case.command`."""
    with (case.folder / calculations / "line_loading.csv").open(encoding="utf-8") as file:
        ours = np.array([(row["mean_mw"], row["max_mw"]) for row in csv.DictReader(file)], dtype=np.float64)
    size_mw = np.abs(case.lightsim.flow_mw)
    gap = _gap(ours[case.lightsim.lines], np.column_stack([size_mw.mean(axis=0), size_mw.max(axis=0)]))
    return Agreement(
        "Mean and highest flows that the command wrote", case.label, "lightsim2grid", gap, _FLOW_TOLERANCE_MW
    )


def shares(case: Case) -> Iterator[Agreement]:
    theirs = case.infrafair
    for side, tracing in tracings(case.first_hour).items():
        gap = _gap((theirs.corridors @ tracing.shares_mw(0)).toarray(), theirs.shares_mw[side])
        yield Agreement(f"Every bus's share of every line, {side}", case.label, "InfraFair", gap, _SHARE_TOLERANCE_MW)


def prices(case: Case) -> Iterator[Agreement]:
    """A year is priced without forming the shares. With a random price for each corridor's MW, both must tally."""
    theirs, hour = case.infrafair, Block.of(case.year, 0, 1)
    per_mw = np.random.default_rng(0).random(theirs.corridors.shape[0])
    line_cost = (theirs.corridors.T @ per_mw)[:, None] * np.abs(hour.flow_mw)
    for side, tracing in tracings(hour).items():
        (price,) = tracing.prices([line_cost])
        gap = _gap((price * tracing.own_mw)[:, 0], per_mw @ theirs.shares_mw[side])
        yield Agreement(
            f"Each bus's use in the year's first hour, {side}", case.label, "InfraFair", gap, _SHARE_TOLERANCE_MW
        )
