"""One row of a network file, whose fields are read by position and named in errors."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from network.readers.case import LARGEST, CaseError, fault, tidy

NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?", re.ASCII)


def to_float(text: str) -> float:
    """Fortran and MATLAB may write the exponent with a D."""
    return float(text.lower().replace("d", "e"))


@dataclass(frozen=True)
class Record:
    """A field that is blank or beyond the last takes its default. With no default it is required."""

    line: int
    fields: Sequence[str] | Sequence[float]

    def text(self, position: int, default: str = "") -> str:
        return (tidy(str(self.fields[position])) if position < len(self.fields) else "") or default

    def number(self, position: int, name: str, default: float | None = None) -> float:
        value = self.fields[position] if position < len(self.fields) else ""
        if isinstance(value, str):
            if not value:
                if default is None:
                    raise fault(self.line, f"{name} is missing.", f"Falta {name}.")
                return default
            value = to_float(value) if NUMBER.fullmatch(value) else float("nan")
        if value != value:
            raise self.bad(position, f"{name} is not a number.", f"{name} no es un número.")
        if abs(value) > LARGEST:
            raise self.bad(position, f"{name} is too large.", f"{name} es demasiado grande.")
        return value

    def integer(self, position: int, name: str, default: int | None = None) -> int:
        value = self.number(position, name, default)
        if value != int(value):
            raise self.bad(position, f"{name} must be a whole number.", f"{name} debe ser un número entero.")
        return int(value)

    def code(self, position: int, name: str, allowed: Collection[int], default: int | None = None) -> int:
        value = self.integer(position, name, default)
        if value not in allowed:
            codes = ", ".join(map(str, allowed))
            raise self.bad(position, f"{name} must be one of {codes}.", f"{name} debe ser uno de {codes}.")
        return value

    def is_on(self, position: int, name: str) -> bool:
        return self.code(position, name, (0, 1), 1) == 1

    def bad(self, position: int, en: str, es: str) -> CaseError:
        return fault(self.line, en, es, self.text(position))
