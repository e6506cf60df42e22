"""What each agent pays in a year for each concept, from a run's result tables. Each method declares its concepts."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal

from tariffs.engine import registry
from tariffs.engine.schedule import PUBLISHED, UNROUNDED, Concept, schedule_of
from tariffs.money import rounded
from tariffs.tables import columns as c
from tariffs.tables.spec import Choice, Column, Kind, TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text


def concepts(calculations: Iterable[str]) -> list[Concept]:
    return [concept for method in registry.chosen_methods(calculations) for concept in schedule_of(method).concepts]


AGENT_PAYMENTS = TableSpec(
    "agent_payments",
    Text("What each agent pays", "Lo que paga cada agente"),
    Text(
        "Each agent's year on the study's forecasts, by concept, to the cent. A negative amount is received.",
        "El año de cada agente con las previsiones del estudio, por concepto y al centavo. Un monto negativo se "
        "recibe.",
    ),
    (
        c.YEAR,
        c.AGENT,
        Column(
            "concept",
            Kind.CHOICE,
            Text("Concept", "Concepto"),
            choices=tuple(Choice(concept.code, concept.label) for concept in concepts(registry.methods())),
        ),
        c.AMOUNT,
        Column(
            "basis",
            Kind.CHOICE,
            Text("Charges used", "Cargos usados"),
            choices=(
                Choice(PUBLISHED, Text("As published (rounded)", "Los publicados (redondeados)")),
                Choice(UNROUNDED, Text("Unrounded", "Sin redondear")),
            ),
        ),
    ),
    key=("year", "agent", "concept"),
)


def tables_read(calculations: Iterable[str]) -> list[TableSpec]:
    """The result tables that `agent_payments` needs."""
    return list(dict.fromkeys(spec for concept in concepts(calculations) for spec in concept.reads))


def agent_payments(calculations: Iterable[str], results: Mapping[str, Table]) -> Table:
    """By year and agent, with no row for an amount of zero."""
    rows = []
    for concept in concepts(calculations):
        sums: dict[tuple[int, str], Decimal] = defaultdict(Decimal)
        for due in concept.dues(results):
            sums[due.year, due.agent] += due.amount
        rows += [(*key, concept.code, cents, concept.basis) for key, sum_ in sums.items() if (cents := rounded(sum_))]
    return Table.of_rows(AGENT_PAYMENTS, sorted(rows, key=lambda row: row[:2]))


def totals(payments: Table, *by: str) -> Table:
    """The amounts summed for each value of these columns. The other columns are blank."""
    sums: dict[tuple[object, ...], Decimal] = defaultdict(Decimal)
    first: dict[tuple[object, ...], int] = {}
    for row in payments:
        key = tuple(row[name] for name in by)
        sums[key] += row.money("amount")
        first.setdefault(key, row.index)
    keys = payments.take(list(first.values())).columns
    return Table.of_columns(AGENT_PAYMENTS, {**{name: keys[name] for name in by}, "amount": list(sums.values())})
