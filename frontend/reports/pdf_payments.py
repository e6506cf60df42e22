"""What each agent pays, for a run's year or a billed month."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal

from frontend import charts
from frontend.reports.chapters.common import MOST_BARS
from frontend.reports.composer import MOST_ROWS, TOTAL, Composer, Words
from frontend.reports.document import Block, GridColumn
from frontend.reports.pdf_parts import prose_grid
from frontend.reports.subject import RunSubject
from frontend.statements import yearly_sums
from tariffs import payments
from tariffs.engine import registry
from tariffs.tables.columns import AGENT
from tariffs.tables.display import number
from tariffs.tables.inputs import REVENUE
from tariffs.tables.table import Table
from tariffs.text import Text, same

_LONGEST_LEGEND = 30
_RIVALS = Text(
    "This run has more than one set of use charges, and each collects the whole IMP. The totals add them all: compare "
    "the concepts instead.",
    "Esta corrida tiene más de un juego de cargos por uso, y cada uno recauda todo el IMP. Los totales los suman "
    "todos: compare los conceptos.",
)
_ROUNDING = Text(
    "On the study's forecasts: invoices follow the monthly readings. A negative amount is received. Each agent's "
    "amount for a concept is rounded to the cent, and the totals add those cents. Published charges are rounded, so "
    "they collect somewhat more or less than the revenue.",
    "Con las previsiones del estudio: las facturas siguen las lecturas mensuales. Un monto negativo se recibe. El "
    "monto de cada agente por concepto se redondea al centavo, y los totales suman esos centavos. Los cargos "
    "publicados están redondeados, así que recaudan algo más o menos que el ingreso.",
)


def payments_section(out: Composer, run: RunSubject, paid: Table) -> Iterator[Block]:
    if not paid:
        return
    codes = set(paid.texts("concept"))
    concepts = [concept for concept in payments.concepts(run.study.calculations) if concept.code in codes]
    yield out.section(paid.spec.label)
    if sum(REVENUE in method.needs for method in registry.chosen_methods(run.study.calculations)) > 1:
        yield out.warning(_RIVALS)
    labels = {concept.code: out.say(concept.label) for concept in concepts}
    yield from _several_concepts(out, paid, labels) if len(labels) > 1 else _one_concept(out, paid, labels)
    yield out.note(_ROUNDING)
    headings = (paid.spec["concept"].label, Text("How it is worked out", "Cómo se calcula"))
    yield prose_grid(out, headings, [[out.say(concept.label), out.say(concept.note)] for concept in concepts])


def _one_concept(out: Composer, paid: Table, labels: Mapping[str, str]) -> Iterator[Block]:
    (label,) = labels.values()
    yield from out.by_year(same(label), yearly_sums(paid, "agent", "amount"), "amount", "agent")
    year = paid.row(0).integer("year")
    yield from agents_chart(out, _of_year(year), paid.where(year=year), labels)


def _several_concepts(out: Composer, paid: Table, labels: Mapping[str, str]) -> Iterator[Block]:
    sums = payments.totals(paid, "concept", "year")
    ordered = Table.joined(sums.spec, [sums.where(concept=code) for code in labels])
    yield from out.by_year(Text("Totals by concept", "Totales por concepto"), ordered, "amount", "concept")
    first = paid.row(0).integer("year")
    yield from agents_chart(out, _of_year(first), paid.where(year=first), labels)
    for year in sorted({row.integer("year") for row in paid}):
        yield from agents_by_concept(out, _of_year(year), paid.where(year=year), labels)


def _of_year(year: int) -> Text:
    return Text(f"What each agent pays in year {year}", f"Lo que paga cada agente en el año {year}")


def _by_agent(table: Table) -> dict[str, dict[str, Decimal]]:
    """Each agent's sum for each concept. Those that pay or receive most come first."""
    sums = defaultdict[str, dict[str, Decimal]](dict)
    for row in table:
        own, concept = sums[row.text("agent")], row.text("concept")
        own[concept] = own.get(concept, Decimal(0)) + row.money("amount")
    return dict(sorted(sums.items(), key=lambda item: -abs(sum(item[1].values(), Decimal(0)))))


def agents_by_concept(out: Composer, title: Words, table: Table, labels: Mapping[str, str]) -> Iterator[Block]:
    """`table` has an agent, a concept and an amount, and `labels` name the concepts in order."""
    sums, present = _by_agent(table), set(table.texts("concept"))
    codes = [code for code in labels if code in present]

    def cells(amounts: Mapping[str, Decimal]) -> list[str]:
        total = [number(sum(amounts.values(), Decimal(0)))] if len(codes) > 1 else []
        return [*(number(amounts[code]) if code in amounts else "" for code in codes), *total]

    headings = [*(labels[code] for code in codes), *([out.say(TOTAL)] if len(codes) > 1 else [])]
    totals = {code: sum((own.get(code, Decimal(0)) for own in sums.values()), Decimal(0)) for code in codes}
    return out.grid(
        f"{out.say(title)} (B/.)",
        [out.column(AGENT), *(GridColumn(heading, figures=True) for heading in headings)],
        [[agent, *cells(sums[agent])] for agent in list(sums)[:MOST_ROWS]],
        [out.say(TOTAL), *cells(totals)],
        of=len(sums),
    )


def agents_chart(out: Composer, title: Words, table: Table, labels: Mapping[str, str]) -> Iterator[Block]:
    sums, present = _by_agent(table), set(table.texts("concept"))
    if len(agents := list(sums)[:MOST_BARS]) > 1:
        series = {
            _legend(label): [float(sums[agent].get(code, 0)) for agent in agents]
            for code, label in labels.items()
            if code in present
        }
        largest = out.say(Text("the largest amounts", "los mayores montos"))
        yield out.figure(charts.stacked_chart(agents, series, "B/."), f"{out.say(title)}: {largest}")


def _legend(label: str) -> str:
    """Three side by side must fit the chart."""
    return label if len(label) <= _LONGEST_LEGEND else f"{label[: _LONGEST_LEGEND - 1]}…"
