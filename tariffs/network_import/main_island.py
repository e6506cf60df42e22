"""The part of a case that one load flow can solve: what is in service in its largest island."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from network.readers.case import Branch, Bus, Case, Injection
from network.topology import island_labels
from tariffs.network_import.names import line_name, listed, point_name
from tariffs.problems import InputError, Place, Problem, Severity
from tariffs.text import Text


@dataclass(frozen=True)
class Network:
    format: str
    base_mva: float
    reference_bus: str
    buses: list[Bus]
    branches: list[Branch]
    injections: list[Injection]


def main_island(case: Case) -> tuple[Network, list[Problem]]:
    """The network, and findings that list all the rest."""
    live = [branch for branch in case.branches if _is_live(case, branch) and branch.from_bus != branch.to_bus]
    if not live:
        message = Text(
            "The file has no branch in service between two buses, so there is no network to import.",
            "El archivo no tiene ninguna rama en servicio entre dos barras: no hay red que importar.",
        )
        raise InputError(Place().error("no_branches", message))
    buses, *others = _islands(case, live)
    kept = {bus.number for bus in buses}
    injections = [injection for injection in case.injections if injection.in_service and injection.bus in kept]
    branches = [branch for branch in live if branch.from_bus in kept]
    network = Network(case.format, case.base_mva, _reference(buses, injections), buses, branches, injections)
    return network, [*_swing_findings(case, network), *_cut_off(case, others, live, kept), *_out_of_service(case)]


def _is_live(case: Case, branch: Branch) -> bool:
    return branch.in_service and case.buses[branch.from_bus].in_service and case.buses[branch.to_bus].in_service


def _islands(case: Case, branches: list[Branch]) -> list[list[Bus]]:
    """The largest first. Of two alike, the one with a swing bus."""
    buses = [bus for bus in case.buses.values() if bus.in_service]
    position = {bus.number: index for index, bus in enumerate(buses)}
    starts, ends = np.array([(position[branch.from_bus], position[branch.to_bus]) for branch in branches]).T
    islands: dict[int, list[Bus]] = {}
    for bus, label in zip(buses, island_labels(len(buses), starts, ends).tolist(), strict=True):
        islands.setdefault(label, []).append(bus)
    return sorted(islands.values(), key=lambda island: (-len(island), not any(bus.is_swing for bus in island)))


def _reference(buses: list[Bus], injections: list[Injection]) -> str:
    """The first swing bus, or else that of the largest injection."""
    if swing := next((bus for bus in buses if bus.is_swing), None):
        return swing.number
    return max(injections, key=lambda injection: injection.mw).bus if injections else buses[0].number


def _swing_findings(case: Case, network: Network) -> Iterator[Problem]:
    reference = network.reference_bus
    if not case.buses[reference].is_swing:
        yield Place().warning(
            "no_swing_bus",
            Text(
                f"The main island has no swing bus. Bus {reference} is the reference, and absorbs the imbalance.",
                f"La isla principal no tiene barra oscilante. La {reference}, de referencia, absorbe el desbalance.",
            ),
        )
    yield from listed(
        "extra_swing_buses",
        Text(
            f"Only bus {reference} absorbs the imbalance, and not the other swing buses",
            f"Solo la barra {reference} absorbe el desbalance, y no las demás barras oscilantes",
        ),
        [bus.number for bus in case.buses.values() if bus.is_swing and bus.number != reference],
    )


def _cut_off(case: Case, islands: list[list[Bus]], live: list[Branch], kept: set[str]) -> Iterator[Problem]:
    for island in islands:
        lead = Text("An island is left out. Its buses", "Se omite una isla. Sus barras")
        yield from listed("island_left_out", lead, [bus.number for bus in island])
    yield from listed(
        "island_lines_left_out",
        Text("Lines left out with their islands", "Líneas omitidas con sus islas"),
        [line_name(branch) for branch in live if branch.from_bus not in kept],
    )
    yield from listed(
        "island_power_left_out",
        Text("Power left out with its buses", "Potencia omitida con sus barras"),
        [f"{point_name(i)} ({abs(i.mw):g} MW)" for i in case.injections if i.in_service and i.bus not in kept],
    )
    yield from listed(
        "loops_left_out",
        Text("Lines from a bus to itself, left out", "Líneas de una barra a sí misma, omitidas"),
        [line_name(branch) for branch in case.branches if branch.from_bus == branch.to_bus],
    )


def _out_of_service(case: Case) -> Iterator[Problem]:
    buses = [bus.number for bus in case.buses.values() if not bus.in_service]
    lines = [line_name(branch) for branch in case.branches if not _is_live(case, branch)]
    points = [point_name(injection) for injection in case.injections if not injection.in_service]
    for table, kind, names in (
        ("buses", Text("Buses", "barras"), buses),
        ("lines", Text("Lines", "líneas"), lines),
        ("points", Text("Generators and loads", "generadores y cargas"), points),
    ):
        lead = Text(f"{kind.en} out of service, left out", f"Se omiten {kind.es} fuera de servicio")
        yield from listed(f"{table}_out_of_service", lead, names, Severity.INFO)
