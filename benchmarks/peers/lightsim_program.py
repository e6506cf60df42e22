"""Run by the peers' Python: lightsim2grid's DC flows for a saved case. Prints the seconds of its best try."""

import sys
import time
from importlib import import_module

import numpy as np

_TRIES = 3


def main(case_path: str, flows_path: str) -> None:
    core, network = import_module("lightsim2grid.lightsim2grid_cpp"), import_module("lightsim2grid.network")
    case = dict(np.load(case_path))
    grid = network.init_from_matpower({**{n: case[n] for n in ("bus", "gen", "branch")}, "baseMVA": case["base_mva"]})
    generation_mw, demand_mw = case["generation_mw"], case["demand_mw"]
    no_static_mw, reactive_mvar = np.zeros((len(demand_mw), 0)), np.zeros_like(demand_mw)
    voltages, times = np.ones(grid.total_bus(), dtype=np.complex128), []
    for _ in range(_TRIES):
        started = time.perf_counter()
        series = core.TimeSeriesCPP(grid)
        series.change_algorithm(core.AlgorithmType.DC_KLU)
        series.compute_Vs(generation_mw, no_static_mw, demand_mw, reactive_mvar, voltages, 1, 1e-8)
        flow_mw = series.compute_power_flows()
        times.append(time.perf_counter() - started)
        if len(times) == 1:
            np.save(flows_path, flow_mw)
        del series, flow_mw
    print(min(times))


if __name__ == "__main__":
    main(*sys.argv[1:])
