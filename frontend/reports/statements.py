"""An agent's statement: its invoices and credit notes with a running sum, as a PDF or a workbook."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from billing.store.invoices import Statement
from frontend.downloads import file_name, name_part
from frontend.reports.dates import day_in_words, month_in_words
from frontend.reports.document import (
    ILLUSTRATIVE,
    Block,
    Card,
    Cards,
    Document,
    Fact,
    Grid,
    GridColumn,
    GridRow,
    Heading,
    Noted,
    Paragraph,
)
from frontend.reports.invoices import ILLUSTRATIVE_NOTICE, NOT_FISCAL, kind_of, label, party
from frontend.reports.listings import in_invoice_order, report_tables
from frontend.reports.pdf import render
from frontend.reports.sheets import Cover, write_report
from tariffs.tables.display import balboas, number

_TITLE = "Estado de cuenta"
_NET = "Total facturado"
_NO_PAYMENTS = "Recoge lo facturado, neto de notas de crédito. No registra pagos."
_AMOUNT = GridColumn("Monto (B/.)", figures=True)


@dataclass(frozen=True)
class AgentStatement:
    statement: Statement
    """With at least one entry."""
    year: int | None

    @property
    def study_name(self) -> str:
        """As it was last billed. The study's present name may be ASEP's draft."""
        return self.statement.entries[-1].invoice.billed.study_name

    @property
    def period(self) -> str:
        entries = self.statement.entries
        months = dict.fromkeys(month_in_words(entry.invoice.month) for entry in (entries[0], entries[-1]))
        return " a ".join(months).capitalize()

    @property
    def scope(self) -> str:
        return f"Año tarifario {self.year}" if self.year else "Todos los años tarifarios"

    def name(self, extension: str) -> str:
        parts = ("estado-de-cuenta", name_part(self.statement.agent), f"anual-{self.year}" if self.year else "")
        return file_name("-".join(filter(None, parts)), extension, illustrative=self.statement.illustrative)


def statement_document(report: AgentStatement) -> Document:
    statement = report.statement
    latest = max(entry.invoice.billed.issued_at for entry in statement.entries)
    cards = [
        party("Agente", statement.agent, statement.agent_name),
        Card("Meses facturados", report.period, report.scope),
        Card(_NET, balboas(statement.total), "A favor del agente" if statement.total < 0 else "", headline=True),
    ]
    return Document(
        title=_TITLE,
        subtitle=f"Documentos emitidos hasta el {day_in_words(latest)}",
        header=report.study_name,
        reference=statement.agent,
        footer=NOT_FISCAL,
        marks=[ILLUSTRATIVE] if statement.illustrative else [],
        created=latest,
        blocks=[
            Cards(cards),
            *([ILLUSTRATIVE_NOTICE] if statement.illustrative else []),
            Paragraph(_NO_PAYMENTS),
            *_sums(statement),
            Heading("Facturas y notas de crédito"),
            _entries(statement),
        ],
    )


def _sums(statement: Statement) -> Iterator[Block]:
    totals = ("Total", number(statement.total))
    rows = [
        GridRow([label("concept", name), number(amount)]) for name, amount in in_invoice_order(statement.by_concept)
    ]
    yield Heading("Por concepto")
    yield Grid([GridColumn("Concepto", share=1), _AMOUNT], rows, totals)
    if len(statement.by_issuer) > 1:
        rows = [GridRow([issuer, number(amount)]) for issuer, amount in statement.by_issuer.items()]
        yield Heading("Por emisor")
        yield Grid([GridColumn("Emisor", share=1), _AMOUNT], rows, totals)


def _entries(statement: Statement) -> Grid:
    columns = (
        GridColumn("Mes"),
        GridColumn("Documento", share=1),
        _AMOUNT,
        GridColumn("Acumulado (B/.)", figures=True),
    )
    rows = []
    for entry in statement.entries:
        invoice = entry.invoice
        notes = (
            f"Emitida el {day_in_words(invoice.billed.issued_at)}",
            invoice.cancels and f"Anula la {invoice.cancels.code}",
            invoice.replaces and f"Sustituye a la {invoice.replaces.code}",
            invoice.is_cancelled and f"Anulada por la {invoice.credit_note.code}",
        )
        document = Noted(f"{kind_of(invoice)} {invoice.code}", " · ".join(str(note) for note in notes if note))
        month = month_in_words(invoice.month).capitalize()
        rows.append(GridRow([month, document, number(invoice.total), number(entry.balance)]))
    return Grid(columns, rows, ("Total", "", number(statement.total), ""))


def write_statement_pdf(report: AgentStatement, file: IO[bytes]) -> None:
    file.write(render(statement_document(report)))


def write_statement_workbook(report: AgentStatement, file: IO[bytes]) -> None:
    statement = report.statement
    facts = [
        Fact("Agente", statement.agent),
        Fact("Nombre", statement.agent_name),
        Fact("Estudio", report.study_name),
        Fact("Meses facturados", f"{report.period}. {report.scope}."),
        Fact("Aviso", f"{NOT_FISCAL} {_NO_PAYMENTS}"),
    ]
    amounts = [(_NET, statement.total), *((f"Por {issuer}", amount) for issuer, amount in statement.by_issuer.items())]
    cover = Cover(_TITLE, amounts, facts, statement.illustrative)
    write_report(file, cover, report_tables([entry.invoice for entry in statement.entries]))


STATEMENT_WRITERS = {"pdf": write_statement_pdf, "xlsx": write_statement_workbook}
