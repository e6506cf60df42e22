"""What each agent pays, explained: the sum over its points or assets, to the cent."""

from collections.abc import Mapping
from dataclasses import replace

from tariffs import payments
from tariffs.engine import registry
from tariffs.engine.schedule import Concept, schedule_of
from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Formula, Step, Sum, Term, to_places
from tariffs.explaining.workings import Workings, figure
from tariffs.payments import AGENT_PAYMENTS
from tariffs.tables import columns as c
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Row, Table
from tariffs.text import Text

AGENT_TOTALS = TableSpec(
    "agent_totals",
    AGENT_PAYMENTS.label,
    AGENT_PAYMENTS.note,
    (c.YEAR, c.AGENT, replace(c.AMOUNT, label=Text("Total payment", "Pago total"))),
    key=("year", "agent"),
)

_CONTRIBUTION, _CREDIT = "edechi_contribution", "edechi_credit"
_COLUMNS = {
    "cuspt": "amount",
    "cuspt_energy": "energy_payment",
    "cuspt_stamp": "stamp_payment",
    "cuspt_additional": "additional_payment",
    "soi": "payment",
    "connection": "charge",
    _CONTRIBUTION: "contribution",
    _CREDIT: "contribution",
}
"""For each concept, the column that it adds up in the last table that it reads."""

_SCHEDULE = Text("Tariff schedule", "Pliego tarifario")


def _all_payments(workings: Workings) -> Table:
    """A stored run has them at hand."""
    calculations = workings.study.calculations
    return workings.result(AGENT_PAYMENTS) or payments.agent_payments(
        calculations, {s.name: workings.result(s) for s in payments.tables_read(calculations)}
    )


def _payments(workings: Workings, key: Mapping[str, str]) -> Table:
    return workings.once(_all_payments).where(agent=key["agent"])


def _totals(workings: Workings, key: Mapping[str, str]) -> Table:
    sums = payments.totals(_payments(workings, key), "year", "agent")
    return Table.of_columns(AGENT_TOTALS, {name: sums.columns[name] for name in AGENT_TOTALS.names})


def _dues(workings: Workings, concept: Concept, row: Row) -> Sum:
    spec = concept.reads[-1]
    rows = workings.result(spec).where(year=row["year"])
    named_by = next(name for name in spec.key if name not in ("year", "agent"))
    terms = []
    for due in rows if concept.code == _CREDIT else rows.where(agent=row["agent"]):
        amount: Formula = figure("M", due, _COLUMNS[concept.code])
        terms.append(
            Term(due.text(named_by), to_places(amount) if concept.code in (_CONTRIBUTION, _CREDIT) else amount)
        )
    return Sum(spec[named_by].label, terms)


def _payment(workings: Workings, row: Row) -> Explanation:
    methods = registry.chosen_methods(workings.study.calculations)
    method, concept = next((m, one) for m in methods for one in schedule_of(m).concepts if one.code == row["concept"])
    total = Step("S", _dues(workings, concept, row), replace(c.AMOUNT, label=concept.label), method.source)
    paid = replace(c.AMOUNT, label=Text("Payment, to the cent", "Pago, al centavo"))
    return Explanation(
        concept.note, Step("PAGO", to_places(-total if concept.code == _CREDIT else total), paid, _SCHEDULE)
    )


def _total(workings: Workings, row: Row) -> Explanation:
    concept, own = AGENT_PAYMENTS["concept"], workings.once(_all_payments).where(year=row["year"], agent=row["agent"])
    terms = [Term(concept.choice_label(paid.text("concept")), figure("PAGO", paid, "amount")) for paid in own]
    return Explanation(AGENT_PAYMENTS.note, Step("TOTAL", Sum(concept.label, terms), AGENT_TOTALS["amount"], _SCHEDULE))


EXPLAINERS = (
    Explainer(AGENT_PAYMENTS, {"amount": _payment}, _payments),
    Explainer(AGENT_TOTALS, {"amount": _total}, _totals),
)
