"""InfraFair's tracing of one snapshot, through its workbooks and its CSV results."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter
from scipy import sparse

from benchmarks import processes
from benchmarks.processes import Cost
from network.grid import FloatArray, Grid
from tariffs.tables.columns import DEMAND, GENERATION

# The least that it can be asked for: each agent's MW on each line, with no costs, losses or aggregates.
_OPTIONS: dict[str, str | int] = {
    "Nodal Aggregation": 0,
    "Demand Cost Responsibility (%)": 50,
    "Generation Cost Responsibility (%)": 50,
    "Demand Socialized Cost Responsibility (%)": 50,
    "Generation Socialized Cost Responsibility (%)": 50,
    "Asset Types": "Line:1",
    "Number of Snapshots": 1,
    "Snapshots Weights": "Equal",
    "Voltage Threshold (kV)": 0,
    "Cost Allocation Option": 1,
    "Utilization Threshold (%)": 0,
    "Snapshots Results": 0,
    "Agent Results": 1,
    "Country Results": 0,
    "SO Results": 0,
    "Aggregated Results": 0,
    "Intermediary Results": 0,
    "Cost of Unused Capacity": 0,
}


@dataclass(frozen=True, eq=False)
class Traced:
    """Its results name a line by its two buses, so parallel lines are compared together, as a corridor."""

    cost: Cost
    corridors: sparse.csr_array
    """Corridors × lines, with a 1 where the line is in the corridor."""
    shares_mw: Mapping[str, FloatArray]
    """For each side, corridors × buses."""


def trace(python: Path, folder: Path, grid: Grid, flow_mw: FloatArray, own_mw: Mapping[str, FloatArray]) -> Traced:
    low, high = np.minimum(grid.from_bus, grid.to_bus) + 1, np.maximum(grid.from_bus, grid.to_bus) + 1
    lines = [f"{a}-{b}" for a, b in zip(low, high, strict=True)]
    folder.mkdir(parents=True)
    _write_case(folder / "case.xlsx", lines, np.where(grid.from_bus < grid.to_bus, flow_mw, -flow_mw), own_mw)
    _write(folder / "options.xlsx", {"Options": {"Inputs": [*_OPTIONS], "Value": [*_OPTIONS.values()]}})
    cost = processes.whole(
        python, "-m", "InfraFair.InfraFair", "--dir", folder, "--case", "case", "--config", "options"
    )
    names, corridor = np.unique(lines, return_inverse=True)
    corridors = sparse.csr_array((np.ones(len(lines)), (corridor, np.arange(len(lines)))))
    return Traced(cost, corridors, {side: _shares(folder, side, names.tolist(), grid.bus_count) for side in own_mw})


def _write_case(path: Path, lines: list[str], flow_mw: FloatArray, own_mw: Mapping[str, FloatArray]) -> None:
    seen, circuits, count = Counter[str](), [], len(own_mw[DEMAND])
    for line in lines:
        seen[line] += 1
        circuits.append(seen[line])
    network = {
        "Node": range(1, count + 1),
        "Generation sn1": own_mw[GENERATION].tolist(),
        "Demand sn1": own_mw[DEMAND].tolist(),
        "Country": ["PA"] * count,
    }
    assets: dict[str, Sequence[object]] = {"Line": lines, "ID": circuits}
    _write(path, {"Network": network, "Flows": {**assets, "Flow sn1": flow_mw.tolist()}, "Assets attributes": assets})


def _write(path: Path, sheets: Mapping[str, Mapping[str, Sequence[object]]]) -> None:
    """InfraFair takes a sheet's first column for row numbers."""
    with xlsxwriter.Workbook(path) as book:
        for name, columns in sheets.items():
            sheet = book.add_worksheet(name)
            for position, (heading, cells) in enumerate(columns.items(), 1):
                sheet.write_column(0, position, [heading, *cells])
                sheet.write_column(1, 0, range(len(cells)))


def _shares(folder: Path, side: str, corridors: list[str], bus_count: int) -> FloatArray:
    (path,) = folder.glob(f"*/{side.title()} agents overall flow contribution per asset.csv")
    table = pd.read_csv(path, index_col=0, dtype={0: str}).loc[[str(bus + 1) for bus in range(bus_count)]]
    # pandas tells repeated headings apart as 1-2, 1-2.1 and so on.
    by_corridor = table.T.groupby(lambda heading: str(heading).partition(".")[0]).sum(skipna=False)
    return by_corridor.loc[corridors].to_numpy(dtype=np.float64)
