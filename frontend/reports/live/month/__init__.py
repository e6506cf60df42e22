"""A billed month as a workbook with live formulas: from its readings and the approved charges to each invoice."""

from collections.abc import Iterator
from typing import IO

from billing.engine import calendar
from billing.engine.bill import month_of
from billing.engine.month import Month
from billing.tables import EXCHANGES
from frontend.reports.document import DRAFT, ILLUSTRATIVE, Fact
from frontend.reports.live.cover import Cover, run_cover
from frontend.reports.live.model import Model
from frontend.reports.live.month import rules_2011, rules_2021, services
from frontend.reports.live.month.lines import Draft, add_lines
from frontend.reports.live.month.meters import add_meters
from frontend.reports.live.sheet import Sheet, givens, labels
from frontend.reports.live.workbook import write_model
from frontend.reports.subject import MonthSubject
from tariffs.engine.year import Period
from tariffs.tables.inputs import POINTS
from tariffs.text import DEFAULT_LANGUAGE, Text


def write_month(subject: MonthSubject, file: IO[bytes], language: str = DEFAULT_LANGUAGE) -> None:
    write_model(month_model(subject), _cover(subject, language), file, language)


def month_model(subject: MonthSubject) -> Model:
    month = month_of(subject.study, subject.run.results, subject.month)
    model = Model(Period(month.study), month.results)
    add_lines(model, list(_drafts(model, month, subject)), subject.bill, month.issuer)
    return model


def _drafts(model: Model, month: Month, subject: MonthSubject) -> Iterator[Draft]:
    """Each concept adds the sheets that its lines rest on."""
    study, last = month.study, calendar.year_trued_up(month.study, month.name)
    in_period = month.year.number in study.years
    if in_period:
        _readings(model, month)
    if calendar.bills_zone_charges(study):
        charges = rules_2011.Charges(model, month, [y for y in study.years if y in (last, month.year.number)])
        if in_period:
            yield from rules_2011.use_drafts(month, charges)
            yield from rules_2011.compensation_drafts(model, month, charges)
        if last:
            yield from rules_2011.true_up_drafts(model, month, charges)
    if calendar.bills_by_tracing(study):
        yield from rules_2021.drafts(model, month, {table.spec.name: table for table in subject.bill.steps})
    if in_period and "soi" in study.calculations:
        yield from services.soi_drafts(model, month)
    if in_period and "connection" in study.calculations:
        yield from services.connection_drafts(model, month)


def _readings(model: Model, month: Month) -> None:
    if POINTS in month.study:
        add_meters(model, month)
    if len(exchanges := month.study[EXCHANGES].where(month=month.name)):
        fields = [*labels(exchanges, "agent", "bus", "direction"), *givens(exchanges, "mwh")]
        model.add(Sheet("exchanges", EXCHANGES.label, EXCHANGES.note, fields))


def _cover(subject: MonthSubject, language: str) -> Cover:
    run = run_cover(subject.run, language)
    facts = [Fact(name.of(language), value) for name, value in _facts(subject)]
    marks = [DRAFT] * subject.is_draft + [ILLUSTRATIVE] * subject.study.is_illustrative
    return Cover(" · ".join(filter(None, (run.title, subject.month))), [*facts, *run.facts], marks)


def _facts(subject: MonthSubject) -> Iterator[tuple[Text, str]]:
    yield Text("Month billed", "Mes facturado"), subject.month
    yield Text("SHA-256 with the month's data", "SHA-256 con los datos del mes"), subject.sha256
    yield Text("Engine version that billed it", "Versión del motor que lo facturó"), subject.engine_version
    if issued := subject.issued:
        yield Text("Issued by", "Emitido por"), f"{issued.by}, {issued.at:%Y-%m-%d %H:%M}"
        yield Text("Revision", "Revisión"), ": ".join(filter(None, (str(issued.revision), issued.reason)))
        yield Text("Documents", "Documentos"), ", ".join(issued.documents)
