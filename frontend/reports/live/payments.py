"""The last step: what each agent pays in a year, with a column for each concept."""

from decimal import Decimal

from frontend.reports.live.amounts import half_up
from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Field, Sheet, formula, label, link
from tariffs.payments import AGENT_PAYMENTS, agent_payments, concepts
from tariffs.tables import columns as c
from tariffs.tables.spec import Cell, TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text

_TOTAL = c.money("total", Text("Total", "Total"))


def add_payments(model: Model) -> None:
    if not model.payments:
        return
    payers = {(p.sheet, p.agent): model[p.sheet].keys("year", p.agent) for p in model.payments}
    keys = sorted({key for keys in payers.values() for key in keys})
    rows = {key: index for index, key in enumerate(keys)}
    for (name, agent), own in payers.items():
        model[name].extend(link(f"{agent}_payment", AGENT_PAYMENTS.label, [rows[key] for key in own]))
    amounts = _amounts(model)
    fields = [
        label(c.YEAR, [year for year, _ in keys]),
        label(c.AGENT, [agent for _, agent in keys]),
        *amounts,
        formula(_TOTAL, " + ".join(field.column.name for field in amounts)),
    ]
    sheet = model.add(Sheet("agent_payments", AGENT_PAYMENTS.label, AGENT_PAYMENTS.note, fields))
    model.compare(sheet, _by_concept(model, amounts))


def _amounts(model: Model) -> list[Field]:
    fields = []
    for concept in concepts(model.study.calculations):
        parts = [p for p in model.payments if p.concept == concept.code]
        if sums := " + ".join(f"SUMIFS({p.sheet}.{p.column}, {p.sheet}.{p.agent}_payment, n)" for p in parts):
            fields.append(formula(c.money(concept.code, concept.label), half_up(sums, 2)))
    return fields


def _by_concept(model: Model, amounts: list[Field]) -> Table:
    """The engine's payments, laid out like the sheet."""
    columns = [field.column for field in amounts]
    paid: dict[tuple[Cell, Cell], dict[str, Decimal]] = {}
    for row in agent_payments(model.study.calculations, model.results):
        paid.setdefault((row["year"], row["agent"]), {})[row.text("concept")] = row.money("amount")
    spec = TableSpec(
        AGENT_PAYMENTS.name,
        AGENT_PAYMENTS.label,
        AGENT_PAYMENTS.note,
        (c.YEAR, c.AGENT, *columns, _TOTAL),
        key=("year", "agent"),
    )
    rows = [(*key, *(own.get(column.name, 0) for column in columns), sum(own.values())) for key, own in paid.items()]
    return Table.of_rows(spec, rows)
