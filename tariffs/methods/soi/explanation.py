"""How an SOI charge came about, on either basis and with either split, and what each point pays."""

from collections.abc import Iterable
from functools import partial
from itertools import compress

from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.explaining import payers
from tariffs.explaining.explanation import Explain, Explainer, Explanation
from tariffs.explaining.formulas import Constant, Formula, Step, Sum, Term
from tariffs.explaining.shorthand import Article, name_of, sum_of_cells
from tariffs.explaining.workings import Workings, cell, figure
from tariffs.methods.soi import steps
from tariffs.methods.soi import tables as t
from tariffs.money import KW_PER_MW
from tariffs.tables import columns as c
from tariffs.tables.inputs import POINTS, QUANTITIES
from tariffs.tables.spec import Column
from tariffs.tables.table import Row
from tariffs.text import Text

_VALUES = t.SOI_PRESENT_VALUES
_BY_PERIOD = Article(
    Text(
        "ETESA's preliminary SOI charges for 2009-2013, section 3",
        "Cargos preliminares por SOI de ETESA, 2009-2013, sección 3",
    )
)
_BY_YEAR = Article(
    Text(
        "Proposal put to Audiencia Pública 007-21, Art. 211",
        "Propuesta sometida a la Audiencia Pública 007-21, Art. 211",
    )
)
_OWN = c.money("amount", Text("Revenue of the component", "Ingreso del componente"))
_ALL = c.money("amount", Text("Revenue of all components", "Ingreso de todos los componentes"))
_DISCOUNTED = Text(
    "The component's part, by the same weights as the total charge.",
    "La parte del componente, con las mismas ponderaciones que el cargo total.",
)
_NOMINAL = Text(
    "The component's part, by undiscounted sums of all years, those past the period included.",
    "La parte del componente, con las sumas sin descontar de todos los años, incluidos los posteriores al período.",
)
_PRESENT = Text("The year's figure at its discount factor.", "La cifra del año por su factor de actualización.")


def _article(workings: Workings) -> Article:
    return _BY_PERIOD if steps.is_levelled(workings.study) else _BY_YEAR


def _discounted(workings: Workings, year: int, value: Formula) -> Formula:
    return value * workings.once(_factor, year) if steps.is_levelled(workings.study) else value


def _factor(workings: Workings, year: int) -> Step:
    return _BY_PERIOD.discount_factor(workings, year)


def _revenue(workings: Workings, row: Row) -> Explanation:
    amounts = workings.study[t.SOI_REVENUE].where(year=row["year"])
    account = Text("The sum of the year's components.", "La suma de los componentes del año.")
    terms = sum_of_cells("I", amounts, "amount", t.SOI_REVENUE["component"])
    return _article(workings).explains(_VALUES["revenue"], "IPSOI", terms, account)


def _mw(side: str, workings: Workings, row: Row) -> Explanation:
    year = workings.period.year(row.integer("year"))
    paying = compress(workings.study[POINTS].texts("point"), (steps.billable_mw(year) > 0) & year.points.on(side))
    terms = [Term(name, _point_mw(workings, year.number, name)) for name in paying]
    account = Text(
        "Each payer counts with its MW, with no exemption, for the part of the year that it is in service.",
        "Cada usuario cuenta con sus MW, sin exenciones, por la parte del año en que está en servicio.",
    )
    return _article(workings).explains(_VALUES[f"{side}_mw"], "P", Sum(c.POINT.label, terms), account)


def _point_mw(workings: Workings, year: int, name: str) -> Formula:
    point, quantity = workings.study[POINTS].find(name), workings.once(_quantities, year)[name]
    months = payers.months_in_service(point, int(workings.period.year(year).points.months[point.index]))
    return cell(payers.capacity_symbol(point.text("side")), quantity, "mw") * months / MONTHS_A_YEAR


def _quantities(workings: Workings, year: int) -> dict[str, Row]:
    return {row.text("point"): row for row in workings.study[QUANTITIES].where(year=year)}


def _present(name: str, explain: Explain, workings: Workings, row: Row) -> Explanation:
    present = _discounted(workings, row.integer("year"), explain(workings, row).last)
    return _article(workings).explains(_VALUES[name], "VP", present, _PRESENT)


def _half(side: str, workings: Workings, row: Row) -> Explanation:
    account = Text("Each side bears half.", "Cada lado asume la mitad.")
    present = _discounted(workings, row.integer("year"), _revenue(workings, row).last)
    return _article(workings).explains(_VALUES[f"{side}_revenue"], "I", present / len(c.SIDES), account)


def _over_span(workings: Workings, row: Row, symbol: str, name: str) -> Formula:
    """The year's figure, or on the period basis the present value of all years'."""
    if not steps.is_levelled(workings.study):
        return figure(symbol, workings.row(_VALUES, row["year"]), name)
    terms = [
        Term(name_of(year, "year"), _discounted(workings, year.integer("year"), figure(symbol, year, name)))
        for year in workings.result(_VALUES)
    ]
    return _BY_PERIOD.step(f"VP{symbol}", Sum(c.YEAR.label, terms), _VALUES[f"present_{name}"])


def _total_charge(workings: Workings, row: Row) -> Explanation:
    revenue, mw = _over_span(workings, row, "IPSOI", "revenue"), _over_span(workings, row, "P", f"{row['side']}_mw")
    account = Text(
        "Half of the allowed revenue, over the side's kW and twelve months.",
        "La mitad del ingreso permitido, entre los kW del lado y doce meses.",
    )
    charge = revenue / len(c.SIDES) / (mw * KW_PER_MW * MONTHS_A_YEAR)
    return _article(workings).explains(t.SOI_CHARGES["charge"], "CSOI", charge, account)


def _share(workings: Workings, row: Row) -> Explanation:
    study, article = workings.study, _article(workings)
    nominal = steps.is_split_nominally(study)
    years = study.years if steps.is_levelled(study) else [row["year"]]
    counted = [each for each in study[t.SOI_REVENUE] if nominal or each["year"] in years]

    def weight(each: Row) -> Formula:
        amount = cell("I", each, "amount")
        return amount if nominal else _discounted(workings, each.integer("year"), amount)

    def total(symbol: str, rows: Iterable[Row], column: Column) -> Step:
        terms = [Term(name_of(each, "component", "year"), weight(each)) for each in rows]
        return article.step(symbol, Sum(t.SOI_REVENUE["component"].label, terms), column)

    own = total("Ic", (each for each in counted if each["component"] == row["component"]), _OWN)
    whole = total("It", counted, _ALL)
    account = _NOMINAL if nominal else _DISCOUNTED
    return article.explains(t.SOI_COMPONENTS["share"], "s", own / whole if whole.value else whole, account)


def _charge(workings: Workings, row: Row) -> Explanation:
    if row["component"] == t.TOTAL:
        return _total_charge(workings, row)
    total = figure("CSOI", workings.row(t.SOI_CHARGES, row["year"], row["side"], t.TOTAL), "charge")
    share = _share(workings, row)
    return _article(workings).explains(t.SOI_CHARGES["charge"], "C", total * share.last, share.account)


def _present_amount(workings: Workings, row: Row) -> Explanation:
    given = workings.study[t.SOI_REVENUE].where(year=row["year"], component=row["component"])
    amount = cell("I", given.row(0), "amount") if len(given) else Constant(0)
    present = _discounted(workings, row.integer("year"), amount)
    return _article(workings).explains(t.SOI_COMPONENTS["present_value"], "VP", present, _PRESENT)


def _billable(workings: Workings, row: Row) -> Explanation:
    account = Text("Its MW, for the months that it is in service.", "Sus MW, por los meses en que está en servicio.")
    mw = _point_mw(workings, row.integer("year"), row.text("point"))
    return _article(workings).explains(t.SOI_PAYMENTS["mw"], "P", mw, account)


def _payment(workings: Workings, row: Row) -> Explanation:
    charge = figure("CSOI", workings.row(t.SOI_CHARGES, row["year"], row["side"], t.TOTAL), "charge")
    account = Text(
        "Twelve months of its side's charge, unrounded and before indexing.",
        "Doce meses del cargo de su lado, sin redondear ni indexar.",
    )
    payment = charge * _billable(workings, row).last * KW_PER_MW * MONTHS_A_YEAR
    return _article(workings).explains(t.SOI_PAYMENTS["payment"], "Pago", payment, account)


EXPLAINERS = (
    Explainer(t.SOI_CHARGES, {"charge": _charge}),
    Explainer(t.SOI_PAYMENTS, {"mw": _billable, "charge": _total_charge, "payment": _payment}),
    Explainer(t.SOI_COMPONENTS, {"present_value": _present_amount, "share": _share}),
    Explainer(
        _VALUES,
        {
            "revenue": _revenue,
            "present_revenue": partial(_present, "present_revenue", _revenue),
            **{f"{side}_revenue": partial(_half, side) for side in c.SIDES},
            **{f"{side}_mw": partial(_mw, side) for side in c.SIDES},
            **{f"present_{side}_mw": partial(_present, f"present_{side}_mw", partial(_mw, side)) for side in c.SIDES},
        },
    ),
)
