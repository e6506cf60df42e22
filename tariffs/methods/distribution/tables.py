"""What the distribution tariffs read. `result_tables` holds what they return."""

from dataclasses import replace

from tariffs.methods.distribution.drivers import DRIVER
from tariffs.tables import columns as c
from tariffs.tables.spec import Choice, Column, Kind, TableSpec
from tariffs.text import NOTHING, Text, same

SUPPLY = "supply"
INCREMENTAL, INDEPENDENT = "incremental", "independent"
BY_COINCIDENCE, BY_CUSTOMERS, BY_ENERGY = "coincidence", "customers", "energy"
BY_REVENUE, MANUAL = "revenue", "manual"
HOURS_A_DAY = 24
CHARGE_PLACES = 6
"""Charges are published, and billed, to this many places."""


def factor(name: str, label: Text, note: Text = NOTHING) -> Column:
    return Column(name, Kind.NUMBER, label, note=note, minimum=0, places=6)


FROM_YEAR = Column(
    "distribution_from_year",
    Kind.INTEGER,
    Text("First year of the new distribution tariff", "Primer año de la nueva tarifa de distribución"),
    note=Text(
        "1 is the ordinary calculation. 2 is the extraordinary one, in which year 1 earns the applied tariff.",
        "1 es el cálculo ordinario. 2 es el extraordinario, en el que el año 1 se cobra con la tarifa aplicada.",
    ),
    minimum=1,
    maximum=2,
).optional(1)
PEAK_START = Column(
    "peak_start_hour",
    Kind.INTEGER,
    Text("Start of the peak", "Inicio de la punta"),
    note=Text("For load curves: 9 is 09:00.", "Para las curvas de carga: 9 son las 09:00."),
    minimum=0,
    maximum=HOURS_A_DAY - 1,
).optional()
PEAK_END = Column(
    "peak_end_hour",
    Kind.INTEGER,
    Text("End of the peak", "Fin de la punta"),
    note=Text("For load curves: 17 is 17:00.", "Para las curvas de carga: 17 son las 17:00."),
    minimum=0,
    maximum=HOURS_A_DAY,
).optional()

CATEGORY = Column("category", Kind.TEXT, Text("Category", "Categoría"), refers="categories")
COMPONENT = Column("component", Kind.TEXT, Text("Component", "Componente"), refers="components")
LEVEL = Column("level", Kind.TEXT, Text("Level", "Nivel"), aliases=("nivel de tensión",))
FROM_MONTH = Column("from_month", Kind.MONTH, Text("From month", "Desde el mes"))
HOUR = Column("hour", Kind.INTEGER, Text("Hour", "Hora"), minimum=0, maximum=HOURS_A_DAY - 1)
KW = Column("kw", Kind.NUMBER, Text("Power", "Potencia"), same("kW"), minimum=0)
QUANTITY = Column("quantity", Kind.NUMBER, Text("Quantity", "Cantidad"), minimum=0)
CHARGE = c.money("charge", Text("Charge", "Cargo"), places=CHARGE_PLACES)
SHARE = c.share("share", Text("Share", "Participación"))
DISCOUNT = replace(
    c.share("discount", Text("Discount", "Descuento")),
    note=Text("The share of this income given up as subsidy.", "La parte de este ingreso que se cede como subsidio."),
).optional(0.0)
LOAD_FACTOR = replace(
    c.share("load_factor", Text("Load factor", "Factor de carga")),
    note=Text(
        "FC: mean over maximum power, for a category with no demand meter. Blank: from its load curves.",
        "FC: potencia media entre máxima, para una categoría sin medición de demanda. En blanco: de sus curvas.",
    ),
    nonzero=True,
    aliases=("fc", "factor de uso"),
).optional()
KIND = Column(
    "kind",
    Kind.CHOICE,
    Text("Kind", "Tipo"),
    choices=(
        Choice(SUPPLY, Text("Supply", "Abastecimiento")),
        Choice("network", Text("Network", "Red"), ("distribución", "uso de red")),
        Choice("commercial", Text("Commercial", "Comercialización"), ("comercial",)),
        Choice("lighting", Text("Lighting", "Alumbrado público"), ("alumbrado",)),
    ),
)
ALLOCATION = Column(
    "allocation",
    Kind.CHOICE,
    Text("Allocation", "Asignación"),
    choices=(
        Choice(BY_COINCIDENCE, Text("Coincidence", "Coincidencia")),
        Choice(BY_CUSTOMERS, Text("Customers", "Clientes")),
        Choice(BY_ENERGY, Text("Energy", "Energía")),
        Choice(BY_REVENUE, Text("Current revenue", "Ingreso a tarifa vigente"), ("ingreso", "ingresos")),
        Choice(MANUAL, same("Manual")),
    ),
)

CATEGORIES = TableSpec(
    "categories",
    Text("Categories", "Categorías"),
    Text("The tariff categories and their energy blocks.", "Las categorías tarifarias y sus bloques de consumo."),
    (
        replace(CATEGORY, refers=None),
        LEVEL,
        LOAD_FACTOR,
        Column(
            "blocks",
            Kind.TEXT,
            Text("Blocks", "Bloques"),
            note=Text(
                "Up to three upper limits in kWh a month, such as 300 750.",
                "Hasta tres límites superiores en kWh al mes, como 300 750.",
            ),
        ).optional(),
        Column(
            "block_rule",
            Kind.CHOICE,
            Text("Block rule", "Regla de bloques"),
            note=Text(
                "Incremental: each block at its own charge. Independent: all at the charge of the block reached.",
                "Incremental: cada bloque a su cargo. Independiente: todo al cargo del bloque alcanzado.",
            ),
            choices=(
                Choice(INCREMENTAL, same("Incremental"), ("incrementales",)),
                Choice(INDEPENDENT, Text("Independent", "Independiente"), ("independientes",)),
            ),
        ).optional(INCREMENTAL),
    ),
    key=("category",),
    aliases=("categorías tarifarias",),
)
COMPONENTS = TableSpec(
    "components",
    Text("Components", "Componentes"),
    Text(
        "The cost components, and how each is shared among categories.",
        "Los componentes de costo y cómo se asigna cada uno a las categorías.",
    ),
    (replace(COMPONENT, refers=None), KIND, ALLOCATION),
    key=("component",),
)
COSTS = TableSpec(
    "distribution_costs",
    Text("Distribution costs", "Costos de distribución"),
    Text(
        "The allowed cost of each component; by level if allocated by coincidence. Supply uses year 1 alone.",
        "El costo permitido de cada componente; por nivel si se asigna por coincidencia. El abastecimiento usa solo "
        "el año 1.",
    ),
    (c.YEAR, COMPONENT, LEVEL.optional(), c.AMOUNT),
    key=("year", "component", "level"),
)
BILLING_UNITS = TableSpec(
    "billing_units",
    Text("Billing units", "Demanda a facturar"),
    Text(
        "Each year's forecast customer-months, kWh and kW-months.",
        "Los clientes-mes, kWh y kW-mes previstos para cada año.",
    ),
    (c.YEAR, CATEGORY, DRIVER, QUANTITY),
    key=("year", "category", "driver"),
    aliases=("unidades de facturación",),
)
REFERENCE_TARIFF = TableSpec(
    "reference_tariff",
    Text("Reference tariff", "Tarifa de referencia"),
    Text(
        "The charges that the multipliers scale (TR), for each unit of their driver.",
        "Los cargos que escalan los multiplicadores (TR), por unidad de su variable de cobro.",
    ),
    (COMPONENT, CATEGORY, DRIVER, CHARGE, DISCOUNT),
    key=("component", "category", "driver"),
)
APPLIED_TARIFF = replace(
    REFERENCE_TARIFF,
    name="applied_tariff",
    label=Text("Applied tariff", "Tarifa aplicada"),
    note=Text(
        "What year 1 was billed at, for the extraordinary calculation. A charge left out is the reference one.",
        "Lo que se cobró en el año 1, para el cálculo extraordinario. Un cargo omitido es el de referencia.",
    ),
)
UPDATE_FACTORS = TableSpec(
    "update_factors",
    Text("Update factors", "Factores de ajuste semestral"),
    Text(
        "From its month on, each multiplies a component's base charges, in the schedule and in bills only.",
        "Desde su mes, cada uno multiplica los cargos base de un componente, solo en el pliego y en las facturas.",
    ),
    (FROM_MONTH, COMPONENT, replace(factor("factor", same("Factor")), nonzero=True)),
    key=("from_month", "component"),
    aliases=("factores de actualización",),
)
LEVELS = TableSpec(
    "levels",
    Text("Levels", "Niveles"),
    Text(
        "The voltage levels, and the share of each one's cost that falls off peak (β).",
        "Los niveles de tensión y la fracción de su costo que se asigna fuera de punta (β).",
    ),
    (LEVEL, replace(c.share("off_peak_share", Text("Off-peak share", "Fracción fuera de punta")), aliases=("beta",))),
    key=("level",),
    aliases=("niveles de tensión",),
)
_FCT = Text("FCT. Blank: from the load curves.", "FCT. En blanco: de las curvas de carga.")
_FPP = Text("FPP: 1.03 for losses of 3 %.", "FPP: 1.03 para pérdidas de 3 %.")
COINCIDENCE = TableSpec(
    "coincidence",
    Text("Coincidence", "Coincidencia"),
    Text(
        "A row for each category and each level that it uses.",
        "Una fila por cada categoría y cada nivel que utiliza.",
    ),
    (
        CATEGORY,
        replace(LEVEL, refers="levels"),
        factor("peak_factor", Text("Peak factor", "Factor en punta"), _FCT).optional(),
        factor("off_peak_factor", Text("Off-peak factor", "Factor fuera de punta"), _FCT).optional(),
        factor("peak_loss", Text("Peak losses", "Pérdidas en punta"), _FPP),
        factor("off_peak_loss", Text("Off-peak losses", "Pérdidas fuera de punta"), _FPP),
        factor("seasonality", Text("Seasonality", "Estacionalidad")).optional(1.0),
    ),
    key=("category", "level"),
    aliases=("factores de coincidencia",),
)
MANUAL_SHARES = TableSpec(
    "manual_shares",
    Text("Manual shares", "Asignación manual"),
    Text("Each component's shares must sum to 1.", "Las participaciones de cada componente deben sumar 1."),
    (COMPONENT, CATEGORY, SHARE),
    key=("component", "category"),
)
LOAD_CURVES = TableSpec(
    "load_curves",
    Text("Load curves", "Curvas de carga"),
    Text(
        "An average day, hours 0 to 23, of each category or of each customer sampled in it.",
        "Un día promedio, horas 0 a 23, de cada categoría o de cada cliente de su muestra.",
    ),
    (CATEGORY, Column("customer", Kind.TEXT, Text("Customer", "Cliente")).optional(), HOUR, KW),
    key=("category", "customer", "hour"),
)
SUPPLY_SOURCES = TableSpec(
    "supply_sources",
    Text("Supply sources", "Origen del abastecimiento"),
    Text(
        "The transmission run from which a supply cost was taken. A record: it changes no charge.",
        "El cálculo de transmisión del que se tomó un costo de abastecimiento. Es un registro: no cambia los cargos.",
    ),
    (
        COMPONENT,
        c.YEAR,
        replace(c.AGENT, refers=None),
        Column("run", Kind.TEXT, Text("Run", "Cálculo")),
        Column("input_sha256", Kind.TEXT, Text("SHA-256 of the input", "SHA-256 de los datos")),
        Column("run_year", Kind.INTEGER, Text("Year of the run", "Año del cálculo"), minimum=1),
        c.AMOUNT,
    ),
    key=("component", "year"),
)
