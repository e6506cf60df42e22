"""Pieces of Pliego's work, timed on a study in memory: `python -m benchmarks.probes NAME NETWORK SCENARIOS`."""

import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks import networks
from benchmarks.networks import Network
from benchmarks.studies import HOURS_A_YEAR, LEAST_COMPILED_BUSES, hourly_study
from tariffs.engine.block import Block, blocks_of
from tariffs.engine.pipeline import calculate
from tariffs.engine.threads import default_jobs
from tariffs.engine.year import Period
from tariffs.methods.cuspt_2021.use import tracings

Work = Callable[[], object]

_TRIES = 3


def _calculation(calculations: str, network: Network, scenarios: int) -> Work:
    return partial(calculate, hourly_study(network, calculations, scenarios))


def _dc_flows(network: Network, scenarios: int) -> Work:
    study = hourly_study(network, "flows", scenarios)
    return lambda: [block.flow_mw.shape for block in blocks_of(Period(study).year(1))]


def _shares(network: Network, scenarios: int) -> Work:
    study = hourly_study(network, scenarios=scenarios)
    return lambda: [side.shares_mw(0) for side in tracings(Block.of(Period(study).year(1), 0, 1)).values()]


def _bare_products(network: Network, scenarios: int) -> Work:
    """|β| · power and |β|ᵀ · prices at the buses that have payers, each one call of BLAS into memory already there."""
    random, lines, buses = np.random.default_rng(0), network.grid.line_count, len(np.unique(network.bus))
    beta, by_bus = random.random((lines, buses)), random.random((buses, scenarios))
    by_line, result = np.ones((lines, scenarios)), np.ones((buses, scenarios))

    def multiply() -> None:
        # Reading a network checks it, and the engine then leaves BLAS with one thread.
        with threadpool_limits(default_jobs(), user_api="blas"):
            np.matmul(beta, by_bus, out=by_line)
            np.matmul(beta.T, by_line, out=result)

    return multiply


PROBES: dict[str, Callable[[Network, int], Work]] = {
    **{name: partial(_calculation, name) for name in ("flows", "cuspt-2011", "cuspt-2021")},
    "dc-flows": _dc_flows,
    "shares": _shares,
    "bare-products": _bare_products,
}


def main(name: str, source: str, scenarios: str) -> None:
    # The same work on a small network loads the libraries. One hour alone needs no compiled loop.
    PROBES[name](networks.generated(LEAST_COMPILED_BUSES), HOURS_A_YEAR if int(scenarios) > 1 else 1)()
    work, times = PROBES[name](networks.named(source), int(scenarios)), list[float]()
    for _ in range(_TRIES):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    print(min(times))


if __name__ == "__main__":
    main(*sys.argv[1:])
