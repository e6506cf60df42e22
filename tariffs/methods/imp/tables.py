"""What the IMP reads and returns."""

from dataclasses import replace

from tariffs.tables import columns as c
from tariffs.tables.spec import Choice, Column, Kind, TableSpec
from tariffs.text import Text

ELECTRIC = "electric"
NON_ELECTRIC = "non_electric"

NON_ELECTRIC_CAP = Column(
    "non_electric_cap",
    Kind.FRACTION,
    Text("Cap on non-electric assets", "Tope de los activos no eléctricos"),
    note=Text(
        "The highest %NE. The default is that of the 2021 proposal (Audiencia Pública 007-21), Art. 186 A.",
        "El %NE máximo. El valor por omisión es el de la propuesta de 2021 (Audiencia Pública 007-21), Art. 186 A.",
    ),
    minimum=0,
    maximum=1,
).optional(0.1)
NON_ELECTRIC_SHARE = replace(
    c.share("non_electric_share", Text("Non-electric share in upkeep", "Porcentaje no eléctrico en ADM y OM")),
    note=Text(
        "Replaces the register's %NE in administration, operation and maintenance.",
        "Sustituye al %NE del registro en la administración, la operación y el mantenimiento.",
    ),
).optional()

_CALENDAR_YEAR = Column(
    "calendar_year", Kind.INTEGER, Text("Calendar year", "Año calendario"), minimum=1900, maximum=2300
)
_ASSET = Column("asset", Kind.TEXT, Text("Asset", "Activo"))
_CATEGORY = Column(
    "category",
    Kind.CHOICE,
    Text("Category", "Categoría"),
    choices=(
        Choice(ELECTRIC, Text("Electric", "Eléctrico"), ("eléctrica", "eléctricos")),
        Choice(NON_ELECTRIC, Text("Non-electric", "No eléctrico"), ("no eléctrica", "no eléctricos")),
    ),
)
_GROSS_COST = replace(c.money("gross_cost", Text("Gross cost", "Valor bruto")), minimum=0, aliases=("costo bruto",))
_NET_VALUE = replace(c.money("net_value", Text("Net value", "Valor neto")), minimum=0)
_REPLACEMENT_VALUE = replace(
    c.money("replacement_value", Text("Replacement value", "Valor nuevo de reemplazo")), minimum=0, aliases=("vnr",)
)
_DEPRECIATION_RATE = c.share("depreciation_rate", Text("Depreciation rate", "Tasa de depreciación"))

ASSETS = TableSpec(
    "assets",
    Text("Asset register", "Registro de activos"),
    Text(
        "The transmitter's existing assets, from which the IMP is worked out.",
        "Los activos existentes de la empresa de transmisión, con los que se calcula el IMP.",
    ),
    (
        _ASSET,
        c.ASSIGNED_TO.optional(c.SHARED),
        _CATEGORY,
        replace(
            c.KV,
            note=Text("Use charges need it on electric assets.", "Los cargos por uso la exigen en activos eléctricos."),
        ).optional(),
        replace(_GROSS_COST, note=Text("At original cost.", "A costo original.")),
        replace(_NET_VALUE, note=Text("On 1 January of the period's first year.", "Al 1 de enero del primer año.")),
        replace(_DEPRECIATION_RATE, note=Text("A year, in a straight line (DEP%).", "Anual y lineal (DEP%).")),
        replace(
            _REPLACEMENT_VALUE, note=Text("Electric assets need it.", "Los activos eléctricos lo necesitan.")
        ).optional(),
    ),
    key=("assigned_to", "asset"),
    aliases=("activos",),
)
OTHER_COSTS = TableSpec(
    "other_costs",
    Text("Other costs", "Otros costos"),
    Text(
        "The term CEyCGC of each calendar year. A year that is left out has none.",
        "El término CEyCGC de cada año calendario. Un año que no figura no lo tiene.",
    ),
    (_CALENDAR_YEAR, c.ASSIGNED_TO.optional(c.SHARED), replace(c.AMOUNT, minimum=0)),
    key=("assigned_to", "calendar_year"),
    aliases=("ceycgc",),
)

_DEPRECIATION = c.money("depreciation", Text("Depreciation", "Depreciación"))
_RETURN = c.money("return_on_assets", Text("Return", "Rentabilidad"))
COMPONENTS = (
    c.money("administration", Text("Administration", "Administración")),
    c.money("operation", Text("Operation and maintenance", "Operación y mantenimiento")),
    _DEPRECIATION,
    _RETURN,
    c.money("other_costs", Text("Other costs", "Otros costos")),
)
"""The terms of Art. 186 A's formula, in its order."""

ALLOWED_REVENUE = TableSpec(
    "allowed_revenue",
    Text("IMP by tariff year", "IMP por año tarifario"),
    Text("The mean of each tariff year's two calendar years.", "El promedio de los dos años calendario de cada uno."),
    (c.YEAR, c.ASSIGNED_TO, c.AMOUNT),
    key=("year", "assigned_to"),
)
IMP_COMPONENTS = TableSpec(
    "imp_components",
    Text("IMP by component", "IMP por componente"),
    Text("The terms of Art. 186 A in each tariff year.", "Los términos del Art. 186 A en cada año tarifario."),
    (
        c.YEAR,
        c.ASSIGNED_TO,
        Column(
            "component",
            Kind.CHOICE,
            Text("Component", "Componente"),
            choices=tuple(Choice(component.name, component.label) for component in COMPONENTS),
        ),
        c.AMOUNT,
    ),
    key=("year", "assigned_to", "component"),
)
IMP_CALENDAR_YEARS = TableSpec(
    "imp_calendar_years",
    Text("IMP by calendar year", "IMP por año calendario"),
    Text(
        "IPSPEGyD and IPSPED, with the values to which the rates apply.",
        "IPSPEGyD e IPSPED, con los valores a los que se aplican las tasas.",
    ),
    (
        _CALENDAR_YEAR,
        c.ASSIGNED_TO,
        c.money("upkeep_base", Text("Base: replacement value with %NE", "Base: valor nuevo de reemplazo con %NE")),
        replace(_NET_VALUE, label=Text("Base: net value", "Base: valor neto")),
        *COMPONENTS,
        replace(c.AMOUNT, label=Text("IMP (without the bases)", "IMP (sin las bases)")),
    ),
    key=("calendar_year", "assigned_to"),
)
IMP_NON_ELECTRIC = TableSpec(
    "imp_non_electric",
    Text("Non-electric share (%NE)", "Porcentaje no eléctrico (%NE)"),
    Text("One ratio for the whole company, and its cap.", "Una sola relación para toda la empresa, y su tope."),
    (
        c.money("electric_cost", Text("Electric gross cost", "Valor bruto eléctrico")),
        c.money("non_electric_cost", Text("Non-electric gross cost", "Valor bruto no eléctrico")),
        Column("ratio", Kind.FRACTION, Text("Ratio", "Relación"), places=4),
        c.share("cap", Text("Cap", "Tope")),
        Column("recognised", Kind.FRACTION, Text("Non-electric value recognised", "Parte reconocida"), places=4),
        Column("upkeep_share", Kind.FRACTION, Text("%NE in upkeep", "%NE en ADM y OM"), places=4),
    ),
)
IMP_ASSETS = TableSpec(
    "imp_assets",
    Text("IMP by asset", "IMP por activo"),
    Text(
        "Each asset's values when the calendar year starts, after the cap, and what they earn.",
        "Los valores de cada activo al comenzar el año calendario, tras el tope, y lo que generan.",
    ),
    (
        _CALENDAR_YEAR,
        _ASSET,
        c.ASSIGNED_TO,
        _CATEGORY,
        _GROSS_COST,
        _DEPRECIATION_RATE,
        _NET_VALUE,
        _DEPRECIATION,
        _RETURN,
    ),
    key=("calendar_year", "assigned_to", "asset"),
)
IMP_VOLTAGES = TableSpec(
    "imp_voltages",
    Text("IMP by voltage", "IMP por nivel de tensión"),
    Text(
        "Split by the replacement value of electric assets. Use charges take it when the study has no revenue table.",
        "Repartido según el valor nuevo de reemplazo de los activos eléctricos. Los cargos por uso lo toman si el "
        "estudio no tiene la tabla revenue.",
    ),
    (c.YEAR, c.ASSIGNED_TO, c.KV, _REPLACEMENT_VALUE, c.share("share", Text("Share", "Participación")), c.AMOUNT),
    key=("year", "assigned_to", "kv"),
)
