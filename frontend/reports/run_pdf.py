"""A run's report, to be annexed to a resolution. It needs no database."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import IO

from babel.dates import format_date

from frontend.grids import in_full
from frontend.reports import pdf_parts as parts
from frontend.reports.chapters import chapter_of, result
from frontend.reports.chapters.flows import changes_on_the_fifteenth
from frontend.reports.composer import Composer
from frontend.reports.document import (
    DRAFT,
    ILLUSTRATIVE,
    Block,
    Contents,
    Document,
    Fact,
    Facts,
    GridColumn,
    Heading,
    Paragraph,
)
from frontend.reports.pdf import render
from frontend.reports.pdf_payments import payments_section
from frontend.reports.subject import RunSubject
from tariffs.engine import registry
from tariffs.engine.findings import FINDINGS
from tariffs.engine.method import Method, Reading
from tariffs.engine.months import MONTHS_A_YEAR, add_months
from tariffs.engine.schedule import schedule_of
from tariffs.engine.study import Study
from tariffs.methods import flows
from tariffs.payments import agent_payments
from tariffs.tables import inputs, options
from tariffs.tables.display import heading, shown, year_label
from tariffs.tables.spec import Column
from tariffs.text import Text

_NOT_APPROVED = Text(
    "This run has not been approved. Its figures may change, and cannot be billed.",
    "Esta corrida no ha sido aprobada. Sus cifras pueden cambiar y no se pueden facturar.",
)


def write(subject: RunSubject, file: IO[bytes], language: str) -> None:
    file.write(render(run_document(subject, language)))


def run_document(run: RunSubject, language: str) -> Document:
    out, identity, name = Composer(language), run.identity, run.study.settings.text(options.NAME)
    latest = identity.approved or identity.started
    return Document(
        title=out.say(Text("Tariff calculation report", "Informe de cálculo tarifario")),
        subtitle=name,
        header=name,
        reference=parts.run_name(out, identity),
        footer=f"Pliego {identity.engine_version} · SHA-256 {identity.input_sha256}",
        marks=[*([DRAFT] if identity.is_draft else []), *([ILLUSTRATIVE] if run.study.is_illustrative else [])],
        created=latest.at if latest else None,
        language=language,
        blocks=list(_blocks(out, run)),
    )


def _blocks(out: Composer, run: RunSubject) -> Iterator[Block]:
    chosen = registry.chosen_methods(run.study.calculations)
    methods = [method for method in chosen if any(len(result(run, spec)) for spec in method.results)]
    yield from _opening(out, run, methods)
    # The charges come first, then what agents pay for them, and then what they were worked out from.
    charging = [method for method in methods if schedule_of(method).concepts]
    for method in charging:
        yield from _chapter(out, run, method)
    yield from payments_section(out, run, agent_payments(run.study.calculations, run.results))
    for method in methods:
        if method not in charging:
            yield from _chapter(out, run, method)
    yield from _input(out, run.study, methods)
    yield from _method(out, run, methods)
    yield from parts.readings_section(out, readings_relied_on(run, methods))
    yield from parts.findings_section(out, result(run, FINDINGS))


def _opening(out: Composer, run: RunSubject, methods: Sequence[Method]) -> Iterator[Block]:
    if run.identity.is_draft:
        yield out.warning(_NOT_APPROVED)
    if run.study.is_illustrative:
        yield out.warning(parts.ILLUSTRATIVE_NOTICE)
    period = Fact(out.say(Text("Tariff period", "Período tarifario")), _span(out, run.study, 1, len(run.study.years)))
    yield Facts([period, *parts.identity_facts(out, run.identity)])
    yield Contents(out.say(parts.CONTENTS))


def _span(out: Composer, study: Study, first_year: int, last_year: int) -> str:
    start = study.settings.day(options.PERIOD_START)
    first, after = (add_months(start, years * MONTHS_A_YEAR) for years in (first_year - 1, last_year))
    days = (format_date(day, "long", locale=out.language) for day in (first, after - timedelta(days=1)))
    return out.say(Text(" to ", " al ")).join(days)


def _chapter(out: Composer, run: RunSubject, method: Method) -> Iterator[Block]:
    yield out.section(method.title)
    yield Paragraph(f"{out.say(Text('Basis', 'Fundamento'))}: {out.say(method.source)}.", leads=True)
    if caution := schedule_of(method).caution:
        yield out.warning(caution)
    yield from chapter_of(method).results(out, run)


def _input(out: Composer, study: Study, methods: Sequence[Method]) -> Iterator[Block]:
    yield out.section(Text("Input", "Datos de entrada"))
    years = [[out.say(year_label(year)), _span(out, study, year, year)] for year in study.years]
    columns = [GridColumn(out.say(words)) for words in (Text("Year", "Año"), Text("Dates", "Fechas"))]
    yield from out.grid(Text("Tariff years", "Años tarifarios"), columns, years)
    settings = dict.fromkeys(setting for method in methods for setting in method.settings)
    rows = [_setting(out, study, setting) for setting in settings if study.settings.text(setting)]
    headings = (Text("Setting", "Parámetro"), Text("Value", "Valor"), Text("Origin", "Origen"))
    yield from out.grid(inputs.SETTINGS.label, [GridColumn(out.say(words)) for words in headings], rows)
    if any(inputs.REVENUE in method.needs for method in methods):
        yield from out.by_year(inputs.REVENUE.label, study[inputs.REVENUE], "amount", "assigned_to", "kv")
        yield from out.table(study[inputs.REVENUE_ADJUSTMENTS])
    yield from parts.tables_read(out, [study[spec] for spec in registry.input_tables().values() if spec in study])


def _setting(out: Composer, study: Study, setting: Column) -> list[str]:
    written = study.settings.text(setting)
    value = in_full(float(written), setting).text if setting.kind.is_numeric else shown(written, setting, out.language)
    origin = Text("The study", "El estudio") if setting in study.settings else Text("Default", "Por omisión")
    return [heading(setting, out.language), value, out.say(origin)]


def _method(out: Composer, run: RunSubject, methods: Sequence[Method]) -> Iterator[Block]:
    yield out.section(Text("Method", "Metodología"))
    for method in methods:
        steps = [step for step in chapter_of(method).steps if step.applies(run)]
        rows = [[out.say(step.basis), out.say(step.rule)] for step in steps]
        # A method with no chapter of its own is still described by what its tables say of themselves.
        rows = rows or [[out.say(spec.label), out.say(spec.note)] for spec in method.results]
        yield Heading(out.say(method.title), 2)
        yield Paragraph(f"{out.say(method.source)}.", quiet=True, leads=True)
        yield parts.prose_grid(out, (Text("Basis", "Fundamento"), Text("Step", "Paso")), rows)


def readings_relied_on(run: RunSubject, methods: Sequence[Method]) -> list[Reading]:
    relied = []
    if any(inputs.POINTS in method.needs for method in methods) and changes_on_the_fifteenth(run):
        # The load flow declares it, but it also decides the months that a point pays for.
        relied += [reading for reading in flows.METHOD.readings if reading.code == "fifteenth"]
    for method in methods:
        relies = chapter_of(method).relies
        relied += [reading for reading in method.readings if reading.code not in relies or relies[reading.code](run)]
    return list(dict.fromkeys(relied))
