"""What the connection charges read and return."""

from dataclasses import replace

from tariffs.tables import columns as c
from tariffs.tables.spec import Column, Kind, TableSpec
from tariffs.text import Text

DEPRECIATION_RATE = Column(
    "depreciation_rate",
    Kind.FRACTION,
    Text("Depreciation rate", "Tasa de depreciación"),
    note=Text(
        "A year's depreciation of a connection asset, as a share of its original cost (DEP).",
        "Depreciación anual de un activo de conexión, como proporción de su costo original (DEP).",
    ),
    minimum=0,
    maximum=1,
)

_ASSET = Column("asset", Kind.TEXT, Text("Asset", "Activo"), refers="connection_assets", aliases=("equipo",))
_OWNER = Column("owner", Kind.TEXT, Text("Owner", "Propietario"), refers="agents", aliases=("dueño",))
_SHARE = c.share("share", Text("Share of the cost", "Parte del costo"))
_DEDICATED_SHARE = c.share("dedicated_share", Text("Dedicated share", "Parte exclusiva"))


def _value(name: str, label: Text, note: Text) -> Column:
    return Column(name, Kind.MONEY, label, c.BALBOAS, note, minimum=0)


CONNECTION_ASSETS = TableSpec(
    "connection_assets",
    Text("Connection assets", "Activos de conexión"),
    Text(
        "The equipment that connects agents to the grid. Values are those of the whole asset.",
        "Los equipos que conectan a los agentes con la red. Los valores son los del activo entero.",
    ),
    (
        replace(_ASSET, refers=None),
        _OWNER,
        _value(
            "original_cost",
            Text("Original cost", "Costo original"),
            Text("The base of depreciation.", "La base de la depreciación."),
        ),
        _value(
            "net_value",
            Text("Net value", "Valor neto"),
            Text("At the start of the period.", "Al inicio del período."),
        ),
        _value(
            "replacement_value",
            Text("Replacement value", "Valor nuevo de reemplazo"),
            Text("VNR. Blank: the original cost.", "VNR. En blanco: el costo original."),
        ).optional(),
        replace(
            c.share("unshared_share", Text("Unshared share", "Parte no compartida")),
            note=Text("The part that no user is charged for.", "La parte que no se cobra a ningún usuario."),
        ).optional(0.0),
        Column(
            "capacity_mw",
            Kind.NUMBER,
            Text("Capacity", "Capacidad"),
            c.MEGAWATTS,
            Text(
                "Its size without oversizing. Blank: the sum of its users' MW.",
                "Su capacidad sin sobredimensionamiento. En blanco: la suma de los MW de sus usuarios.",
            ),
            minimum=0,
        ).optional(),
    ),
    key=("asset",),
    aliases=("equipos de conexión",),
)
CONNECTION_USERS = TableSpec(
    "connection_users",
    Text("Connection users", "Usuarios de conexión"),
    Text(
        "Who uses each asset, its owner included, with their installed capacity or non-coincident maximum demand.",
        "Quién usa cada activo, incluido su propietario, con su capacidad instalada o su demanda máxima no "
        "coincidente.",
    ),
    (
        _ASSET,
        c.AGENT,
        c.MW,
        replace(
            _DEDICATED_SHARE,
            note=Text("The part that serves this user alone.", "La parte que sirve solo a este usuario."),
        ).optional(0.0),
    ),
    key=("asset", "agent"),
    aliases=("usuarios de la conexión",),
)

CONNECTION_CHARGES = TableSpec(
    "connection_charges",
    Text("Connection charges", "Cargos por conexión"),
    Text("What each user pays the owner of each asset.", "Lo que paga cada usuario al propietario de cada activo."),
    (
        c.YEAR,
        c.AGENT,
        _ASSET,
        _SHARE,
        c.money("charge", Text("Charge", "Cargo"), Text("B/./year", "B/./año")),
        _OWNER,
    ),
    key=("year", "agent", "asset"),
)
CONNECTION_SHARES = TableSpec(
    "connection_shares",
    Text("Usage shares", "Porcentajes de utilización"),
    Text(
        "How each user's share of each asset is set. The owner has one too, but is not charged.",
        "Cómo se fija la parte de cada usuario en cada activo. El propietario también tiene la suya, pero no paga.",
    ),
    (
        _ASSET,
        c.AGENT,
        replace(c.MW, places=5),
        Column("base_mw", Kind.NUMBER, Text("Out of", "Sobre un total de"), c.MEGAWATTS, places=5),
        c.share("usage", Text("Usage (PROPui)", "Utilización (PROPui)")),
        c.share("common_share", Text("Common part", "Parte común")),
        _DEDICATED_SHARE,
        _SHARE,
        c.money("cost", Text("Original cost on that share", "Costo original imputable")),
        Column("charged", Kind.CHOICE, Text("Pays", "Paga"), choices=c.YES_NO),
    ),
    key=("asset", "agent"),
)
CONNECTION_HALF_YEARS = TableSpec(
    "connection_half_years",
    Text("Connection charges by half year", "Cargos por conexión por semestre"),
    Text(
        "The four parts of each half year's charge, on the user's share of the asset.",
        "Las cuatro partes del cargo de cada semestre, sobre la parte del activo imputable al usuario.",
    ),
    (
        c.YEAR,
        Column("half", Kind.INTEGER, Text("Half year", "Semestre")),
        c.AGENT,
        _ASSET,
        c.money("opening_value", Text("Opening net value", "Valor neto inicial")),
        c.money("depreciation", Text("A. Depreciation", "A. Depreciación")),
        c.money("closing_value", Text("Net value after depreciation", "Valor neto tras la depreciación")),
        c.money("return", Text("B. Return", "B. Rentabilidad")),
        c.money("maintenance", Text("C. Maintenance", "C. Mantenimiento")),
        c.money("administration", Text("D. Administration", "D. Administración")),
        c.money("charge", Text("Charge, A + B + C + D", "Cargo a cobrar, A + B + C + D")),
    ),
    key=("year", "half", "agent", "asset"),
)
