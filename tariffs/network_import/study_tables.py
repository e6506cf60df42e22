"""A network as the tables of a study of flows, with findings on what had to be assumed."""

from collections.abc import Iterator

import numpy as np

from network.readers.case import Branch, Device, Injection
from tariffs.network_import.main_island import Network
from tariffs.network_import.names import distinct, line_name, listed, point_name
from tariffs.problems import Place, Problem, Severity
from tariffs.tables.columns import DEMAND, GENERATION
from tariffs.tables.inputs import AGENTS, BUSES, LINES, POINTS, SCENARIOS, SETTINGS
from tariffs.tables.table import Matrix, Table, cell_text
from tariffs.text import Text

SMALL_X_PU = 1e-6
"""Stands in for a reactance of zero."""
PLACEHOLDER_AGENTS = {GENERATION: "GENERACION", DEMAND: "DEMANDA"}

_NEGLIGIBLE = 1e-9
_PERIOD_START = "2025-07-01"
_HOURS_A_YEAR = 8760.0
_GENERATORS = (Device.GENERATOR, Device.EMBEDDED_GENERATOR)
_PAYING = (Device.GENERATOR, Device.LOAD)


def study_tables(network: Network, name: str, km_per_length: float | None) -> tuple[list[Table], list[Problem]]:
    # A study needs a point, even if nothing flows.
    injections = network.injections or [Injection(0, Device.SHUNT, network.reference_bus, "1", 0.0)]
    points, lines = _points(injections), _lines(network, km_per_length or 1.0)
    dispatch = Matrix(tuple(points.texts("point")), np.array([[tidied(abs(i.mw)) for i in injections]]))
    tables = [
        _settings(network, name),
        _buses(network),
        lines,
        Table.of_columns(AGENTS, {"agent": list(PLACEHOLDER_AGENTS.values()), "kind": ["generator", "distributor"]}),
        points,
        Table.of_columns(SCENARIOS, {"year": [1], "scenario": ["base"], "hours": [_HOURS_A_YEAR]}, dispatch),
    ]
    return tables, [*_line_findings(network, lines, km_per_length), *_point_findings(network), _scope(network)]


def tidied(value: float) -> float:
    """Without the last digits that converting leaves, so that 0.1 stays 0.1."""
    return float(f"{value:.13g}") if abs(value) > 1e-15 else 0.0


def _settings(network: Network, name: str) -> Table:
    values = {
        "name": name or network.format,
        "period_start": _PERIOD_START,
        "years": "1",
        "calculations": "flows",
        "reference_bus": network.reference_bus,
        "base_mva": cell_text(float(network.base_mva)),
    }
    return Table.of_rows(SETTINGS, values.items())


def _buses(network: Network) -> Table:
    buses = network.buses
    return Table.of_columns(
        BUSES,
        {
            "bus": [bus.number for bus in buses],
            "name": [bus.name or None for bus in buses],
            "kv": [float(bus.kv) for bus in buses],
            "zone": [bus.zone for bus in buses],
        },
    )


def _has_no_reactance(branch: Branch) -> bool:
    return abs(branch.x_pu) < _NEGLIGIBLE


def _lines(network: Network, km_per_length: float) -> Table:
    branches, kv = network.branches, {bus.number: bus.kv for bus in network.buses}
    return Table.of_columns(
        LINES,
        {
            "line": distinct(map(line_name, branches)),
            "from_bus": [b.from_bus for b in branches],
            "to_bus": [b.to_bus for b in branches],
            "x_pu": [SMALL_X_PU if _has_no_reactance(b) else tidied(b.x_pu) for b in branches],
            "r_pu": [tidied(b.r_pu) for b in branches],
            "tap": [None if b.tap == 1 else tidied(b.tap) for b in branches],
            "shift_deg": [b.shift_deg or None for b in branches],
            "kv": [max(kv[b.from_bus], kv[b.to_bus]) or None for b in branches],
            "length_km": [tidied(b.length * km_per_length) if b.length > 0 else None for b in branches],
            "rating_mw": [b.rating_mva if b.rating_mva > _NEGLIGIBLE else None for b in branches],
            "asset_class": ["none" if b.is_transformer else None for b in branches],
        },
    )


def _side(injection: Injection) -> str:
    generates = injection.mw > 0 if injection.mw else injection.device in _GENERATORS
    return GENERATION if generates else DEMAND


def _changes_side(injection: Injection) -> bool:
    return injection.device in _PAYING and (_side(injection) == GENERATION) != (injection.device in _GENERATORS)


def _points(injections: list[Injection]) -> Table:
    sides = [_side(injection) for injection in injections]
    return Table.of_columns(
        POINTS,
        {
            "point": distinct(map(point_name, injections)),
            "agent": [PLACEHOLDER_AGENTS[side] for side in sides],
            "bus": [injection.bus for injection in injections],
            "side": sides,
            "chargeable": [None if i.device in _PAYING and not _changes_side(i) else "no" for i in injections],
        },
    )


def _line_findings(network: Network, lines: Table, km_per_length: float | None) -> Iterator[Problem]:
    named, small = list(zip(lines.texts("line"), network.branches, strict=True)), f"{SMALL_X_PU:f} pu"
    yield from listed(
        "zero_reactance",
        Text(f"Lines with no reactance, which get {small}", f"Líneas sin reactancia, que reciben {small}"),
        [name for name, branch in named if _has_no_reactance(branch)],
    )
    yield from listed(
        "repeated_circuit",
        Text("Lines that repeat a circuit, kept in parallel", "Líneas que repiten un circuito; quedan en paralelo"),
        [name for name, branch in named if name != line_name(branch)],
    )
    if km_per_length is None and any(branch.length > 0 for branch in network.branches):
        yield Place(LINES.name, column="length_km").warning(
            "length_unit",
            Text(
                "The file does not state its unit of length. Lengths are taken as km: check that they are not miles.",
                "El archivo no indica su unidad de longitud. Se toman como km: compruebe que no sean millas.",
            ),
        )


def _point_findings(network: Network) -> Iterator[Problem]:
    yield from listed(
        "negative_power",
        Text(
            "Negative loads and generation, which become non-paying points of the other side",
            "Cargas y generación negativas, que pasan a ser puntos del otro lado y no pagan",
        ),
        [point_name(injection) for injection in network.injections if _changes_side(injection)],
    )
    yield from listed(
        "shunt_conductance",
        Text(
            "Shunt conductances, which become non-paying points at 1 pu",
            "Conductancias en derivación, que pasan a ser puntos que no pagan, a 1 pu",
        ),
        [point_name(injection) for injection in network.injections if injection.device is Device.SHUNT],
        Severity.INFO,
    )


def _scope(network: Network) -> Problem:
    return Place().info(
        "network_read",
        Text(
            f"Read as {network.format}. Ratings in MVA are taken as MW. Reactive power, voltage control, losses to "
            "ground in branches and costs are left out.",
            f"Leído como {network.format}. Las capacidades en MVA se toman como MW. Se omiten la potencia reactiva, "
            "el control de tensión, las pérdidas a tierra de las ramas y los costos.",
        ),
    )
