"""The sections that a run's PDF and a month's have in common."""

from collections.abc import Iterable, Iterator, Sequence

from frontend.reports.composer import Composer, Words
from frontend.reports.dates import day_in_words, month_in_words
from frontend.reports.document import Block, Fact, Grid, GridColumn, GridRow, Noted, Paragraph
from frontend.reports.subject import Act, Identity
from tariffs.engine.method import Reading
from tariffs.tables.display import shown
from tariffs.tables.table import Row, Table
from tariffs.text import Text

ILLUSTRATIVE_NOTICE = Text(
    "Made with illustrative data. These are not official figures, and create no obligation to pay.",
    "Hecho con datos ilustrativos. No son cifras oficiales ni crean ninguna obligación de pago.",
)
CONTENTS = Text("Contents", "Contenido")
REASON = Text("Reason", "Motivo")

_MOST_FINDINGS, _MOST_OF_A_KIND = 60, 5


def act_in_words(out: Composer, act: Act) -> str:
    return f"{act.by}, {day_in_words(act.at, out.language)}, {act.at:%H:%M}"


def run_name(out: Composer, identity: Identity) -> str:
    if identity.run_number is None:
        return out.say(Text("Calculated by command", "Calculado por comando"))
    return out.say(Text(f"Run no. {identity.run_number}", f"Corrida n.º {identity.run_number}"))


def identity_facts(out: Composer, identity: Identity) -> Iterator[Fact]:
    yield Fact(out.say(Text("Run", "Corrida")), run_name(out, identity))
    if identity.started:
        yield Fact(out.say(Text("Run by", "Ejecutada por")), act_in_words(out, identity.started))
    if approved := identity.approved:
        yield Fact(out.say(Text("Approved by", "Aprobada por")), act_in_words(out, approved))
        yield Fact(out.say(REASON), approved.reason)
        yield Fact(out.say(Text("In force from", "Vigente desde")), month_in_words(approved.from_month, out.language))
    else:
        yield Fact(out.say(Text("Approval", "Aprobación")), out.say(Text("Not approved", "Sin aprobar")))
    yield Fact(out.say(Text("Engine version", "Versión del motor")), identity.engine_version)
    yield Fact(out.say(Text("SHA-256 of the input", "SHA-256 de los datos")), identity.input_sha256, code=True)


def prose_grid(out: Composer, headings: tuple[Words, Words], rows: Iterable[Sequence[str | Noted]]) -> Grid:
    """A short label, and sentences beside it."""
    label, sentences = map(out.say, headings)
    return Grid([GridColumn(label, share=2), GridColumn(sentences, share=7)], [GridRow(row) for row in rows])


def readings_section(out: Composer, readings: Sequence[Reading]) -> Iterator[Block]:
    yield out.section(Text("Readings relied on", "Interpretaciones aplicadas"))
    if not readings:
        yield Paragraph(out.say(Text("These figures rest on none.", "Estas cifras no dependen de ninguna.")))
        return
    words = Text(
        "Where a legal text is silent or has a slip, the calculation reads it as follows. These readings are Pliego's "
        "and not the regulator's. Those whose case does not arise here are left out.",
        "Donde un texto legal calla o tiene una errata, el cálculo lo interpreta como sigue. Son interpretaciones de "
        "Pliego y no del regulador. Se omiten aquellas cuyo caso no se da aquí.",
    )
    yield Paragraph(out.say(words), leads=True)
    columns = [GridColumn(out.say(Text("No.", "N.º"))), GridColumn(out.say(Text("Reading", "Interpretación")), share=1)]
    yield Grid(columns, [GridRow([str(n), Noted(out.say(r.text), r.code)]) for n, r in enumerate(readings, 1)])


def findings_section(out: Composer, findings: Table) -> Iterator[Block]:
    """Of many, a few of each kind, so that a long run of one kind does not hide the others."""
    yield out.section(findings.spec.label)
    if not findings:
        yield Paragraph(out.say(Text("There are none.", "No hay ninguno.")))
        return
    kinds = dict[str, list[Row]]()
    for row in findings:
        kinds.setdefault(row.text("code"), []).append(row)
    most = _MOST_OF_A_KIND if len(findings) > _MOST_FINDINGS else _MOST_FINDINGS
    printed = [row for rows in kinds.values() for row in rows[:most]][:_MOST_FINDINGS]
    severity, message = findings.spec["severity"], findings.spec["message"]
    rows: list[list[str | Noted]] = [
        [
            shown(row["severity"], severity, out.language),
            Noted(shown(row["message"], message, out.language), _place(out, row)),
        ]
        for row in printed
    ]
    yield prose_grid(out, (severity.label, message.label), rows)
    if len(printed) < len(findings):
        words = Text(
            f"{len(printed)} of {len(findings):,} findings, at most {_MOST_OF_A_KIND} of each kind. The audit bundle "
            "holds them all.",
            f"{len(printed)} de {len(findings):,} hallazgos, como máximo {_MOST_OF_A_KIND} de cada tipo. El paquete de "
            "auditoría los contiene todos.",
        )
        yield out.note(words)


def _place(out: Composer, finding: Row) -> str:
    row = finding["row"] and f"{out.say(Text('row', 'fila'))} {finding['row']}"
    return ", ".join(str(part) for part in (finding["table"], row, finding["column"]) if part)


def tables_read(out: Composer, tables: Iterable[Table]) -> Iterator[Block]:
    headings = (Text("Table", "Tabla"), Text("Name in the files", "Nombre en los archivos"))
    columns = [*(GridColumn(out.say(words)) for words in headings), GridColumn(out.say(Text("Rows", "Filas")), True)]
    rows = [[out.say(table.spec.label), table.spec.name, f"{len(table):,}"] for table in tables]
    return out.grid(Text("Input tables", "Tablas de entrada"), columns, rows)
