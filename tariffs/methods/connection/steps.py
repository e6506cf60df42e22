"""The connection charges, as Anexo A of Resolución AN 12725-Elec works them out. All of it is `Decimal`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from tariffs.engine.study import Settings, Study
from tariffs.methods.connection.tables import CONNECTION_ASSETS, CONNECTION_USERS, DEPRECIATION_RATE
from tariffs.money import exact, rounded
from tariffs.tables import options
from tariffs.tables.spec import Column
from tariffs.tables.table import Row

HALVES = (1, 2)
SHARE_PLACES = 4
# What a spreadsheet's subtraction leaves of nothing.
_NO_MW = Decimal("1e-9")


def figure(row: Row, name: str) -> Decimal:
    return exact(row.number(name))


@dataclass(frozen=True)
class Asset:
    """A row of `connection_assets`, with its rows of `connection_users`."""

    row: Row
    users: Sequence[Row]

    @property
    def name(self) -> str:
        return self.row.text("asset")

    @property
    def users_mw(self) -> Decimal:
        return sum((figure(user, "mw") for user in self.users), Decimal(0))

    @property
    def has_capacity(self) -> bool:
        return self.row["capacity_mw"] is not None

    @property
    def base_mw(self) -> Decimal:
        """The denominator of PROPui (Reglamento de Transmisión, Art. 195)."""
        mw = figure(self.row, "capacity_mw") if self.has_capacity else self.users_mw
        return mw if mw >= _NO_MW else Decimal(0)

    @property
    def common_share(self) -> Decimal:
        """The part that is neither dedicated nor unshared, and so is split by PROPui."""
        dedicated = sum(figure(user, "dedicated_share") for user in self.users)
        # Thirds typed to every digit must leave nothing, not a speck above or below it.
        return rounded(1 - dedicated - figure(self.row, "unshared_share"), 12).normalize()

    @property
    def replacement_value(self) -> Decimal:
        return self.row.money("original_cost" if self.row["replacement_value"] is None else "replacement_value")


def assets(study: Study) -> list[Asset]:
    users: dict[str, list[Row]] = {}
    for user in study[CONNECTION_USERS]:
        users.setdefault(user.text("asset"), []).append(user)
    return [Asset(row, users.get(row.text("asset"), ())) for row in study[CONNECTION_ASSETS]]


@dataclass(frozen=True)
class Use:
    """One agent's use of one asset."""

    asset: Asset
    user: Row
    usage: Decimal
    """PROPui."""
    share: Decimal

    @property
    def is_charged(self) -> bool:
        return self.user["agent"] != self.asset.row["owner"]


def uses(asset: Asset) -> Iterator[Use]:
    """Tablas 2 and 4. Only an asset with no common part can be without MW."""
    base_mw, common_share = asset.base_mw, asset.common_share
    for user in asset.users:
        usage = rounded(figure(user, "mw") / base_mw if base_mw else 0, SHARE_PLACES)
        yield Use(asset, user, usage, rounded(figure(user, "dedicated_share") + usage * common_share, SHARE_PLACES))


@dataclass(frozen=True)
class HalfYear:
    year: int
    half: int
    opening_value: Decimal
    depreciation: Decimal
    closing_value: Decimal
    return_on_value: Decimal
    maintenance: Decimal
    administration: Decimal

    @property
    def charge(self) -> Decimal:
        return self.depreciation + self.return_on_value + self.maintenance + self.administration


def half_years(use: Use, study: Study) -> Iterator[HalfYear]:
    """Tablas 5 to 7."""
    settings, row = study.settings, use.asset.row
    cost, replacement = use.share * row.money("original_cost"), use.share * use.asset.replacement_value
    opening = use.share * row.money("net_value")
    for year in study.years:
        for half in HALVES:
            depreciation = min(cost * _half(settings, DEPRECIATION_RATE), opening)  # A
            closing = opening - depreciation
            earned = closing * _half(settings, options.RETURN_RATE)  # B
            maintenance = replacement * _half(settings, options.OM_RATE)  # C
            administration = replacement * _half(settings, options.ADMIN_RATE)  # D
            yield HalfYear(year, half, opening, depreciation, closing, earned, maintenance, administration)
            opening = closing


def _half(settings: Settings, yearly_rate: Column) -> Decimal:
    return settings.decimal(yearly_rate) / len(HALVES)
