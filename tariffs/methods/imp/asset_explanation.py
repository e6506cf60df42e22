"""How an asset's values in a calendar year came about, and the cap on the non-electric ones."""

from dataclasses import replace

from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Constant, Formula, Operand, Step, greatest, least
from tariffs.explaining.origins import Stated
from tariffs.explaining.shorthand import Article, sum_of_cells
from tariffs.explaining.workings import Workings, cell, figure
from tariffs.methods.imp import METHOD, steps
from tariffs.methods.imp import tables as t
from tariffs.tables import options
from tariffs.tables.spec import Column, Kind
from tariffs.tables.table import Row
from tariffs.text import Text

ARTICLE = Article(METHOD.source)
_ELAPSED = Column("elapsed", Kind.INTEGER, Text("Years elapsed", "Años transcurridos"))
_SINCE = Stated(Text("Since the period's first calendar year", "Desde el primer año calendario del período"))
_BEFORE_CAP = replace(t.IMP_ASSETS["net_value"], label=Text("Net value before the cap", "Valor neto antes del tope"))


def upkeep_share(workings: Workings) -> Formula:
    if t.NON_ELECTRIC_SHARE in workings.study.settings:
        return workings.setting("%NE", t.NON_ELECTRIC_SHARE)
    capped = least(workings.once(_ratio), workings.setting("%NEmax", t.NON_ELECTRIC_CAP))
    return ARTICLE.step("%NE", capped, t.IMP_NON_ELECTRIC["upkeep_share"])


def _ratio(workings: Workings) -> Step:
    def cost(symbol: str, category: str) -> Step:
        costs = sum_of_cells("VB", workings.study[t.ASSETS].where(category=category), "gross_cost", t.ASSETS["asset"])
        return ARTICLE.step(symbol, costs, t.IMP_NON_ELECTRIC[f"{category}_cost"])

    return ARTICLE.step("RNE", cost("VBNE", t.NON_ELECTRIC) / cost("VBE", t.ELECTRIC), t.IMP_NON_ELECTRIC["ratio"])


def _asset(workings: Workings, row: Row) -> Row:
    return workings.study[t.ASSETS].where(asset=row["asset"], assigned_to=row["assigned_to"]).row(0)


def _capped(workings: Workings, row: Row, value: Formula) -> Formula:
    if row["category"] == t.ELECTRIC or not (ratio := workings.once(_ratio)).value:
        return value
    recognised = least(1, workings.setting("%NEmax", t.NON_ELECTRIC_CAP) / ratio)
    return value * ARTICLE.step("k", recognised, t.IMP_NON_ELECTRIC["recognised"])


def _gross_cost(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "The register's gross cost. A non-electric asset counts only up to the cap.",
        "El valor bruto del registro. Un activo no eléctrico cuenta solo hasta el tope.",
    )
    cost = _capped(workings, row, cell("VB", _asset(workings, row), "gross_cost"))
    return ARTICLE.explains(t.IMP_ASSETS["gross_cost"], "ACTB", cost, account)


def _net_value(workings: Workings, row: Row) -> Explanation:
    asset = _asset(workings, row)
    elapsed = Operand("n", row.integer("calendar_year") - steps.calendar_years(workings.study)[0], _ELAPSED, _SINCE)
    written_off = elapsed * cell("VB", asset, "gross_cost") * cell("DEP%", asset, "depreciation_rate")
    left: Formula = greatest(0, cell("VN", asset, "net_value") - written_off)
    if row["category"] != t.ELECTRIC:
        left = _capped(workings, row, ARTICLE.step("VNn", left, _BEFORE_CAP))
    account = Text(
        "The register's net value, less the depreciation of the years elapsed.",
        "El valor neto del registro, menos la depreciación de los años transcurridos.",
    )
    return ARTICLE.explains(t.IMP_ASSETS["net_value"], "ACTN", left, account)


def _depreciation(workings: Workings, row: Row) -> Explanation:
    column = t.IMP_ASSETS["depreciation"]
    if not row["net_value"]:
        account = Text("An asset with no net value left does not depreciate.", "Sin valor neto no hay depreciación.")
        return ARTICLE.explains(column, "DEP", least(Constant(0), figure("ACTN", row, "net_value")), account)
    account = Text("A year's share of the gross cost.", "La parte anual del valor bruto.")
    rate = cell("DEP%", _asset(workings, row), "depreciation_rate")
    return ARTICLE.explains(column, "DEP", figure("ACTB", row, "gross_cost") * rate, account)


def _return(workings: Workings, row: Row) -> Explanation:
    account = Text(
        "The rate of return on the net value with which the year starts.",
        "La tasa de rentabilidad sobre el valor neto con que comienza el año.",
    )
    earned = figure("ACTN", row, "net_value") * workings.setting("RRT", options.RETURN_RATE)
    return ARTICLE.explains(t.IMP_ASSETS["return_on_assets"], "RENT", earned, account)


ASSETS = Explainer(
    t.IMP_ASSETS,
    {"gross_cost": _gross_cost, "net_value": _net_value, "depreciation": _depreciation, "return_on_assets": _return},
)
