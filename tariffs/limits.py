"""The largest study that Pliego accepts, and what a run may use. `PLIEGO_MAX_<NAME>` replaces each figure."""

import os
from dataclasses import dataclass

from tariffs.problems import Place, Problem
from tariffs.text import Text


@dataclass(frozen=True)
class Limit:
    variable: str
    default: int
    unit: Text

    @property
    def value(self) -> int:
        return int(os.environ.get(self.variable) or self.default)

    def refusal(self, place: Place, code: str = "too_large", what_happened: Text | None = None) -> Problem:
        en = f"The limit is {self.value:,} {self.unit.en}. An administrator can raise it with {self.variable}."
        es = f"El límite es de {self.value:,} {self.unit.es}. Un administrador puede subirlo con {self.variable}."
        if what_happened:
            en, es = f"{what_happened.en} {en}", f"{what_happened.es} {es}"
        return place.error(code, Text(en, es))


UPLOAD_BYTES = Limit("PLIEGO_MAX_UPLOAD_BYTES", 256 * 2**20, Text("bytes an upload", "bytes por carga"))
UNPACKED_BYTES = Limit("PLIEGO_MAX_UNPACKED_BYTES", 2**30, Text("bytes unpacked", "bytes sin comprimir"))
BUSES = Limit("PLIEGO_MAX_BUSES", 100_000, Text("buses", "barras"))
LINES = Limit("PLIEGO_MAX_LINES", 200_000, Text("lines", "líneas"))
SCENARIOS = Limit("PLIEGO_MAX_SCENARIOS", 8_784, Text("scenarios a year", "escenarios por año"))
YEARS = Limit("PLIEGO_MAX_YEARS", 10, Text("years", "años"))
DISPATCH_VALUES = Limit("PLIEGO_MAX_DISPATCH_VALUES", 100_000_000, Text("dispatch values", "valores de despacho"))
CELLS = Limit(
    "PLIEGO_MAX_CELLS",
    40_000_000,
    Text(
        "cells in a table or workbook, counted from A1 to each sheet's last value",
        "celdas por tabla o libro, contadas desde A1 hasta el último valor de cada hoja",
    ),
)

ALL = (UPLOAD_BYTES, UNPACKED_BYTES, BUSES, LINES, SCENARIOS, YEARS, DISPATCH_VALUES, CELLS)
"""Those on a study."""

RUN_SECONDS = Limit(
    "PLIEGO_MAX_RUN_SECONDS",
    1800,
    Text(
        "seconds for a small run, or for each step of a large one",
        "segundos por corrida pequeña, o por cada paso de una grande",
    ),
)
RUN_MEMORY_BYTES = Limit("PLIEGO_MAX_RUN_MEMORY_BYTES", 8 * 2**30, Text("bytes", "bytes"))
