"""Units, choices and columns that many tables share."""

from tariffs.tables.spec import Choice, Column, Kind
from tariffs.text import Text, same

BALBOAS = same("B/.")
MEGAWATTS = same("MW")
MEGAWATT_HOURS = same("MWh")
PER_KW_YEAR = Text("B/./kW-year", "B/./kW-año")
PER_KW_MONTH = Text("B/./kW-month", "B/./kW-mes")
PER_MWH = same("B/./MWh")

GENERATION = "generation"
DEMAND = "demand"
SIDES = (GENERATION, DEMAND)
SHARED = "shared"

YES_NO = (
    Choice("yes", Text("Yes", "Sí"), ("true", "verdadero", "1", "y", "s")),
    Choice("no", Text("No", "No"), ("false", "falso", "0", "n")),
)

YEAR = Column("year", Kind.INTEGER, Text("Year", "Año"), minimum=1, in_period=True, aliases=("año tarifario", "anio"))
MONTH = Column("month", Kind.MONTH, Text("Month", "Mes"))
NAME = Column("name", Kind.TEXT, Text("Name", "Nombre"), required=False)
ZONE = Column("zone", Kind.TEXT, Text("Zone", "Zona"))
BUS = Column("bus", Kind.TEXT, Text("Bus", "Barra"), refers="buses", aliases=("nodo",))
LINE = Column("line", Kind.TEXT, Text("Line", "Línea"), refers="lines")
AGENT = Column("agent", Kind.TEXT, Text("Agent", "Agente"), refers="agents")
POINT = Column("point", Kind.TEXT, Text("Point", "Punto"), refers="points")
SCENARIO = Column("scenario", Kind.TEXT, Text("Scenario", "Escenario"))
KV = Column("kv", Kind.NUMBER, Text("Voltage", "Tensión"), same("kV"), minimum=0, places=1, aliases=("voltaje",))
MW = Column("mw", Kind.NUMBER, Text("Capacity", "Potencia"), MEGAWATTS, minimum=0)
AMOUNT = Column("amount", Kind.MONEY, Text("Amount", "Monto"), BALBOAS, aliases=("importe",))
CHARGE = Column("charge", Kind.MONEY, Text("Charge", "Cargo"), PER_KW_YEAR)
SIDE = Column(
    "side",
    Kind.CHOICE,
    Text("Side", "Lado"),
    choices=(Choice(GENERATION, Text("Generation", "Generación")), Choice(DEMAND, Text("Demand", "Demanda"))),
)
ASSIGNED_TO = Column(
    "assigned_to",
    Kind.CHOICE,
    Text("Assigned to", "Asignado a"),
    choices=(
        Choice(SHARED, Text("Shared", "Compartido"), ("compartida",)),
        Choice(DEMAND, Text("Demand", "Demanda")),
    ),
    aliases=("asignada a", "asignación"),
)


def money(name: str, label: Text, unit: Text = BALBOAS, places: int = 2) -> Column:
    return Column(name, Kind.MONEY, label, unit, places=places)


def share(name: str, label: Text) -> Column:
    return Column(name, Kind.FRACTION, label, minimum=0, maximum=1)
