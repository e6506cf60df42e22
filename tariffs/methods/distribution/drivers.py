"""What a charge is billed on, and how a category's month is metered."""

import re
from collections.abc import Collection
from itertools import pairwise

from tariffs.tables.spec import Choice, Column, Kind
from tariffs.text import Text, same

CUSTOMERS, ENERGY, DEMAND = "customers", "energy", "demand"
BLOCKS = ("energy_1", "energy_2", "energy_3", "energy_4")
ENERGY_PERIODS = ("energy_peak", "energy_mid", "energy_low")
DEMAND_PERIODS = ("demand_peak", "demand_off_peak")
ENERGY_SCHEMES = ((ENERGY,), BLOCKS, ENERGY_PERIODS)
DEMAND_SCHEMES = ((DEMAND,), DEMAND_PERIODS)
"""A category is billed by one scheme of each."""
ENERGY_DRIVERS = (ENERGY, *BLOCKS, *ENERGY_PERIODS)
DEMAND_DRIVERS = (DEMAND, *DEMAND_PERIODS)
DRIVERS = (CUSTOMERS, *ENERGY_DRIVERS, *DEMAND_DRIVERS)

_LABELS = (
    Text("Customers", "Clientes"),
    Text("Energy", "Energía"),
    *(Text(f"Energy, block {number}", f"Energía, bloque {number}") for number in range(1, len(BLOCKS) + 1)),
    Text("Peak energy", "Energía en punta"),
    Text("Mid off-peak energy", "Energía fuera de punta medio"),
    Text("Low off-peak energy", "Energía fuera de punta bajo"),
    Text("Demand", "Demanda"),
    Text("Peak demand", "Demanda en punta"),
    Text("Off-peak demand", "Demanda fuera de punta"),
)
DRIVER = Column(
    "driver",
    Kind.CHOICE,
    Text("Driver", "Variable de cobro"),
    note=Text(
        "Customers are in customer-months, energy in kWh and demand in kW-months.",
        "Los clientes van en clientes-mes, la energía en kWh y la demanda en kW-mes.",
    ),
    choices=tuple(Choice(driver, label) for driver, label in zip(DRIVERS, _LABELS, strict=True)),
)

_LIMIT = re.compile(r"[1-9][0-9]{0,11}")


def unit_of(driver: str) -> Text:
    if driver == CUSTOMERS:
        return Text("customer-month", "cliente-mes")
    return same("kWh") if driver in ENERGY_DRIVERS else Text("kW-month", "kW-mes")


def block_limits(written: str) -> tuple[int, ...]:
    """`300 750` as upper limits in kWh a month. Raises ValueError unless they are few enough, whole and rising."""
    words = written.replace(";", " ").split()
    if len(words) >= len(BLOCKS) or not all(_LIMIT.fullmatch(word) for word in words):
        raise ValueError(written)
    limits = tuple(map(int, words))
    if any(lower >= upper for lower, upper in pairwise(limits)):
        raise ValueError(written)
    return limits


def blocks_of(limits: tuple[int, ...]) -> tuple[str, ...]:
    return BLOCKS[: len(limits) + 1] if limits else ()


def blocks_among(drivers: Collection[str]) -> tuple[str, ...]:
    return tuple(block for block in BLOCKS if block in drivers)
