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
from tariffs import payments
from tariffs.engine import registry
from tariffs.tables.columns import AGENT
from tariffs.tables.display import number
from tariffs.tables.inputs import REVENUE
from tariffs.tables.table import Table
from tariffs.text import Text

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
    order, by_concept = [concept.code for concept in concepts], payments.totals(paid, "concept", "year")
    by_concept = by_concept.take(
        sorted(range(len(by_concept)), key=lambda i: order.index(by_concept.row(i).text("concept")))
    )
    yield from out.by_year(Text("Totals by concept", "Totales por concepto"), by_concept, "amount", "concept")
    labels = {concept.code: out.say(concept.label) for concept in concepts}
    years = sorted({row.integer("year") for row in paid})
    for year in years:
        title = Text(f"What each agent pays in year {year}", f"Lo que paga cada agente en el año {year}")
        yield from agents_by_concept(out, title, paid.where(year=year), labels, chart=year == years[0])
    yield out.note(_ROUNDING)
    headings = (paid.spec["concept"].label, Text("How it is worked out", "Cómo se calcula"))
    yield prose_grid(out, headings, [[out.say(concept.label), out.say(concept.note)] for concept in concepts])


def agents_by_concept(
    out: Composer, title: Words, table: Table, labels: Mapping[str, str], *, chart: bool
) -> Iterator[Block]:
    """From a table with an agent, a concept and an amount. Those that pay or receive most come first."""
    sums = defaultdict[str, dict[str, Decimal]](dict)
    for row in table:
        own, concept = sums[row.text("agent")], row.text("concept")
        own[concept] = own.get(concept, Decimal(0)) + row.money("amount")
    agents = sorted(sums, key=lambda agent: -abs(sum(sums[agent].values())))
    codes = [code for code in labels if any(code in own for own in sums.values())]

    def cells(amounts: Mapping[str, Decimal]) -> list[str]:
        total = [number(sum(amounts.values(), Decimal(0)))] if len(codes) > 1 else []
        return [*(number(amounts[code]) if code in amounts else "" for code in codes), *total]

    headings = [*(labels[code] for code in codes), *([out.say(TOTAL)] if len(codes) > 1 else [])]
    totals = {code: sum((own.get(code, Decimal(0)) for own in sums.values()), Decimal(0)) for code in codes}
    yield from out.grid(
        f"{out.say(title)} (B/.)",
        [out.column(AGENT), *(GridColumn(heading, figures=True) for heading in headings)],
        [[agent, *cells(sums[agent])] for agent in agents[:MOST_ROWS]],
        [out.say(TOTAL), *cells(totals)],
        of=len(agents),
    )
    if chart and len(agents) > 1:
        series = {labels[code]: [float(sums[agent].get(code, 0)) for agent in agents[:MOST_BARS]] for code in codes}
        largest = out.say(Text("the largest amounts", "los mayores montos"))
        yield out.figure(charts.stacked_chart(agents[:MOST_BARS], series, "B/."), f"{out.say(title)}: {largest}")
