"""What a MATPOWER file's statements define. Each one is applied, listed as unused, or refused."""

import math
import re

import numpy as np

from network.grid import FloatArray
from network.readers.case import CaseError, Faults, Remark, Size, fault, tidy
from network.readers.matlab_arithmetic import UnsupportedError, assign_part, evaluate, scalar
from network.readers.matlab_text import STRING, Statement, line_breaks, statements
from network.readers.record import NUMBER, Record, to_float

_BUS_TYPES = ["PQ", "PV", "REF", "NONE"]
_COLUMNS = {
    "idx_bus": "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
    "idx_brch": "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS",
    "idx_gen": "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN",
}
_CONSTANTS = {
    **{name: n for names in (_BUS_TYPES, *map(str.split, _COLUMNS.values())) for n, name in enumerate(names, 1)},
    **{"pi": math.pi, "Inf": math.inf, "inf": math.inf, "NaN": math.nan, "nan": math.nan},
}
_USED = ("baseMVA", "bus", "gen", "branch", "dcline")
_FUNCTION = re.compile(r"function\b\s*+(?:\[?\s*+(\w++)\s*+\]?\s*+=)?")
_ASSIGNMENT = re.compile(r"([A-Za-z][\w.]*+)\s*+(\([^=]*+)?=(?!=)\s*+(.+)", re.DOTALL)
_COLUMN_NAMES = re.compile(r"\[([\w\s,~]*+)\]\s*+=\s*+(idx_\w+)(?:\(\))?")
_ROW = re.compile(r"([^;\n]*+)[;\n]?")
_NAME_OF_ROW = re.compile(rf"({STRING})")
_PLAIN_ROW = re.compile(r"[-+0-9.eE\s,]*+")


class Workspace:
    def __init__(self, text: str, most: Size) -> None:
        self._most = most
        self._prefix = "mpc."
        self._variables = {name: scalar(value) for name, value in _CONSTANTS.items()}
        self._row_lines: dict[str, list[int]] = {}
        self.bus_names: list[str] = []
        self.unused: dict[str, None] = {}
        self.remarks: list[Remark] = []
        faults = Faults()
        with faults.gathered():
            for position, statement in enumerate(statements(text)):
                if statement.text == "return":
                    break
                with faults.gathered():
                    self._read(statement, is_first=position == 0)
        faults.stop()

    def records(self, field: str, *, required: bool = True) -> list[Record]:
        name = self._prefix + field
        if name not in self._variables:
            if required:
                raise fault(None, f"The file does not define {name}.", f"El archivo no define {name}.")
            return []
        return [Record(*row) for row in zip(self._row_lines[name], self._variables[name].tolist(), strict=True)]

    def _read(self, statement: Statement, *, is_first: bool) -> None:
        text = statement.text
        try:
            if is_first and (function := _FUNCTION.match(text)):
                # Version 1 of the format returns each table on its own.
                self._prefix = f"{function[1]}." if function[1] else ""
            elif names := _COLUMN_NAMES.fullmatch(text):
                _check_column_names(names[1].replace(",", " ").split(), names[2])
            elif assignment := _ASSIGNMENT.fullmatch(text):
                self._assign(statement, assignment[1], assignment[2], assignment[3])
            elif text not in ("define_constants", "end", "endfunction"):
                raise UnsupportedError
        except (UnsupportedError, RecursionError):
            en = "This statement is not plain arithmetic on the tables. Run the case in MATPOWER and use savecase."
            es = "Esta instrucción no es aritmética simple sobre las tablas. Cargue el caso en MATPOWER y use savecase."
            raise CaseError(Remark("unsupported_statement", statement.line, en, es, _shown(text))) from None

    def _assign(self, statement: Statement, name: str, part: str | None, value: str) -> None:
        field = name.removeprefix(self._prefix) if name.startswith(self._prefix) else None
        is_literal = not part and value[0] + value[-1] in ("[]", "{}", "''", '""')
        if f"{name}." == self._prefix:
            raise UnsupportedError
        if field == "bus_name" and is_literal:
            self.bus_names = [tidy(text[1:-1].replace("''", "'")) for text in _NAME_OF_ROW.findall(value)]
        elif field and field not in _USED and (is_literal or self._prefix):
            self.unused[tidy(name)] = None
        elif is_literal and value[0] == "[":
            first_line = statement.line + line_breaks(statement.text[: -len(value)])
            self._variables[name], self._row_lines[name] = self._matrix(value[1:-1], first_line, field)
        else:
            self._calculate(statement, name, part, evaluate(value, self._variables))
            if field in _USED and (part or not NUMBER.fullmatch(value)):
                en, es = "This statement was applied.", "Se aplicó esta instrucción."
                self.remarks.append(Remark("statement_applied", statement.line, en, es, _shown(statement.text)))

    def _calculate(self, statement: Statement, name: str, part: str | None, value: FloatArray) -> None:
        if part:
            assign_part(name + part, value, self._variables)
        else:
            self._variables[name], self._row_lines[name] = value, [statement.line] * len(value)

    def _matrix(self, body: str, line: int, field: str | None) -> tuple[FloatArray, list[int]]:
        rows: list[list[float]] = []
        lines: list[int] = []
        for row in _ROW.finditer(body):
            if numbers := self._numbers(row[1], line):
                if rows and len(numbers) != len(rows[0]):
                    raise fault(
                        line,
                        f"This row has {len(numbers)} values, and the table's first has {len(rows[0])}.",
                        f"Esta fila tiene {len(numbers)} valores, y la primera de la tabla tiene {len(rows[0])}.",
                    )
                rows.append(numbers)
                lines.append(line)
                self._most.check(buses=len(rows) * (field == "bus"), branches=len(rows) * (field == "branch"))
            line += line_breaks(row[0])
        return np.array(rows, dtype=np.float64) if rows else np.zeros((0, 0)), lines

    def _numbers(self, row: str, line: int) -> list[float]:
        cells = row.replace(",", " ").split()
        try:
            return list(map(float, cells)) if _PLAIN_ROW.fullmatch(row) else [self._cell(cell) for cell in cells]
        except (ValueError, UnsupportedError):
            raise fault(
                line,
                "This row holds something that is not a number.",
                "Esta fila contiene algo que no es un número.",
                _shown(row),
            ) from None

    def _cell(self, text: str) -> float:
        return to_float(text) if NUMBER.fullmatch(text) else float(evaluate(text, self._variables).item())


def _check_column_names(names: list[str], function: str) -> None:
    """The usual names are known already, so they must stand in their usual places."""
    usual = [*(_BUS_TYPES if function == "idx_bus" else ()), *_COLUMNS.get(function, "").split()]
    if any(name in _CONSTANTS and usual[position : position + 1] != [name] for position, name in enumerate(names)):
        raise UnsupportedError


def _shown(text: str) -> str:
    return " ".join(text[:300].split())
