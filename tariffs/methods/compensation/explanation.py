"""The compensation explained: the bills, the amount, the share and each contribution."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from tariffs.explaining import payers
from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Formula, Step, Sum, Term, greatest, to_places
from tariffs.explaining.workings import Workings, cell, figure
from tariffs.methods.compensation import charges_in_force, steps, tables
from tariffs.methods.compensation.tables import COMPENSATION, CONTRIBUTIONS, PREVIOUS_CHARGES
from tariffs.methods.cuspt_2011.tables import ZONE_CHARGES
from tariffs.money import KW_PER_MW
from tariffs.tables import columns as c
from tariffs.tables.display import percent
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Row, Table
from tariffs.text import Text

AGENT_CONTRIBUTIONS = TableSpec(
    "agent_contributions",
    CONTRIBUTIONS.label,
    Text("The sum over the agent's points.", "La suma de los puntos del agente."),
    (c.YEAR, c.AGENT, CONTRIBUTIONS["contribution"]),
    key=("year", "agent"),
)
_PREVIOUS, _NEW = "previous_charge", "new_charge"


def _point(number: int) -> Text:
    return Text(f"Resolución AN 4524-Elec, CUARTO, point {number}", f"Resolución AN 4524-Elec, CUARTO, punto {number}")


def _published(workings: Workings, which: str, year: int, zone: str, side: str) -> Formula:
    """At 2 places."""
    calculated = workings.result(ZONE_CHARGES) or None
    table = (
        workings.study[PREVIOUS_CHARGES] if which == _PREVIOUS else charges_in_force(workings.study, year, calculated)
    )
    row = table.where(year=year, zone=zone, side=side).row(0)
    charge = (figure if table is calculated else cell)("CA" if which == _PREVIOUS else "CN", row, "charge")
    return to_places(replace(charge, column=CONTRIBUTIONS[which]))


def _bill(workings: Workings, row: Row, which: str) -> Sum:
    year = row.integer("year")
    own = [payer for payer in steps.payers(workings.period.year(year)) if payer.agent == row["agent"]]
    charges = {p.point: _published(workings, which, year, p.zone, p.side) for p in own}
    return Sum(
        c.POINT.label,
        [
            Term(point, charge * payers.billable_mw(workings, year, point) * KW_PER_MW)
            for point, charge in charges.items()
        ],
    )


def _previous_bill(workings: Workings, row: Row) -> Explanation:
    account = Text(
        f"What {row['agent']} would pay at the previous charges. A negative bill is a credit.",
        f"Lo que {row['agent']} pagaría con los cargos anteriores. Una factura negativa es un crédito.",
    )
    return Explanation(account, Step("FA", _bill(workings, row, _PREVIOUS), COMPENSATION["previous_bill"], _point(1)))


def _new_bill(workings: Workings, row: Row) -> Explanation:
    account = Text(
        f"What {row['agent']} pays at the new charges.", f"Lo que {row['agent']} paga con los cargos nuevos."
    )
    return Explanation(account, Step("FN", _bill(workings, row, _NEW), COMPENSATION["new_bill"], _point(1)))


def _amount(workings: Workings, row: Row) -> Explanation:
    previous = _previous_bill(workings, row).last
    loss = -previous
    account = Text(
        f"The credit that {row['agent']} had under the previous charges.",
        f"El crédito que {row['agent']} tenía con los cargos anteriores.",
    )
    if workings.study.settings.text(tables.COMPENSATION_BASIS) == tables.MAKE_WHOLE:
        loss = _new_bill(workings, row).last - previous
        account = Text(f"The rise in the bill of {row['agent']}.", f"El aumento de la factura de {row['agent']}.")
    formula = greatest(0, loss) * workings.setting("k", tables.COMPENSATION_SHARE)
    return Explanation(account, Step("MC", formula, COMPENSATION["amount"], _point(2)))


def _total_saving(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "What the contributors save with the new charges.", "Lo que los contribuyentes ahorran con los cargos nuevos."
    )
    terms = [
        Term(one.text("point"), figure("AH", one, "saving"))
        for one in workings.result(CONTRIBUTIONS).where(year=row["year"])
    ]
    return Explanation(account, Step("AHT", Sum(c.POINT.label, terms), COMPENSATION["total_saving"], _point(3)))


def _share(workings: Workings, row: Row) -> Explanation:
    """A run in which nobody saves is refused, so the saving is never 0."""
    account = Text(
        "The part of their saving that covers the compensation.", "La parte de su ahorro que cubre la compensación."
    )
    formula = figure("MC", row, "amount") / figure("AHT", row, "total_saving")
    return Explanation(account, Step("%C", formula, COMPENSATION["share"], _point(3)))


def _saving(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "The fall in the point's charge, on its billable kW.", "La baja del cargo del punto, por sus kW facturables."
    )
    previous, new = (
        _published(workings, which, row.integer("year"), row.text("zone"), row.text("side"))
        for which in (_PREVIOUS, _NEW)
    )
    formula = (previous - new) * payers.point_capacity(workings, row, _point(3)) * KW_PER_MW
    return Explanation(account, Step("AH", formula, CONTRIBUTIONS["saving"], _point(3)))


def _contribution(workings: Workings, row: Row) -> Explanation:
    year = workings.row(COMPENSATION, row["year"])
    share = _share(workings, year).last
    account = Text(
        f"Like every contributor, it gives {year['agent']} {percent(share.value)} of what it saves.",
        f"Como todo contribuyente, aporta a {year['agent']} el {percent(share.value)} de lo que ahorra.",
    )
    return Explanation(
        account, Step("CON", _saving(workings, row).last * share, CONTRIBUTIONS["contribution"], _point(4))
    )


def by_agent(contributions: Table) -> Table:
    """The largest contributors over the period first."""
    sums: dict[str, dict[int, Decimal]] = {}
    for row in contributions:
        years, year = sums.setdefault(row.text("agent"), {}), row.integer("year")
        years[year] = years.get(year, Decimal(0)) + row.money("contribution")
    agents = sorted(sums, key=lambda agent: -sum(sums[agent].values()))
    return Table.of_rows(
        AGENT_CONTRIBUTIONS, [(year, agent, amount) for agent in agents for year, amount in sums[agent].items()]
    )


def _agent_rows(workings: Workings, key: Mapping[str, str]) -> Table:
    return by_agent(workings.result(CONTRIBUTIONS).where(agent=key["agent"]))


def _agent_contribution(workings: Workings, row: Row) -> Explanation:
    own = workings.result(CONTRIBUTIONS).where(year=row["year"], agent=row["agent"])
    total = Sum(c.POINT.label, [Term(one.text("point"), figure("CON", one, "contribution")) for one in own])
    return Explanation(AGENT_CONTRIBUTIONS.note, Step("CONT", total, CONTRIBUTIONS["contribution"], _point(4)))


EXPLAINERS = (
    Explainer(
        COMPENSATION,
        {
            "previous_bill": _previous_bill,
            "new_bill": _new_bill,
            "amount": _amount,
            "total_saving": _total_saving,
            "share": _share,
        },
    ),
    Explainer(CONTRIBUTIONS, {"saving": _saving, "contribution": _contribution}),
    Explainer(AGENT_CONTRIBUTIONS, {"contribution": _agent_contribution}, _agent_rows),
)
