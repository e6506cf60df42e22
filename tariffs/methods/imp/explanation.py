"""How the allowed revenue came about: by voltage, tariff year, component and calendar year, down to each asset."""

from collections import Counter
from dataclasses import replace
from functools import partial

from tariffs.engine.months import MONTHS_A_YEAR, months_of_year
from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Operand, Step, Sum, Term
from tariffs.explaining.origins import Stated
from tariffs.explaining.shorthand import sum_of_cells, sum_of_figures
from tariffs.explaining.workings import Workings, figure
from tariffs.methods.imp import tables as t
from tariffs.methods.imp.asset_explanation import ARTICLE, ASSETS, upkeep_share
from tariffs.methods.imp.steps import electric_assets
from tariffs.tables import options
from tariffs.tables.spec import Column, Kind
from tariffs.tables.table import Row, Table
from tariffs.text import Text

_YEARS = t.IMP_CALENDAR_YEARS
_SYMBOLS = {
    "administration": "ADM",
    "operation": "OM",
    "depreciation": "DEP",
    "return_on_assets": "RENT",
    "other_costs": "CEyCGC",
    "net_value": "ACTN",
}
_MONTHS = Column("months", Kind.INTEGER, Text("Months in the tariff year", "Meses en el año tarifario"))
_CALENDAR = Stated(Text("By the start of the period", "Según el inicio del período"))
_ALL_VOLTAGES = replace(t.IMP_VOLTAGES["replacement_value"], label=Text("VNR of all voltages", "VNR de toda tensión"))
_TERMS = Text("The sum of the terms of Art. 186 A.", "La suma de los términos del Art. 186 A.")


def _allowed(workings: Workings, row: Row) -> Explanation:
    parts = workings.result(t.IMP_COMPONENTS).where(year=row["year"], assigned_to=row["assigned_to"])
    terms = sum_of_figures("I", parts, "amount", t.IMP_COMPONENTS["component"])
    return ARTICLE.explains(replace(t.ALLOWED_REVENUE["amount"], label=t.ALLOWED_REVENUE.label), "IMP", terms, _TERMS)


def _component(workings: Workings, row: Row) -> Explanation:
    name, start = row.text("component"), workings.study.settings.day(options.PERIOD_START)
    terms = []
    for number, count in Counter(month.year for month in months_of_year(start, row.integer("year"))).items():
        whole = figure(_SYMBOLS[name], workings.row(_YEARS, number, row["assigned_to"]), name)
        terms.append(Term(str(number), whole * Operand("m", count, _MONTHS, _CALENDAR) / MONTHS_A_YEAR))
    account = Text(
        "Each calendar year counts by its months in the tariff year.",
        "Cada año calendario pesa según sus meses en el año tarifario.",
    )
    return ARTICLE.explains(_YEARS[name], "I", Sum(_YEARS["calendar_year"].label, terms), account)


def _calendar_year(workings: Workings, row: Row) -> Explanation:
    terms = [Term(part.label, figure(_SYMBOLS[part.name], row, part.name)) for part in t.COMPONENTS]
    return ARTICLE.explains(_YEARS["amount"], "IMP", Sum(t.IMP_COMPONENTS["component"].label, terms), _TERMS)


def _electric(workings: Workings, row: Row) -> Table:
    return electric_assets(workings.study).where(assigned_to=row["assigned_to"])


def _replacement_value(symbol: str, assets: Table, column: Column = t.ASSETS["replacement_value"]) -> Step:
    valued = (asset for asset in assets if asset["replacement_value"] is not None)
    return ARTICLE.step(symbol, sum_of_cells("VNR", valued, "replacement_value", t.ASSETS["asset"]), column)


def _upkeep_base(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "The replacement value of the electric assets, plus %NE of it for the non-electric ones.",
        "El valor nuevo de reemplazo de los activos eléctricos, más su %NE por los no eléctricos.",
    )
    base = _replacement_value("ACTSPEef", _electric(workings, row)) * (1 + upkeep_share(workings))
    return ARTICLE.explains(_YEARS["upkeep_base"], "ACTef", base, account)


def _upkeep(name: str, rate: Column, workings: Workings, row: Row) -> Explanation:
    account = Text("The efficient rate on the replacement value.", "La tasa eficiente sobre el valor de reemplazo.")
    cost = figure("ACTef", row, "upkeep_base") * workings.setting(f"{_SYMBOLS[name]}%", rate)
    return ARTICLE.explains(_YEARS[name], _SYMBOLS[name], cost, account)


def _over_assets(name: str, workings: Workings, row: Row) -> Explanation:
    assets = workings.result(t.IMP_ASSETS).where(calendar_year=row["calendar_year"], assigned_to=row["assigned_to"])
    terms = sum_of_figures(f"{_SYMBOLS[name]}a", assets, name, t.ASSETS["asset"])
    account = Text("The sum over the register's assets.", "La suma de los activos del registro.")
    return ARTICLE.explains(_YEARS[name], _SYMBOLS[name], terms, account)


def _other_costs(workings: Workings, row: Row) -> Explanation:
    costs = workings.study[t.OTHER_COSTS].where(calendar_year=row["calendar_year"], assigned_to=row["assigned_to"])
    account = Text("As given. A year that is left out has none.", "Según los datos. Un año que no figura no los tiene.")
    terms = sum_of_cells("C", costs, "amount", t.OTHER_COSTS["calendar_year"])
    return ARTICLE.explains(_YEARS["other_costs"], _SYMBOLS["other_costs"], terms, account)


def _voltage_value(workings: Workings, row: Row) -> Explanation:
    account = Text("The electric assets of this voltage.", "Los activos eléctricos de esta tensión.")
    return Explanation(account, _replacement_value("VNRv", _electric(workings, row).where(kv=row["kv"])))


def _voltage_share(workings: Workings, row: Row) -> Explanation:
    account = Text("The voltage's part of the replacement value.", "La parte de la tensión en el valor de reemplazo.")
    share = _voltage_value(workings, row).last / _replacement_value("VNRt", _electric(workings, row), _ALL_VOLTAGES)
    return ARTICLE.explains(t.IMP_VOLTAGES["share"], "s", share, account)


def _voltage_amount(workings: Workings, row: Row) -> Explanation:
    allowed = figure("IMP", workings.row(t.ALLOWED_REVENUE, row["year"], row["assigned_to"]), "amount")
    account = Text(
        "The year's IMP, split over voltages by the replacement value of the electric assets.",
        "El IMP del año, repartido entre las tensiones según el valor de reemplazo de los activos eléctricos.",
    )
    return ARTICLE.explains(t.IMP_VOLTAGES["amount"], "IMPv", allowed * _voltage_share(workings, row).last, account)


EXPLAINERS = (
    Explainer(t.ALLOWED_REVENUE, {"amount": _allowed}),
    Explainer(t.IMP_COMPONENTS, {"amount": _component}),
    Explainer(
        _YEARS,
        {
            "amount": _calendar_year,
            "upkeep_base": _upkeep_base,
            "administration": partial(_upkeep, "administration", options.ADMIN_RATE),
            "operation": partial(_upkeep, "operation", options.OM_RATE),
            **{name: partial(_over_assets, name) for name in ("net_value", "depreciation", "return_on_assets")},
            "other_costs": _other_costs,
        },
    ),
    ASSETS,
    Explainer(
        t.IMP_VOLTAGES, {"replacement_value": _voltage_value, "share": _voltage_share, "amount": _voltage_amount}
    ),
)
