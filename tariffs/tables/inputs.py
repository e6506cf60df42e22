"""The input tables that the transmission methods share."""

from dataclasses import replace

from tariffs import limits
from tariffs.tables import columns as c
from tariffs.tables.spec import Choice, Column, Kind, TableSpec
from tariffs.text import Text, same

INITIAL = "initial"
REINFORCEMENT = "reinforcement"
NO_COST = "none"

IN_SERVICE = Column(
    "in_service",
    Kind.DATE,
    Text("In service", "En servicio"),
    note=Text(
        "Counts in a month if on or before the 15th. Blank: before the period.",
        "Cuenta en un mes si es el día 15 o antes. En blanco: antes del período.",
    ),
    required=False,
    aliases=("entrada", "entrada en servicio", "fecha de entrada"),
)
RETIRED = Column(
    "retired",
    Kind.DATE,
    Text("Retired", "Retiro"),
    note=Text("Stops counting by the same rule.", "Deja de contar por la misma regla."),
    required=False,
    aliases=("retirado", "retirada", "fecha de retiro"),
)
_FOR_COSTS = Text("Use charges need it on lines that bear a cost.", "Los cargos por uso lo exigen en líneas con costo.")
_DEGREES = Text("degrees", "grados")

SETTINGS = TableSpec(
    "settings",
    Text("Settings", "Parámetros"),
    Text("The period, the calculations and their options.", "El período, los cálculos y sus opciones."),
    (
        Column("key", Kind.TEXT, Text("Key", "Clave"), aliases=("parámetro", "setting")),
        Column("value", Kind.TEXT, Text("Value", "Valor"), required=False),
    ),
    key=("key",),
    aliases=("configuración", "ajustes", "opciones"),
)

BUSES = TableSpec(
    "buses",
    Text("Buses", "Barras"),
    Text("The nodes of the grid and their tariff zones.", "Los nodos de la red y sus zonas tarifarias."),
    (
        replace(c.BUS, refers=None),
        c.NAME,
        c.KV,
        c.ZONE,
        Column("lat", Kind.NUMBER, Text("Latitude", "Latitud"), _DEGREES, minimum=-90, maximum=90).optional(),
        Column("lon", Kind.NUMBER, Text("Longitude", "Longitud"), _DEGREES, minimum=-180, maximum=180).optional(),
    ),
    key=("bus",),
    most_rows=limits.BUSES,
    aliases=("nodos",),
)

LINES = TableSpec(
    "lines",
    Text("Lines", "Líneas"),
    Text(
        "Every branch, transformers included. Parallel circuits are separate rows.",
        "Todas las ramas, transformadores incluidos. Cada circuito en paralelo va en su propia fila.",
    ),
    (
        replace(c.LINE, refers=None),
        Column("from_bus", Kind.TEXT, Text("From bus", "Barra de origen"), refers="buses", aliases=("desde", "origen")),
        Column("to_bus", Kind.TEXT, Text("To bus", "Barra de destino"), refers="buses", aliases=("hasta", "destino")),
        Column("x_pu", Kind.NUMBER, Text("Reactance", "Reactancia"), same("pu"), nonzero=True, places=5),
        Column("r_pu", Kind.NUMBER, Text("Resistance", "Resistencia"), same("pu"), places=5).optional(),
        Column("tap", Kind.NUMBER, Text("Tap ratio", "Toma"), same("pu"), minimum=0, nonzero=True).optional(1.0),
        Column("shift_deg", Kind.NUMBER, Text("Phase shift", "Desfase"), _DEGREES).optional(0.0),
        replace(c.KV, note=_FOR_COSTS).optional(),
        Column("length_km", Kind.NUMBER, Text("Length", "Longitud"), same("km"), _FOR_COSTS, minimum=0).optional(),
        Column("rating_mw", Kind.NUMBER, Text("Rating", "Capacidad"), c.MEGAWATTS, _FOR_COSTS, minimum=0).optional(),
        Column(
            "asset_class",
            Kind.CHOICE,
            Text("Asset class", "Clase de activo"),
            note=Text("Use charges need it on every line.", "Los cargos por uso la exigen en todas las líneas."),
            required=False,
            choices=(
                Choice(INITIAL, Text("Initial equipment", "Equipamiento inicial"), ("inicial",)),
                Choice(REINFORCEMENT, Text("Reinforcement", "Refuerzo"), ("refuerzos",)),
                Choice(NO_COST, Text("No cost", "Sin costo"), ("ninguna", "ninguno")),
            ),
            aliases=("clase",),
        ),
        c.ASSIGNED_TO.optional(c.SHARED),
        IN_SERVICE,
        RETIRED,
    ),
    key=("line",),
    most_rows=limits.LINES,
)

AGENTS = TableSpec(
    "agents",
    Text("Agents", "Agentes"),
    Text("The companies that pay or are paid.", "Las empresas que pagan o cobran."),
    (
        replace(c.AGENT, refers=None),
        c.NAME,
        Column(
            "kind",
            Kind.CHOICE,
            Text("Kind", "Tipo"),
            choices=(
                Choice("generator", Text("Generator", "Generador"), ("generadora",)),
                Choice("self_generator", Text("Self-generator", "Autogenerador"), ("autogeneradora", "cogenerador")),
                Choice("distributor", Text("Distributor", "Distribuidor"), ("distribuidora",)),
                Choice("large_customer", Text("Large customer", "Gran cliente")),
                Choice("transmitter", Text("Transmitter", "Transmisor"), ("transmisora", "transportista")),
            ),
        ),
    ),
    key=("agent",),
)

POINTS = TableSpec(
    "points",
    Text("Points", "Puntos"),
    Text("Plants and delivery points.", "Las centrales y los puntos de entrega."),
    (
        replace(c.POINT, refers=None),
        c.NAME,
        c.AGENT,
        c.BUS,
        c.SIDE,
        Column(
            "technology",
            Kind.CHOICE,
            Text("Technology", "Tecnología"),
            required=False,
            choices=(
                Choice("hydro", Text("Hydro", "Hidroeléctrica"), ("hidro", "hidráulica")),
                Choice("thermal", Text("Thermal", "Térmica"), ("térmico", "termoeléctrica")),
                Choice("wind", Text("Wind", "Eólica"), ("eólico",)),
                Choice("solar", Text("Solar", "Solar"), ("fotovoltaica",)),
                Choice("other", Text("Other", "Otra"), ("otro",)),
            ),
        ),
        IN_SERVICE,
        RETIRED,
        Column(
            "chargeable",
            Kind.CHOICE,
            Text("Chargeable", "Sujeto a cargo"),
            note=Text(
                "Blank: every demand pays, and each plant above min_capacity_mw.",
                "En blanco: paga toda demanda, y cada central mayor que min_capacity_mw.",
            ),
            required=False,
            choices=c.YES_NO,
            aliases=("paga", "cobrable", "facturable"),
        ),
        Column(
            "scheduled",
            Kind.CHOICE,
            Text("Scheduled", "Programado"),
            note=Text(
                "No: it entered unplanned, so it is billed but left out when charges are set.",
                "No: entró sin estar programado; se le factura, pero no cuenta al fijar los cargos.",
            ),
            choices=c.YES_NO,
            aliases=("programada",),
        ).optional("yes"),
        Column(
            "group",
            Kind.TEXT,
            Text("Group", "Grupo"),
            note=Text("Points with a meshed supply share a group.", "Los puntos mallados comparten grupo."),
            required=False,
        ),
    ),
    key=("point",),
)

QUANTITIES = TableSpec(
    "quantities",
    Text("Quantities", "Cantidades"),
    Text(
        "Each year's installed capacity, expected maximum injection or non-coincident maximum demand.",
        "La capacidad instalada, la inyección máxima prevista o la demanda máxima no coincidente de cada año.",
    ),
    (
        c.YEAR,
        c.POINT,
        c.MW,
        Column(
            "exempt_mw",
            Kind.NUMBER,
            Text("Exempt capacity", "Potencia exenta"),
            c.MEGAWATTS,
            Text("Exemptions under Ley 45 de 2004.", "Exenciones de la Ley 45 de 2004."),
            minimum=0,
            aliases=("mw exentos", "exento"),
        ).optional(0.0),
    ),
    key=("year", "point"),
    aliases=("potencias",),
)

SCENARIOS = TableSpec(
    "scenarios",
    Text("Scenarios", "Escenarios"),
    Text(
        "Dispatch: after these columns, one of MW for each point. A year's hours add up to 8,760 or 8,784.",
        "El despacho: tras estas columnas, una de MW por cada punto. Las horas de un año suman 8,760 u 8,784.",
    ),
    (
        c.YEAR,
        c.SCENARIO,
        Column("hours", Kind.NUMBER, Text("Hours", "Horas"), same("h"), minimum=0, maximum=8784, aliases=("duración",)),
        replace(
            c.MONTH,
            note=Text("Given: used only in that month's billing.", "Si se indica, solo se usa al facturar ese mes."),
        ).optional(),
    ),
    key=("year", "month", "scenario"),
    matrix=Column(
        "dispatch", Kind.NUMBER, Text("Dispatch", "Despacho"), c.MEGAWATTS, minimum=0, refers="points"
    ).optional(0.0),
    aliases=("despacho", "despachos"),
)

REVENUE = TableSpec(
    "revenue",
    Text("Allowed revenue (IMP)", "Ingreso máximo permitido (IMP)"),
    Text(
        "The IMP by voltage level, already prorated for assets that enter mid-year.",
        "El IMP por nivel de tensión, ya prorrateado para los activos que entran a mitad de año.",
    ),
    (c.YEAR, c.KV, replace(c.AMOUNT, minimum=0), c.ASSIGNED_TO.optional(c.SHARED)),
    key=("year", "assigned_to", "kv"),
    aliases=("ingresos", "ingreso", "imp", "ingreso máximo permitido"),
)

REVENUE_ADJUSTMENTS = TableSpec(
    "revenue_adjustments",
    Text("Revenue adjustments", "Ajustes de ingresos"),
    Text(
        "Spread over the year's revenue in proportion. Negative to refund an excess collected earlier.",
        "Se reparten en proporción al ingreso del año. Son negativos para devolver un exceso ya cobrado.",
    ),
    (c.YEAR, c.AMOUNT, Column("reason", Kind.TEXT, Text("Reason", "Motivo"), required=False, aliases=("razón",))),
    aliases=("ajustes de ingreso",),
)

CORE_TABLES = (SETTINGS, BUSES, LINES, AGENTS, POINTS, QUANTITIES, SCENARIOS, REVENUE, REVENUE_ADJUSTMENTS)
"""Each comes after the tables that it refers to."""
