"""The result table that every run returns."""

from collections.abc import Iterable

from tariffs.problems import Problem, Severity, abridged
from tariffs.tables.spec import Choice, Column, Kind, TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text

FINDINGS = TableSpec(
    "findings",
    Text("Findings", "Hallazgos"),
    Text("What a careful analyst would want flagged.", "Lo que un analista cuidadoso querría ver señalado."),
    (
        Column(
            "severity",
            Kind.CHOICE,
            Text("Severity", "Gravedad"),
            choices=(
                Choice(Severity.WARNING.value, Text("Warning", "Advertencia")),
                Choice(Severity.INFO.value, Text("Note", "Nota")),
            ),
        ),
        Column("code", Kind.TEXT, Text("Code", "Código")),
        Column("table", Kind.TEXT, Text("Table", "Tabla"), required=False),
        Column("row", Kind.INTEGER, Text("Row", "Fila"), required=False),
        Column("message", Kind.MESSAGE, Text("Message", "Mensaje")),
        Column("column", Kind.TEXT, Text("Column", "Columna"), required=False),
        Column("value", Kind.TEXT, Text("Value", "Valor"), required=False),
    ),
)


def findings_table(problems: Iterable[Problem]) -> Table:
    """Warnings before notes."""
    ordered = sorted(abridged(problems), key=lambda problem: problem.severity is Severity.INFO)
    return Table.of_rows(
        FINDINGS,
        [
            (p.severity.value, p.code, p.place.table, p.place.row, p.message, p.place.column, p.place.shown_value)
            for p in ordered
        ],
    )
