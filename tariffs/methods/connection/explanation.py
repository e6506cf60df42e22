"""How a connection charge came about: its half years, their four parts, and the user's share of the asset."""

from functools import partial

from tariffs.explaining.explanation import Explainer, Explanation
from tariffs.explaining.formulas import Constant, Formula, Step, Sum, Term, least, to_places
from tariffs.explaining.shorthand import Article, sum_of_cells
from tariffs.explaining.workings import Workings, cell, figure
from tariffs.methods.connection import METHOD
from tariffs.methods.connection import tables as t
from tariffs.methods.connection.steps import HALVES, SHARE_PLACES
from tariffs.tables import options
from tariffs.tables.spec import Column
from tariffs.tables.table import Row, Table
from tariffs.text import Text, same

_SHARES, _HALVES = t.CONNECTION_SHARES, t.CONNECTION_HALF_YEARS
_SHARING = Article(METHOD.source + same(", Tablas 2, 4"))
_CHARGING = Article(METHOD.source + same(", Tablas 5, 6, 7"))
_AGENT = t.CONNECTION_USERS["agent"]


def _asset(workings: Workings, row: Row) -> Row:
    return workings.study[t.CONNECTION_ASSETS].find(row["asset"])


def _users(workings: Workings, row: Row) -> Table:
    return workings.study[t.CONNECTION_USERS].where(asset=row["asset"])


def _usage(workings: Workings, row: Row) -> Explanation:
    asset, users = _asset(workings, row), _users(workings, row)
    if not row["base_mw"]:
        account = Text("No MW use this asset.", "Ningún MW usa este activo.")
        return _SHARING.explains(_SHARES["usage"], "PROPui", Constant(0), account)
    if asset["capacity_mw"] is None:
        base: Formula = _SHARING.step("MWt", sum_of_cells("MW", users, "mw", _AGENT), _SHARES["base_mw"])
    else:
        base = cell("MWt", asset, "capacity_mw")
    usage = to_places(cell("MWu", users.where(agent=row["agent"]).row(0), "mw") / base, SHARE_PLACES)
    account = Text("The user's part of the asset's MW.", "La parte del usuario en los MW del activo.")
    return _SHARING.explains(_SHARES["usage"], "PROPui", usage, account)


def _common_share(workings: Workings, row: Row) -> Explanation:
    dedicated = sum_of_cells("PE", _users(workings, row), "dedicated_share", _AGENT)
    common = 1 - _SHARING.step("PEt", dedicated, _SHARES["dedicated_share"])
    unshared = cell("PN", _asset(workings, row), "unshared_share")
    account = Text("What is neither dedicated nor unshared.", "Lo que no es exclusivo ni queda sin compartir.")
    return _SHARING.explains(_SHARES["common_share"], "PC", common - unshared, account)


def _share(workings: Workings, row: Row) -> Explanation:
    use = workings.row(_SHARES, row["asset"], row["agent"])
    dedicated = cell("PEu", _users(workings, row).where(agent=row["agent"]).row(0), "dedicated_share")
    share = to_places(dedicated + _usage(workings, use).last * figure("PC", use, "common_share"), SHARE_PLACES)
    account = Text(
        "The part that serves the user alone, plus its usage of the common part.",
        "La parte que sirve solo al usuario, más su utilización de la parte común.",
    )
    return _SHARING.explains(_SHARES["share"], "s", share, account)


def _on_share(workings: Workings, row: Row, symbol: str, column: str) -> Formula:
    share = figure("s", workings.row(_SHARES, row["asset"], row["agent"]), "share")
    return share * cell(symbol, _asset(workings, row), column)


def _cost(workings: Workings, row: Row) -> Explanation:
    account = Text("The user's share of the original cost.", "La parte del usuario en el costo original.")
    return _SHARING.explains(_SHARES["cost"], "COu", _on_share(workings, row, "CO", "original_cost"), account)


def _opening(workings: Workings, row: Row) -> Step:
    year, half = divmod(row.integer("year") * len(HALVES) + row.integer("half") - 2, len(HALVES))
    if not year:
        return _CHARGING.step("VNi", _on_share(workings, row, "VN", "net_value"), _HALVES["opening_value"])
    before = workings.row(_HALVES, year, half + 1, row["agent"], row["asset"])
    note = Text("That with which the half year before closed.", "Aquel con que cerró el semestre anterior.")
    return _CHARGING.step("VNi", figure("VNant", before, "closing_value"), _HALVES["opening_value"], note)


def _half_year(workings: Workings, row: Row) -> dict[str, Step]:
    def half(symbol: str, rate: Column) -> Formula:
        return workings.setting(symbol, rate) / len(HALVES)

    valued = "original_cost" if _asset(workings, row)["replacement_value"] is None else "replacement_value"
    opening, replacement = _opening(workings, row), _on_share(workings, row, "VNR", valued)
    due = _on_share(workings, row, "CO", "original_cost") * half("DEP", t.DEPRECIATION_RATE)
    a = _CHARGING.step("A", least(due, opening), _HALVES["depreciation"])
    closing = _CHARGING.step("VNf", opening - a, _HALVES["closing_value"])
    b = _CHARGING.step("B", closing * half("RRT", options.RETURN_RATE), _HALVES["return"])
    c = _CHARGING.step("C", replacement * half("OM%", options.OM_RATE), _HALVES["maintenance"])
    d = _CHARGING.step("D", replacement * half("ADM%", options.ADMIN_RATE), _HALVES["administration"])
    charge = _CHARGING.step("CXs", a + b + c + d, _HALVES["charge"])
    return {step.column.name: step for step in (opening, a, closing, b, c, d, charge)}


def _of_half_year(name: str, workings: Workings, row: Row) -> Explanation:
    account = Text(
        "A half year on the user's share of the asset, at half of each yearly rate.",
        "Un semestre sobre la parte del activo imputable al usuario, a la mitad de cada tasa anual.",
    )
    return Explanation(account, _half_year(workings, row)[name])


def _charge(workings: Workings, row: Row) -> Explanation:
    halves = (workings.row(_HALVES, row["year"], half, row["agent"], row["asset"]) for half in HALVES)
    terms = [Term(_HALVES["half"].label + same(f" {half['half']}"), figure("CXs", half, "charge")) for half in halves]
    account = Text("The sum of the year's two half years.", "La suma de los dos semestres del año.")
    return _CHARGING.explains(t.CONNECTION_CHARGES["charge"], "CX", Sum(_HALVES["half"].label, terms), account)


EXPLAINERS = (
    Explainer(t.CONNECTION_CHARGES, {"charge": _charge, "share": _share}),
    Explainer(_SHARES, {"usage": _usage, "common_share": _common_share, "share": _share, "cost": _cost}),
    Explainer(_HALVES, {name: partial(_of_half_year, name) for name in _HALVES.names if name not in _HALVES.key}),
)
