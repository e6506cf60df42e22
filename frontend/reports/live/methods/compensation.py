"""Resolución AN 4524-Elec, CUARTO, as formulas."""

from frontend.reports.live.amounts import half_up
from frontend.reports.live.model import Model
from frontend.reports.live.payers import BILLABLE_MW, linked, payers_2011, point_fields
from frontend.reports.live.sheet import Field, Sheet, fixed, flag, formula, givens, label, labels, link
from tariffs.methods.compensation import tables
from tariffs.methods.compensation.tables import APPROVED_CHARGES, COMPENSATION, CONTRIBUTIONS, PREVIOUS_CHARGES
from tariffs.tables import columns as c
from tariffs.text import Text

_KEY = ("year", "zone", "side")
_NO_CHARGE = Text(
    "A point now pays in a zone that has no previous or approved charge, so the compensation takes it as 0.",
    "Un punto paga ahora en una zona sin cargo anterior o aprobado, y la compensación lo toma como 0.",
)


def add_sheets(model: Model) -> None:
    payers_2011(model)
    for spec in (PREVIOUS_CHARGES, APPROVED_CHARGES):
        if spec in model.study:
            table = model.study[spec]
            model.add(Sheet(spec.name, spec.label, spec.note, [*labels(table, *_KEY), *givens(table, "charge")]))
    years = [year for year in model.study.years if year in model.study[PREVIOUS_CHARGES].columns["year"]]
    model.add(_savings(model, years))
    model.compare(model.add(_compensation(model, years)), model.results[COMPENSATION.name])
    model.compare(model.add(_contributions(model, years)), model.results[CONTRIBUTIONS.name])
    model.pays("edechi_contribution", "contributions", "paid")
    model.pays("edechi_credit", "compensation", "credit")
    model.alerts.append(("SUM(savings.no_charge) > 0", _NO_CHARGE))


def _savings(model: Model, years: list[int]) -> Sheet:
    rows = [row for row, year in enumerate(model["payers_2011"]["year"].cells) if year in years]
    every = point_fields(model, "year", "point", "agent", "zone", "side")
    points = [label(field.column, [field.cells[row] for row in rows]) for field in every]
    agent = model.study.settings.text(tables.COMPENSATED_AGENT)
    positive = f'IF(settings.contributors == "{tables.PREVIOUS_POSITIVE}", previous_charge, new_charge) > 0'
    fields = [
        *points,
        link("payer", model["payers_2011"].title, rows),
        fixed(flag("own", tables.COMPENSATED_AGENT.label), [int(name == agent) for name in points[2].cells]),
        formula(BILLABLE_MW, "payers_2011.mw[payer]"),
        *_charges(model, points),
        formula(COMPENSATION["previous_bill"], "previous_charge * mw * 1000"),
        formula(COMPENSATION["new_bill"], "new_charge * mw * 1000"),
        formula(
            c.money("saving", Text("Saving, if it contributes", "Ahorro, si contribuye")),
            f"IF(AND(own == 0, {positive}, previous_charge > new_charge), previous_bill - new_bill, 0)",
        ),
    ]
    note = Text(
        "Each point under both tariffs, at 2 places. Another agent's point contributes if its charge fell and the "
        "one that the contributors setting names is positive.",
        "Cada punto con ambas tarifas, a 2 decimales. Contribuye el punto de otro agente si su cargo bajó y es "
        "positivo el que indica el parámetro de contribuyentes.",
    )
    because = Text("Compensating another agent needs a new run.", "Compensar a otro agente exige una nueva corrida.")
    return Sheet("savings", Text("Savings", "Ahorros"), note, fields, because)


def _charges(model: Model, points: list[Field]) -> list[Field]:
    """The new charges are the approved ones in a year that has them, or when none were calculated."""

    def row_in(name: str) -> Field:
        return linked(f"{name}_row", model[name].title, points, [model[name][key] for key in _KEY])

    approved = set(model.study[APPROVED_CHARGES].columns.get("year", ()))
    new = [
        "zone_charges" if "zone_charges" in model and y not in approved else "approved_charges" for y in points[0].cells
    ]
    return [
        *(row_in(name) for name in ("previous_charges", *sorted(set(new)))),
        formula(
            flag("no_charge", Text("Lacks a charge", "Le falta un cargo")),
            [f"IF(AND(mw > 0, previous_charges_row * {name}_row == 0), 1, 0)" for name in new],
        ),
        formula(CONTRIBUTIONS["previous_charge"], "ROUND(previous_charges.charge[previous_charges_row], 2)"),
        formula(CONTRIBUTIONS["new_charge"], [half_up(f"{name}.charge[{name}_row]", 2) for name in new]),
    ]


def _compensation(model: Model, years: list[int]) -> Sheet:
    loss = f'IF(settings.compensation_basis == "{tables.MAKE_WHOLE}", new_bill - previous_bill, -previous_bill)'
    fields = [
        label(c.YEAR, years),
        label(COMPENSATION["agent"], [model.study.settings.text(tables.COMPENSATED_AGENT)] * len(years)),
        *(
            formula(COMPENSATION[bill], f"SUMIFS(savings.{bill}, savings.year, year, savings.own, 1)")
            for bill in ("previous_bill", "new_bill")
        ),
        formula(COMPENSATION["amount"], f"MAX(0, {loss}) * settings.compensation_share"),
        formula(COMPENSATION["total_saving"], "SUMIFS(savings.saving, savings.year, year)"),
        formula(COMPENSATION["share"], "IF(total_saving > 0, amount / total_saving, 0)"),
        formula(
            c.money("credit", Text("Credit: the contributions' cents", "Crédito: los centavos aportados")),
            "-SUMIFS(contributions.paid, contributions.year, year)",
        ),
    ]
    return Sheet("compensation", COMPENSATION.label, COMPENSATION.note, fields)


def _contributions(model: Model, years: list[int]) -> Sheet:
    points = [model["savings"][name] for name in ("year", "point", "agent")]
    fields = [
        *points,
        linked("year_row", COMPENSATION.label, points, [label(c.YEAR, years)]),
        formula(CONTRIBUTIONS["saving"], "savings.saving[n]"),
        formula(CONTRIBUTIONS["contribution"], "compensation.share[year_row] * saving"),
        formula(c.money("paid", Text("To the cent", "Al centavo")), half_up("contribution", 2)),
    ]
    return Sheet("contributions", CONTRIBUTIONS.label, CONTRIBUTIONS.note, fields)
