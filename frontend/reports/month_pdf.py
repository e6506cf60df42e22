"""A billed month's report. It needs no database."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import IO

from billing.engine import calendar, catalogue
from billing.engine.lines import Line, lines_table
from billing.engine.month_data import month_data
from billing.tables import INVOICE_LINES
from frontend.reports import pdf_parts as parts
from frontend.reports.composer import TOTAL, Composer
from frontend.reports.dates import month_in_words
from frontend.reports.document import DRAFT, ILLUSTRATIVE, Block, Card, Cards, Document, Fact, Facts, GridColumn, Noted
from frontend.reports.invoices import decimal_places
from frontend.reports.month_rules import readings_relied_on, rule_of
from frontend.reports.pdf import render
from frontend.reports.pdf_payments import agents_by_concept, agents_chart
from frontend.reports.subject import MonthSubject
from tariffs.engine.findings import findings_table
from tariffs.methods.cuspt_2021.schedule import SCHEDULE
from tariffs.tables import options
from tariffs.tables.display import balboas, number, shown
from tariffs.tables.table import Table
from tariffs.text import Text, listing

_MOST_DOCUMENTS, _MOST_LINES = 40, 120
_NOT_ISSUED = Text(
    "This month has not been issued. Its figures may change, and create no obligation to pay.",
    "Este mes no ha sido emitido. Sus cifras pueden cambiar y no crean ninguna obligación de pago.",
)
_ROUNDING = Text(
    "Each amount is quantity × rate, rounded to the cent. A rate of ten places is applied unrounded. A negative amount "
    "is a credit to the agent. This is not a fiscal document.",
    "Cada monto es la cantidad × la tarifa, redondeado al centavo. Una tarifa de diez decimales se aplica sin "
    "redondear. Un monto negativo es un crédito al agente. No es un documento fiscal.",
)


def write(subject: MonthSubject, file: IO[bytes], language: str) -> None:
    file.write(render(month_document(subject, language)))


def month_document(month: MonthSubject, language: str) -> Document:
    out, name, words = (
        Composer(language),
        month.study.settings.text(options.NAME),
        month_in_words(month.month, language),
    )
    return Document(
        title=out.say(Text(f"Billing of {words}", f"Facturación de {words}")),
        subtitle=name,
        header=name,
        reference=month.month,
        footer=f"Pliego {month.engine_version} · SHA-256 {month.sha256}",
        marks=[*([DRAFT] if month.is_draft else []), *([ILLUSTRATIVE] if month.study.is_illustrative else [])],
        created=month.issued.at if month.issued else None,
        language=language,
        blocks=list(_blocks(out, month)),
    )


def _blocks(out: Composer, month: MonthSubject) -> Iterator[Block]:
    lines = month.bill.lines
    labels = {concept.value: out.say(concept.label) for concept in catalogue.CONCEPTS}
    groups = {code: own for code in labels if (own := [line for line in lines if line.concept == code])}
    yield from _opening(out, month)
    if lines:
        yield out.section(Text("What is billed", "Lo facturado"))
        columns = [out.column(INVOICE_LINES[name]) for name in ("concept", "amount")]
        rows = [[labels[code], number(_total(own))] for code, own in groups.items()]
        totals = [out.say(TOTAL), number(month.bill.total)]
        yield from out.grid(Text("By concept", "Por concepto"), columns, rows, totals)
        title, table = Text("By agent", "Por agente"), lines_table(lines)
        yield from agents_chart(out, title, table, labels)
        yield from agents_by_concept(out, title, table, labels)
        yield from _paso_10(out, month.bill.steps)
        yield out.section(INVOICE_LINES.label)
        yield replace(out.note(_ROUNDING), leads=True)
        for code, own in groups.items():
            yield from _lines(out, labels[code], own)
        yield out.section(Text("Method", "Metodología"))
        rules: list[list[str | Noted]] = [[labels[code], _rule(out, month, code, own)] for code, own in groups.items()]
        yield parts.prose_grid(
            out, (INVOICE_LINES["concept"].label, Text("Rule and basis", "Regla y fundamento")), rules
        )
    yield out.section(Text("The month's data", "Datos del mes"))
    yield from _data(out, month)
    yield from parts.readings_section(out, readings_relied_on(month))
    yield from parts.findings_section(out, findings_table(month.bill.findings))


def _opening(out: Composer, month: MonthSubject) -> Iterator[Block]:
    lines = month.bill.lines
    yield Cards(
        [
            Card(out.say(Text("Agents billed", "Agentes facturados")), f"{len({line.agent for line in lines}):,}"),
            Card(out.say(INVOICE_LINES.label), f"{len(lines):,}"),
            Card(out.say(Text("The month's total", "Total del mes")), balboas(month.bill.total), headline=True),
        ]
    )
    if month.is_draft:
        yield out.warning(_NOT_ISSUED)
    if month.study.is_illustrative:
        yield out.warning(parts.ILLUSTRATIVE_NOTICE)
    yield Facts([*_issue_facts(out, month), *parts.identity_facts(out, month.run.identity)])


def _issue_facts(out: Composer, month: MonthSubject) -> Iterator[Fact]:
    if issued := month.issued:
        yield Fact(out.say(Text("Issued by", "Emitido por")), parts.act_in_words(out, issued))
        if correction := issued.revision - 1:
            yield Fact(out.say(Text(f"Correction {correction}", f"Corrección {correction}")), issued.reason)
        if issued.documents:
            yield Fact(out.say(Text("Documents", "Documentos")), listing(issued.documents, _MOST_DOCUMENTS))
    yield Fact(out.say(Text("Billed with version", "Facturado con la versión")), month.engine_version)
    yield Fact(out.say(Text("SHA-256 of the month", "SHA-256 del mes")), month.sha256, code=True)


def _paso_10(out: Composer, steps: Sequence[Table]) -> Iterator[Block]:
    if steps:
        yield out.section(Text("The month's rates (Paso 10)", "Cargos del mes (Paso 10)"))
        yield out.warning(SCHEDULE.caution)
    for table in steps:
        names = [name for name in table.spec.names if name != "month"]
        if "zone" in table.spec:
            yield from out.table(table, *names)
        else:
            sides = [shown(row["side"], table.spec["side"], out.language) for row in table]
            yield from out.sideways(table.spec.label, table, [name for name in names if name != "side"], sides)


def _lines(out: Composer, title: str, lines: Sequence[Line]) -> Iterator[Block]:
    printed = lines[:_MOST_LINES]
    quantity_places = decimal_places((line.quantity for line in printed), least=0)
    rate_places = decimal_places((line.rate for line in printed), least=INVOICE_LINES["rate"].places)
    rows = [
        [
            line.agent,
            " · ".join(filter(None, (line.point or line.bus, line.detail))),
            number(line.quantity, quantity_places),
            shown(line.unit, INVOICE_LINES["unit"], out.language),
            number(line.rate, rate_places),
            number(line.amount),
        ]
        for line in printed
    ]
    agent, *figures = (out.column(INVOICE_LINES[name]) for name in ("agent", "quantity", "unit", "rate", "amount"))
    columns = [agent, GridColumn(out.say(Text("Point or item", "Punto o detalle"))), *figures]
    return out.grid(title, columns, rows, [out.say(TOTAL), "", "", "", "", number(_total(lines))], of=len(lines))


def _rule(out: Composer, month: MonthSubject, concept: str, lines: Sequence[Line]) -> Noted:
    sources = "; ".join(dict.fromkeys(out.say(line.source) for line in lines))
    return Noted(out.say(rule_of(concept, calendar.rules_of(month.study))), sources)


def _data(out: Composer, month: MonthSubject) -> Iterator[Block]:
    yield from parts.tables_read(out, month_data(month.study, month.month))
    yield out.note(
        Text(
            "The charges and forecasts are the run's. Its own report gives their input, method and readings.",
            "Los cargos y las previsiones son los de la corrida. Su propio informe da sus datos, su metodología y sus "
            "interpretaciones.",
        )
    )


def _total(lines: Sequence[Line]) -> Decimal:
    return sum((line.amount for line in lines), Decimal(0))
