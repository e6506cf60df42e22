"""A network file's content in one set of units, whatever its format. `line` is always a line of the file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum

LARGEST = 1e9
"""No figure of a real grid comes near it."""

_MOST_FAULTS = 50
_LONGEST_NAME = 60


@dataclass(frozen=True)
class Remark:
    """A fault, or something that was left out or assumed, in English and Spanish."""

    code: str
    line: int | None
    en: str
    es: str
    value: str | None = None


class CaseError(Exception):
    def __init__(self, *faults: Remark) -> None:
        super().__init__("\n".join(f"{fault.line}: {fault.en}" for fault in faults))
        self.faults = faults


class TooManyBusesError(Exception):
    pass


class TooManyBranchesError(Exception):
    pass


def fault(line: int | None, en: str, es: str, value: str | None = None) -> CaseError:
    return CaseError(Remark("bad_network_file", line, en, es, value))


@dataclass(frozen=True)
class Size:
    """The most that a file may hold. Readers stop as soon as they pass it."""

    buses: int
    branches: int

    def check(self, *, buses: int = 0, branches: int = 0) -> None:
        if buses > self.buses:
            raise TooManyBusesError
        if branches > self.branches:
            raise TooManyBranchesError


@dataclass(frozen=True)
class Bus:
    line: int
    number: str
    name: str
    kv: float
    zone: str
    is_swing: bool = False
    in_service: bool = True


@dataclass(frozen=True)
class Branch:
    """Per unit on the system base, with the ratio and the shift at `from_bus`. A rating or length of 0 is unknown."""

    line: int
    from_bus: str
    to_bus: str
    circuit: str
    r_pu: float
    x_pu: float
    in_service: bool
    rating_mva: float = 0.0
    length: float = 0.0
    """In a unit that the file does not state."""
    is_transformer: bool = False
    tap: float = 1.0
    shift_deg: float = 0.0


class Device(Enum):
    """Each value starts the identifiers of its points."""

    GENERATOR = "G"
    LOAD = "D"
    SHUNT = "SH"
    EMBEDDED_GENERATOR = "DG"
    CONVERTER = "DC"


@dataclass(frozen=True)
class Injection:
    line: int
    device: Device
    bus: str
    unit: str
    mw: float
    """Positive into the grid."""
    in_service: bool = True


@dataclass
class Case:
    """A reader fills it, record by record."""

    format: str
    base_mva: float
    buses: dict[str, Bus] = field(default_factory=dict)
    branches: list[Branch] = field(default_factory=list)
    injections: list[Injection] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)

    def add_bus(self, bus: Bus) -> None:
        first = self.buses.setdefault(bus.number, bus)
        if first is not bus:
            raise fault(
                bus.line,
                f"Bus {bus.number} is already on line {first.line}.",
                f"La barra {bus.number} ya está en la línea {first.line}.",
            )
        if bus.kv < 0:
            raise fault(bus.line, "The voltage is negative.", "La tensión es negativa.", f"{bus.kv:g}")

    def add_branch(self, branch: Branch) -> None:
        if not (1e-6 < branch.tap < 1e6 and max(abs(branch.x_pu), abs(branch.r_pu)) <= LARGEST):
            raise fault(
                branch.line,
                "The transformer's ratio or impedance is out of range.",
                "La relación o la impedancia del transformador está fuera de rango.",
            )
        self.branches.append(branch)

    def bus(self, number: int, line: int) -> Bus:
        if str(number) not in self.buses:
            raise fault(line, f"Bus {number} is not in the bus data.", f"La barra {number} no está entre las barras.")
        return self.buses[str(number)]

    def add_link(self, line: int, sending: tuple[Bus, float], receiving: tuple[Bus, float], in_service: bool) -> None:
        """An HVDC link: the MW that it takes from one bus, and those that it gives to another."""
        (start, sent_mw), (end, received_mw) = sending, receiving
        if max(abs(sent_mw), abs(received_mw)) > LARGEST:
            raise fault(
                line, "The HVDC link's power is out of range.", "La potencia del enlace HVDC está fuera de rango."
            )
        ends = f"{start.number}-{end.number}"
        if in_service and start.in_service and end.in_service:
            self.injections.append(Injection(line, Device.CONVERTER, start.number, end.number, -sent_mw))
            self.injections.append(Injection(line, Device.CONVERTER, end.number, start.number, received_mw))
            en = f"becomes two fixed, non-paying injections: {sent_mw:g} MW sent and {received_mw:g} MW received"
            es = f"pasa a dos inyecciones fijas que no pagan: {sent_mw:g} MW enviados y {received_mw:g} MW recibidos"
        else:
            en, es = "is out of service and is left out", "está fuera de servicio y se omite"
        self.remarks.append(Remark("hvdc", line, f"The HVDC link {ends} {en}.", f"El enlace HVDC {ends} {es}."))


class Faults:
    """Gathers the faults of many records, so that they are reported together."""

    def __init__(self) -> None:
        self._found: list[Remark] = []

    @contextmanager
    def gathered(self) -> Iterator[None]:
        try:
            yield
        except CaseError as error:
            self._found += error.faults
            if len(self._found) >= _MOST_FAULTS:
                self.stop()

    def stop(self) -> None:
        if self._found:
            raise CaseError(*dict.fromkeys(self._found)) from None


def checked_base(base_mva: float, line: int) -> float:
    if not 1e-6 <= base_mva <= LARGEST:
        raise fault(line, "The base power must be above 0.", "La potencia base debe ser mayor que 0.", f"{base_mva:g}")
    return base_mva


def tidy(name: str) -> str:
    """Without padding or control characters."""
    return " ".join("".join(c if c.isprintable() else " " for c in name.strip()[:_LONGEST_NAME]).split())
