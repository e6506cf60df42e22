"""The keys of the `settings` table that the methods share. A setting is declared as a column is."""

from tariffs.tables import columns as c
from tariffs.tables.spec import Choice, Column, Kind
from tariffs.text import Text, same

NAME = c.NAME
PERIOD_START = Column(
    "period_start",
    Kind.DATE,
    Text("Period start", "Inicio del período"),
    note=Text("The first day of tariff year 1, a 1 July.", "El primer día del año tarifario 1, un 1 de julio."),
    aliases=("inicio",),
)
YEARS = Column("years", Kind.INTEGER, Text("Years", "Años"), minimum=1)
CALCULATIONS = Column(
    "calculations",
    Kind.TEXT,
    Text("Calculations", "Cálculos"),
    note=Text("Their names, separated by spaces.", "Sus nombres, separados por espacios."),
)
ILLUSTRATIVE = Column(
    "illustrative",
    Kind.CHOICE,
    Text("Illustrative", "Ilustrativo"),
    note=Text(
        "Yes labels the study and its results as illustrative wherever they show.",
        "Sí rotula el estudio y sus resultados como ilustrativos dondequiera que aparezcan.",
    ),
    choices=c.YES_NO,
).optional("no")

REFERENCE_BUS = Column(
    "reference_bus",
    Kind.TEXT,
    Text("Reference bus", "Barra de referencia"),
    note=Text(
        "Absorbs any imbalance. Resolución AN 4524-Elec, Art. 190, Paso 2, names Panamá 115 kV.",
        "Absorbe cualquier desbalance. La Resolución AN 4524-Elec, Art. 190, Paso 2, fija Panamá 115 kV.",
    ),
    refers="buses",
    aliases=("nodo de referencia",),
)
BASE_MVA = Column(
    "base_mva", Kind.NUMBER, Text("Base power", "Potencia base"), same("MVA"), minimum=0, nonzero=True
).optional(100.0)
GENERATION_SHARE = Column(
    "generation_share",
    Kind.FRACTION,
    Text("Generation's share", "Participación de la generación"),
    note=Text(
        "The default is that of Resolución AN 4524-Elec (23 June 2011), Art. 182 l.",
        "El valor por omisión es el de la Resolución AN 4524-Elec (23 de junio de 2011), Art. 182 l.",
    ),
    minimum=0,
    maximum=1,
).optional(0.7)
MIN_CAPACITY_MW = Column(
    "min_capacity_mw",
    Kind.NUMBER,
    Text("Minimum capacity", "Capacidad mínima"),
    c.MEGAWATTS,
    Text(
        "Plants above it pay. The default is that of Resolución AN 4524-Elec (23 June 2011), Art. 190, Paso 8.",
        "Pagan las centrales que la superan. El valor por omisión es el de la Resolución AN 4524-Elec "
        "(23 de junio de 2011), Art. 190, Paso 8.",
    ),
    minimum=0,
).optional(5.0)

OM_RATE = Column(
    "om_rate",
    Kind.FRACTION,
    Text("Operation and maintenance rate", "Tasa de operación y mantenimiento"),
    note=Text(
        "A year's cost, as a share of the replacement value (OMT%).",
        "Costo de un año, como proporción del valor nuevo de reemplazo (OMT%).",
    ),
    minimum=0,
    maximum=1,
)
ADMIN_RATE = Column(
    "admin_rate",
    Kind.FRACTION,
    Text("Administration rate", "Tasa de administración"),
    note=Text(
        "A year's cost, as a share of the replacement value (ADMT%).",
        "Costo de un año, como proporción del valor nuevo de reemplazo (ADMT%).",
    ),
    minimum=0,
    maximum=1,
)
RETURN_RATE = Column(
    "return_rate",
    Kind.FRACTION,
    Text("Rate of return", "Tasa de rentabilidad"),
    note=Text("A year's return on the net value (RRT).", "Rentabilidad de un año sobre el valor neto (RRT)."),
    minimum=0,
    maximum=1,
)
DISCOUNT_RATE = Column(
    "discount_rate",
    Kind.FRACTION,
    Text("Discount rate", "Tasa de descuento"),
    note=Text("The yearly rate of the present values.", "La tasa anual de los valores presentes."),
    minimum=0,
    maximum=1,
)

DECIMAL_MARK = Column(
    "decimal_mark",
    Kind.CHOICE,
    Text("Decimal mark", "Separador decimal"),
    note=Text(
        "Settles numbers such as 1,234 where the files leave them in doubt.",
        "Decide números como 1,234 cuando los archivos los dejan en duda.",
    ),
    choices=(Choice("point", Text("Point", "Punto"), (".", "dot")), Choice("comma", Text("Comma", "Coma"), (",",))),
    aliases=("signo decimal", "marca decimal"),
).optional()
DATE_ORDER = Column(
    "date_order",
    Kind.CHOICE,
    Text("Date order", "Orden de las fechas"),
    note=Text(
        "Settles dates such as 03/04/2011 where the files leave them in doubt.",
        "Decide fechas como 03/04/2011 cuando los archivos las dejan en duda.",
    ),
    choices=(
        Choice("dmy", Text("Day first", "Día primero"), ("dma", "dd/mm/aaaa", "dd/mm/yyyy", "día/mes/año")),
        Choice("mdy", Text("Month first", "Mes primero"), ("mda", "mm/dd/aaaa", "mm/dd/yyyy", "mes/día/año")),
    ),
    aliases=("orden de fecha", "formato de fecha"),
).optional()

GENERAL = (NAME, PERIOD_START, YEARS, CALCULATIONS, ILLUSTRATIVE, DECIMAL_MARK, DATE_ORDER)
"""Settings that belong to every study."""
