"""Resolución AN 12725-Elec, Anexo A: each user's share of each asset, and its charge by half year."""

from dataclasses import replace

from frontend.reports.live.amounts import half_up, ratio
from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Sheet, formula, givens, labels, link
from tariffs.methods.connection import tables as t
from tariffs.methods.connection.steps import SHARE_PLACES
from tariffs.tables import columns as c
from tariffs.tables.table import Table
from tariffs.text import Text

_ASSETS, _USERS = t.CONNECTION_ASSETS.label, t.CONNECTION_USERS.label
_HALVES = Text("Connection by half year", "Conexión por semestre")


def add_sheets(model: Model) -> None:
    _assets(model)
    _users(model)
    _half_years(model)
    _charges(model)
    model.pays("connection", t.CONNECTION_CHARGES.name, "charge")


def _assets(model: Model) -> None:
    assets, shares = model.study[t.CONNECTION_ASSETS], t.CONNECTION_SHARES
    of_users = "SUMIFS(connection_users.{}, connection_users.asset_row, n)"
    fields = [
        *labels(assets, "asset", "owner"),
        *givens(assets, "original_cost", "net_value", "replacement_value", "unshared_share", "capacity_mw"),
        formula(
            c.money("upkeep_base", Text("Base of C and D", "Base de C y D")),
            "IF(ISNUMBER(replacement_value), replacement_value, original_cost)",
        ),
        formula(shares["base_mw"], f"IF(ISNUMBER(capacity_mw), capacity_mw, {of_users.format('mw')})"),
        formula(shares["common_share"], f"ROUND(1 - {of_users.format('dedicated_share')} - unshared_share, 12)"),
    ]
    model.add(Sheet("connection_assets", _ASSETS, t.CONNECTION_ASSETS.note, fields))


def _users(model: Model) -> None:
    spec, users = t.CONNECTION_SHARES, model.study[t.CONNECTION_USERS]
    base_mw = "connection_assets.base_mw[asset_row]"
    fields = [
        *labels(users, "asset", "agent"),
        link("asset_row", _ASSETS, model.study[t.CONNECTION_ASSETS].positions(users.columns["asset"]).tolist()),
        *givens(users, "mw", "dedicated_share"),
        formula(spec["base_mw"], f"IF({base_mw} >= 1e-9, {base_mw}, 0)"),
        formula(spec["usage"], half_up(ratio("mw", "base_mw"), SHARE_PLACES)),
        formula(spec["common_share"], "connection_assets.common_share[asset_row]"),
        formula(spec["share"], half_up("dedicated_share + usage * common_share", SHARE_PLACES)),
        formula(spec["cost"], "share * connection_assets.original_cost[asset_row]"),
        formula(
            c.money("net_value", Text("Net value on that share", "Valor neto imputable")),
            "share * connection_assets.net_value[asset_row]",
        ),
        formula(
            c.money("upkeep_base", Text("Replacement value on that share", "VNR imputable")),
            "share * connection_assets.upkeep_base[asset_row]",
        ),
    ]
    model.compare(model.add(Sheet("connection_users", _USERS, spec.note, fields)), model.results[spec.name])


def _half_years(model: Model) -> None:
    spec, table = t.CONNECTION_HALF_YEARS, model.results[t.CONNECTION_HALF_YEARS.name]
    users = model["connection_users"].rows_by("asset", "agent")
    openings = [
        "connection_users.net_value[user_row]"
        if (row["year"], row["half"]) == (1, 1)
        else f"connection_half_years.closing_value[{row.index - 1}]"
        for row in table
    ]
    sources = {
        "depreciation": "MIN(connection_users.cost[user_row] * settings.depreciation_rate / 2, opening_value)",
        "closing_value": "opening_value - depreciation",
        "return": "closing_value * settings.return_rate / 2",
        "maintenance": "connection_users.upkeep_base[user_row] * settings.om_rate / 2",
        "administration": "connection_users.upkeep_base[user_row] * settings.admin_rate / 2",
        "charge": "depreciation + earned + maintenance + administration",
    }
    # `return` cannot be a name in a formula.
    earned = replace(spec["return"], name="earned")
    fields = [
        *labels(table, *spec.key),
        link("user_row", _USERS, (users[row["asset"], row["agent"]] for row in table)),
        formula(spec["opening_value"], openings),
        *(formula(earned if name == "return" else spec[name], source) for name, source in sources.items()),
    ]
    renamed = replace(spec, columns=tuple(earned if column.name == "return" else column for column in spec.columns))
    model.compare(model.add(Sheet(spec.name, _HALVES, spec.note, fields)), Table.of_rows(renamed, table.cells()))


def _charges(model: Model) -> None:
    spec, table = t.CONNECTION_CHARGES, model.results[t.CONNECTION_CHARGES.name]
    users, halves = model["connection_users"].rows_by("asset", "agent"), t.CONNECTION_HALF_YEARS.name
    fields = [
        *labels(table, *spec.key, "owner"),
        link("user_row", _USERS, (users[row["asset"], row["agent"]] for row in table)),
        formula(spec["share"], "connection_users.share[user_row]"),
        formula(spec["charge"], f"SUMIFS({halves}.charge, {halves}.user_row, user_row, {halves}.year, year)"),
    ]
    model.compare(model.add(Sheet(spec.name, spec.label, spec.note, fields)), table)
