"""What a reduction reports."""

from collections.abc import Iterable
from dataclasses import replace

from tariffs.comparing.charges import ChargeEffect
from tariffs.tables import columns as c
from tariffs.tables.spec import Cell, Column, Kind, TableSpec
from tariffs.tables.table import Table, cell_text
from tariffs.text import Text

MEMBERS = TableSpec(
    "typical_members",
    Text("Members of the typical scenarios", "Composición de los escenarios típicos"),
    Text("The typical scenario that stands for each original one.", "El escenario típico que representa a cada uno."),
    (c.YEAR, c.SCENARIO, replace(c.SCENARIO, name="typical", label=Text("Typical scenario", "Escenario típico"))),
    key=("year", "scenario"),
)
CHARGE_MOVES = TableSpec(
    "charge_moves",
    Text("How far each charge moves", "Cuánto se mueve cada cargo"),
    Text("Compared as they are published, rounded.", "Se comparan como se publican, redondeados."),
    (
        Column("table", Kind.TEXT, Text("Table", "Tabla")),
        Column("key", Kind.TEXT, Text("Row", "Fila")),
        Column("column", Kind.TEXT, Text("Column", "Columna")),
        Column("unit", Kind.MESSAGE, Text("Unit", "Unidad")),
        Column("original", Kind.NUMBER, Text("Original", "Original"), required=False),
        Column("reduced", Kind.NUMBER, Text("Reduced", "Reducido"), required=False),
        Column("difference", Kind.NUMBER, Text("Moves by", "Variación"), required=False),
        Column("relative", Kind.FRACTION, Text("Relative", "Relativa"), required=False, places=1),
    ),
)


def charge_moves(charges: Iterable[ChargeEffect]) -> Table:
    return Table.of_rows(CHARGE_MOVES, map(_row, charges))


def _row(charge: ChargeEffect) -> tuple[Cell, ...]:
    key = " ".join(f"{name}={cell_text(value)}" for name, value in zip(charge.spec.key, charge.key, strict=False))
    before, difference = charge.before, charge.difference
    relative = float(difference / abs(before)) if before and difference is not None else None
    return charge.table, key, charge.column, charge.declared.unit, before, charge.after, difference, relative
