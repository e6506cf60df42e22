"""What billing reads, and what a billed month returns."""

from dataclasses import replace

from billing.engine import catalogue
from tariffs.tables import columns as c
from tariffs.tables.spec import Choice, Column, Kind, TableSpec
from tariffs.text import Text, same

IMPORT, EXPORT = "import", "export"

ISSUER = Column(
    "issuer",
    Kind.TEXT,
    Text("Issuer", "Emisor"),
    note=Text(
        "The network's owner, in whose name use and SOI charges are billed. Blank: the agent of kind transmitter.",
        "El propietario de la red, a cuyo nombre se facturan el uso y el SOI. En blanco: el agente de tipo transmisor.",
    ),
    required=False,
    refers="agents",
)
BILLING_RULES = Column(
    "billing_rules",
    Kind.CHOICE,
    Text("Billing rules", "Reglas de facturación"),
    note=Text(
        "Blank: those of the use charges calculated, and 2011 if both are.",
        "En blanco: las de los cargos por uso calculados, y 2011 si se calculan ambos.",
    ),
    required=False,
    choices=(
        Choice(catalogue.RULES_2011, Text("2011 resolution", "Resolución de 2011"), ("cuspt-2011",)),
        Choice(catalogue.RULES_2021, Text("2021 proposal", "Propuesta de 2021"), ("cuspt-2021",)),
    ),
)

_MWH = Column("mwh", Kind.NUMBER, Text("Energy", "Energía"), c.MEGAWATT_HOURS, minimum=0, places=3)

READINGS = TableSpec(
    "readings",
    Text("Readings", "Lecturas"),
    Text(
        "Each point's metered energy in a month, and its actual capacity or maximum.",
        "La energía medida de cada punto en un mes, y su capacidad o su máximo reales.",
    ),
    (c.MONTH, c.POINT, _MWH.optional(), replace(c.MW, places=3).optional()),
    key=("month", "point"),
    aliases=("mediciones", "lecturas mensuales"),
)
HOURLY_READINGS = TableSpec(
    "hourly_readings",
    Text("Hourly readings", "Lecturas horarias"),
    Text(
        "The energy of each hour, named by its start. They bill wind farms and stand in for a missing monthly reading.",
        "La energía de cada hora, identificada por su inicio. Con ellas se factura a las eólicas y se suple una "
        "lectura mensual que falte.",
    ),
    (Column("hour", Kind.HOUR, Text("Hour", "Hora"), aliases=("fecha y hora",)), c.POINT, _MWH),
    key=("hour", "point"),
    aliases=("mediciones horarias",),
)
EXCHANGES = TableSpec(
    "exchanges",
    Text("Exchanges", "Intercambios"),
    Text(
        "Imports, which pay as generation at their bus, and exports, which pay as demand.",
        "Las importaciones, que pagan como generación en su barra, y las exportaciones, que pagan como demanda.",
    ),
    (
        c.MONTH,
        c.AGENT,
        c.BUS,
        Column(
            "direction",
            Kind.CHOICE,
            Text("Direction", "Sentido"),
            choices=(
                Choice(IMPORT, Text("Import", "Importación"), ("importa",)),
                Choice(EXPORT, Text("Export", "Exportación"), ("exporta",)),
            ),
            aliases=("dirección",),
        ),
        _MWH,
    ),
    aliases=("transacciones internacionales",),
)
PRICE_INDEX = TableSpec(
    "price_index",
    Text("Price index", "Índice de precios"),
    Text(
        "The IPC of the December before each tariff year. Year 0 is the base. It indexes SOI charges from year 2.",
        "El IPC del diciembre anterior a cada año tarifario. El año 0 es la base. Indexa el SOI desde el año 2.",
    ),
    (
        replace(c.YEAR, minimum=0, in_period=False),
        Column("ipc", Kind.NUMBER, same("IPC"), minimum=0, nonzero=True, aliases=("índice", "cpi")),
    ),
    key=("year",),
    aliases=("ipc",),
)
SOI_ADJUSTMENTS = TableSpec(
    "soi_adjustments",
    Text("SOI adjustments", "Ajustes del SOI"),
    Text(
        "Ajuste IPSOI: what was billed for an item and what it really cost, under the year that bills the difference.",
        "Ajuste IPSOI: lo facturado por un rubro y su costo real, en el año en que se factura la diferencia.",
    ),
    (
        c.YEAR,
        Column("item", Kind.TEXT, Text("Item", "Rubro"), required=False, aliases=("partida",)),
        replace(c.money("billed", Text("Billed", "Facturado")), minimum=0),
        replace(c.money("actual", Text("Actual", "Real")), minimum=0),
    ),
    aliases=("ajuste ipsoi", "ajustes ipsoi"),
)

INPUT_TABLES = (READINGS, HOURLY_READINGS, EXCHANGES, PRICE_INDEX, SOI_ADJUSTMENTS)


def _figure(name: str, label: Text, note: Text, places: int = 4) -> Column:
    return Column(name, Kind.MONEY, label, note=note, required=False, places=places)


CONCEPT = Column("concept", Kind.CHOICE, Text("Concept", "Concepto"), choices=catalogue.CONCEPTS)
_RATE = Column("rate", Kind.MONEY, Text("Rate", "Tarifa"), Text("B/. a unit", "B/. por unidad"), places=4)
_UNROUNDED_RATE = replace(_RATE, name="unrounded_rate", label=Text("Unrounded rate", "Tarifa sin redondear"), places=8)

INVOICE_LINES = TableSpec(
    "invoice_lines",
    Text("Invoice lines", "Líneas de factura"),
    Text(
        "What each agent is billed in a month, with the figures behind each line. A negative amount is a credit.",
        "Lo que se factura a cada agente en un mes, con las cifras de cada línea. Un monto negativo es un crédito.",
    ),
    (
        c.MONTH,
        c.AGENT,
        c.POINT.optional(),
        CONCEPT,
        Column("detail", Kind.TEXT, Text("Component or asset", "Componente o activo"), required=False),
        Column("quantity", Kind.MONEY, Text("Quantity", "Cantidad"), places=3),
        Column("unit", Kind.CHOICE, Text("Unit", "Unidad"), choices=catalogue.UNITS),
        _RATE,
        c.AMOUNT,
        Column("issuer", Kind.TEXT, ISSUER.label),
        Column("source", Kind.MESSAGE, Text("Legal source", "Fundamento")),
        replace(c.YEAR, note=Text("A true-up's is the year that it corrects.", "En un ajuste, el año que corrige.")),
        c.BUS.optional(),
        c.ZONE.optional(),
        c.SIDE.optional(),
        Column("scheduled", Kind.CHOICE, Text("Scheduled", "Programado"), required=False, choices=c.YES_NO),
        Column(
            "origin", Kind.CHOICE, Text("Quantity from", "Origen de la cantidad"), choices=catalogue.ORIGINS
        ).optional(),
        replace(c.money("forecast_mw", Text("Forecast", "Previsión"), c.MEGAWATTS, 3), required=False),
        replace(c.money("metered_mw", Text("Metered", "Medición"), c.MEGAWATTS, 3), required=False),
        replace(c.money("exempt_mw", Text("Exempt", "Exención"), c.MEGAWATTS, 3), required=False),
        _figure(
            "base_charge",
            Text("Base charge", "Cargo base"),
            Text("The approved run's figure behind the rate.", "La cifra de la corrida aprobada que da la tarifa."),
        ),
        _figure(
            "previous_charge",
            Text("Previous charge", "Cargo anterior"),
            Text("Only for a contribution.", "Solo en una contribución."),
            places=2,
        ),
        _figure(
            "factor",
            Text("Factor", "Factor"),
            Text(
                "The SOI's indexing factor, a contribution's share, or a true-up's months in service / 12.",
                "El factor de indexación del SOI, el porcentaje de una contribución o los meses en servicio / 12 de un "
                "ajuste.",
            ),
            places=6,
        ),
        _UNROUNDED_RATE,
    ),
)

_TRACED_COST = c.money("traced_cost", Text("The month's traced cost", "Costo por seguimiento del mes"))
_MONTH_HOURS = Column("month_hours", Kind.INTEGER, Text("The month's hours", "Horas del mes"), same("h"))
_YEAR_HOURS = Column("year_hours", Kind.INTEGER, Text("The year's hours", "Horas del año"), same("h"))

MONTH_ENERGY_RATES = TableSpec(
    "month_energy_rates",
    Text("The month's energy rates", "Cargos por energía del mes"),
    Text(
        "Paso 10: each zone's traced cost over its metered energy. With none metered, the cost joins the stamp.",
        "Paso 10: el costo por seguimiento de cada zona entre su energía medida. Sin energía medida, el costo pasa a "
        "la estampilla.",
    ),
    (
        c.MONTH,
        c.SIDE,
        c.ZONE,
        c.money("year_traced_cost", Text("Traced cost, at a year's revenue", "Costo por seguimiento, a ingreso anual")),
        _MONTH_HOURS,
        _YEAR_HOURS,
        _TRACED_COST,
        c.money("mwh", Text("Metered energy", "Energía medida"), c.MEGAWATT_HOURS, 3),
        replace(_UNROUNDED_RATE, unit=c.PER_MWH).optional(),
        replace(_RATE, unit=c.PER_MWH).optional(),
    ),
    key=("month", "side", "zone"),
)
MONTH_STAMPS = TableSpec(
    "month_stamps",
    Text("The month's stamps", "Estampillas del mes"),
    Text(
        "Paso 10: what the energy rates leave of each side's revenue for the month, over the month's kW.",
        "Paso 10: lo que dejan los cargos por energía del ingreso del mes de cada lado, entre los kW del mes.",
    ),
    (
        c.MONTH,
        c.SIDE,
        c.money("year_revenue", Text("The year's revenue", "Ingreso del año")),
        _MONTH_HOURS,
        _YEAR_HOURS,
        c.money("revenue", Text("The month's revenue", "Ingreso del mes")),
        replace(_TRACED_COST, label=Text("Collected by energy", "Cobrado por energía")),
        c.money("stamp_cost", Text("Left for the stamp", "Resto para la estampilla")),
        c.money("kw", Text("Billed capacity", "Potencia facturada"), same("kW")),
        replace(_UNROUNDED_RATE, unit=c.PER_KW_MONTH),
        replace(_RATE, unit=c.PER_KW_MONTH),
        Column("own_scenarios", Kind.CHOICE, Text("The month's own scenarios", "Escenarios del mes"), choices=c.YES_NO),
    ),
    key=("month", "side"),
)

STEP_TABLES = (MONTH_ENERGY_RATES, MONTH_STAMPS)
