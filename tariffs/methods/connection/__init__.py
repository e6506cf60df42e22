"""Connection charges: what the users of an asset pay its owner, under Resolución AN 12725-Elec."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from tariffs.engine.method import Calculation, Method, Outcome, Published, Reading
from tariffs.methods.connection import tables
from tariffs.methods.connection.checks import CHECKS
from tariffs.methods.connection.steps import HalfYear, Use, assets, figure, half_years, uses
from tariffs.tables import inputs, options
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table
from tariffs.text import Text

_Cells = tuple[Cell, ...]


def calculate(calculation: Calculation) -> Outcome:
    study = calculation.study
    every_use = [use for asset in assets(study) for use in uses(asset)]
    charged = [(use, list(half_years(use, study))) for use in every_use if use.is_charged]
    return Outcome(
        [
            Table.of_rows(tables.CONNECTION_CHARGES, [row for use, halves in charged for row in _years(use, halves)]),
            Table.of_rows(tables.CONNECTION_SHARES, map(_share, every_use)),
            Table.of_rows(tables.CONNECTION_HALF_YEARS, [_half(use, h) for use, halves in charged for h in halves]),
        ]
    )


def _years(use: Use, halves: list[HalfYear]) -> Iterator[_Cells]:
    charges: dict[int, Decimal] = defaultdict(Decimal)
    for half in halves:
        charges[half.year] += half.charge
    for year, charge in charges.items():
        yield (year, use.user["agent"], use.asset.name, float(use.share), charge.normalize(), use.asset.row["owner"])


def _share(use: Use) -> _Cells:
    asset, user = use.asset, use.user
    figures = (asset.base_mw, use.usage, asset.common_share, figure(user, "dedicated_share"), use.share)
    cost = (use.share * asset.row.money("original_cost")).normalize()
    return (asset.name, user["agent"], user["mw"], *map(float, figures), cost, "yes" if use.is_charged else "no")


def _half(use: Use, half: HalfYear) -> _Cells:
    values = (half.opening_value, half.depreciation, half.closing_value)
    amounts = (*values, half.return_on_value, half.maintenance, half.administration, half.charge)
    return (half.year, half.half, use.user["agent"], use.asset.name, *(amount.normalize() for amount in amounts))


METHOD = Method(
    name="connection",
    title=Text("Connection charges", "Cargos por conexión"),
    source=Text("Resolución AN 12725-Elec, Annex A", "Resolución AN 12725-Elec, Anexo A"),
    order=60,
    needs=(inputs.AGENTS, tables.CONNECTION_ASSETS, tables.CONNECTION_USERS),
    settings=(options.OM_RATE, options.ADMIN_RATE, options.RETURN_RATE, tables.DEPRECIATION_RATE),
    results=(tables.CONNECTION_CHARGES, tables.CONNECTION_SHARES, tables.CONNECTION_HALF_YEARS),
    published=(Published(tables.CONNECTION_CHARGES, "charge"),),
    checks=CHECKS,
    calculate=calculate,
    readings=(
        Reading(
            "connection_rounding",
            Text(
                "PROPui and each user's share are rounded to 4 places before they are applied, as the resolution's "
                "figures imply. Amounts are not rounded until they are shown or billed.",
                "El PROPui y la parte de cada usuario se redondean a 4 decimales antes de aplicarse, como se deduce "
                "de las cifras de la resolución. Los montos no se redondean hasta mostrarlos o facturarlos.",
            ),
        ),
        Reading(
            "connection_values",
            Text(
                "Depreciation is on the original cost, up to the net value left, and the return is on the net value "
                "at the end of each half year. The resolution's prose leaves both open; its Tabla 7 does this.",
                "La depreciación se calcula sobre el costo original, hasta agotar el valor neto, y la rentabilidad "
                "sobre el valor neto al cierre de cada semestre. El texto de la resolución no lo precisa; así lo "
                "hace su Tabla 7.",
            ),
        ),
    ),
)
