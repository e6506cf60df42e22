"""What must hold before an asset can be shared among its users, and what is merely odd."""

from collections.abc import Iterator

from tariffs.engine.method import check
from tariffs.engine.year import Period
from tariffs.methods.connection.steps import assets
from tariffs.methods.connection.tables import CONNECTION_ASSETS
from tariffs.problems import Problem
from tariffs.tables.display import balboas, percent
from tariffs.text import Text

_USERS = ("connection_assets.asset", "connection_users.asset")
_SHARES = (*_USERS, "connection_assets.unshared_share", "connection_users.dedicated_share")
_MEGAWATTS = (*_USERS, "connection_assets.capacity_mw", "connection_users.mw")


@check(*_SHARES, *_MEGAWATTS)
def _usage_has_a_denominator(period: Period) -> Iterator[Problem]:
    for asset in assets(period.study):
        if asset.base_mw or not asset.users:
            continue
        if asset.has_capacity:
            yield asset.row.place("capacity_mw").error(
                "zero_denominator",
                Text(
                    f"PROPui divides by the capacity of {asset.name}. Give it, or leave it blank to use the users' MW.",
                    f"PROPui se divide entre la capacidad de {asset.name}. Indíquela, o déjela en blanco para usar "
                    "los MW de los usuarios.",
                ),
            )
        elif asset.common_share > 0:
            message = Text(
                f"The MW of the users of {asset.name} add up to 0, and PROPui divides by that sum.",
                f"Los MW de los usuarios de {asset.name} suman 0, y PROPui se divide entre esa suma.",
            )
            yield asset.users[0].place("mw").error("zero_denominator", message)


@check(*_SHARES)
def _shares_fit_in_the_asset(period: Period) -> Iterator[Problem]:
    for asset in assets(period.study):
        if asset.common_share < 0:
            whole, last = percent(1 - asset.common_share), [u for u in asset.users if u["dedicated_share"]][-1]
            yield last.place("dedicated_share").error(
                "shares_above_one",
                Text(
                    f"The dedicated shares of {asset.name} and its unshared share add up to {whole}.",
                    f"Las partes exclusivas de {asset.name} y su parte no compartida suman {whole}.",
                ),
            )


@check(*_MEGAWATTS)
def _users_fit_in_the_capacity(period: Period) -> Iterator[Problem]:
    for asset in assets(period.study):
        if 0 < asset.base_mw < asset.users_mw:
            yield asset.row.place("capacity_mw").warning(
                "users_above_capacity",
                Text(
                    f"The users of {asset.name} take {asset.users_mw:,f} MW, so their PROPui add up to over 100 %.",
                    f"Los usuarios de {asset.name} toman {asset.users_mw:,f} MW, así que sus PROPui suman más del "
                    "100 %.",
                ),
            )


@check(*_USERS, "connection_assets.owner", "connection_users.agent")
def _somebody_pays(period: Period) -> Iterator[Problem]:
    for asset in assets(period.study):
        if all(user["agent"] == asset.row["owner"] for user in asset.users):
            yield asset.row.place("asset").warning(
                "asset_without_payers",
                Text(
                    f"No agent other than its owner uses {asset.name}, so nobody is charged for it.",
                    f"Ningún agente distinto de su propietario usa {asset.name}, así que no se cobra a nadie.",
                ),
            )


@check("connection_assets.original_cost", "connection_assets.net_value")
def _net_value_is_within_the_cost(period: Period) -> Iterator[Problem]:
    for row in period.study[CONNECTION_ASSETS]:
        if row.money("net_value") > row.money("original_cost"):
            cost = balboas(row.money("original_cost"))
            yield row.place("net_value").warning(
                "net_above_cost", Text(f"It exceeds the original cost, {cost}.", f"Supera el costo original, {cost}.")
            )


CHECKS = (
    _somebody_pays,
    _net_value_is_within_the_cost,
    _users_fit_in_the_capacity,
    _usage_has_a_denominator,
    _shares_fit_in_the_asset,
)
