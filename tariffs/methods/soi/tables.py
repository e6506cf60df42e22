"""What the SOI charges read and return."""

from dataclasses import replace

from tariffs.tables import columns as c
from tariffs.tables import options
from tariffs.tables.spec import Choice, Column, Kind, TableSpec
from tariffs.text import Text

TOTAL = "total"
"""The `component` of the row that holds a side's whole charge."""
PERIOD = "period"
NOMINAL = "nominal"

SOI_BASIS = Column(
    "soi_basis",
    Kind.CHOICE,
    Text("SOI basis", "Base del SOI"),
    note=Text(
        "A charge for each year (2021 proposal, Art. 211), or one for the period, by present values (ETESA, 2009).",
        "Un cargo para cada año (propuesta de 2021, Art. 211) o uno para el período, a valor presente (ETESA, 2009).",
    ),
    choices=(Choice("year", Text("Year", "Año"), ("anual",)), Choice(PERIOD, Text("Period", "Período"))),
).optional("year")
SOI_SPLIT = Column(
    "soi_split",
    Kind.CHOICE,
    Text("SOI split by component", "Reparto del SOI por componente"),
    note=Text(
        "By the weights of the total charge, or by undiscounted sums of all rows, those past the period included.",
        "Con las ponderaciones del cargo total, o con las sumas sin descontar de todas las filas, incluidas las "
        "posteriores al período.",
    ),
    choices=(
        Choice("discounted", Text("Discounted", "Descontado"), ("valor presente",)),
        Choice(NOMINAL, Text("Nominal", "Nominal")),
    ),
).optional("discounted")
SOI_MIN_CAPACITY_MW = Column(
    "soi_min_capacity_mw",
    Kind.NUMBER,
    Text("Minimum capacity for SOI", "Capacidad mínima para el SOI"),
    c.MEGAWATTS,
    Text(
        "Plants above it pay SOI; 0 brings in every plant. Blank: min_capacity_mw.",
        "Pagan el SOI las centrales que la superan; con 0 pagan todas. En blanco: min_capacity_mw.",
    ),
    minimum=0,
).optional()
DISCOUNT_RATE = options.DISCOUNT_RATE.optional()
"""Only the period basis needs it."""

_COMPONENT = Column("component", Kind.TEXT, Text("Component", "Componente"))
_CHARGE = c.money("charge", Text("Charge", "Cargo"), c.PER_KW_MONTH, places=4)

SOI_REVENUE = TableSpec(
    "soi_revenue",
    Text("SOI revenue", "Ingreso del SOI"),
    Text(
        "The allowed revenue of the integrated operation service (IPSOI), by component. Years past the period count "
        "only in the nominal split.",
        "El ingreso permitido del servicio de operación integrada (IPSOI), por componente. Los años posteriores al "
        "período solo cuentan en el reparto nominal.",
    ),
    (replace(c.YEAR, in_period=False), _COMPONENT, replace(c.AMOUNT, minimum=0)),
    key=("year", "component"),
    aliases=("ingresos soi", "ingreso soi", "ingresos del soi", "ipsoi"),
)

SOI_CHARGES = TableSpec(
    "soi_charges",
    Text("SOI charges", "Cargos por SOI"),
    Text(
        "Each side's monthly charge: the total, and each component's part. They are published to 4 places.",
        "El cargo mensual de cada lado: el total y la parte de cada componente. Se publican con 4 decimales.",
    ),
    (c.YEAR, c.SIDE, _COMPONENT, _CHARGE),
    key=("year", "side", "component"),
)
SOI_PAYMENTS = TableSpec(
    "soi_payments",
    Text("SOI payments", "Pagos por SOI"),
    Text(
        "What each scheduled point pays in a year, at the unrounded total charge and before indexing.",
        "Lo que paga en el año cada punto programado, con el cargo total sin redondear ni indexar.",
    ),
    (
        c.YEAR,
        c.POINT,
        c.AGENT,
        c.SIDE,
        replace(c.MW, label=Text("Billable capacity", "Potencia facturable")),
        _CHARGE,
        c.money("payment", Text("Payment for the year", "Pago del año")),
    ),
    key=("year", "point"),
)


def _megawatts(name: str, label: Text) -> Column:
    return Column(name, Kind.NUMBER, label, c.MEGAWATTS)


SOI_PRESENT_VALUES = TableSpec(
    "soi_present_values",
    Text("SOI present values", "Valores presentes del SOI"),
    Text(
        "Each year's revenue and billable MW, and their present values. On the year basis the factor is 1.",
        "El ingreso y los MW facturables de cada año, y sus valores presentes. Con base anual el factor es 1.",
    ),
    (
        c.YEAR,
        c.money("revenue", Text("Allowed revenue", "Ingreso permitido")),
        Column("factor", Kind.NUMBER, Text("Discount factor", "Factor de actualización"), places=4),
        c.money("present_revenue", Text("Present value of the revenue", "Valor presente del ingreso")),
        c.money("generation_revenue", Text("Assigned to generation, 50 %", "Asignado a la generación, 50 %")),
        c.money("demand_revenue", Text("Assigned to demand, 50 %", "Asignado a la demanda, 50 %")),
        _megawatts("generation_mw", Text("Installed capacity", "Capacidad instalada")),
        _megawatts("demand_mw", Text("Non-coincident maximum demand", "Demanda máxima no coincidente")),
        _megawatts("present_generation_mw", Text("Present value of capacity", "Capacidad a valor presente")),
        _megawatts("present_demand_mw", Text("Present value of demand", "Demanda a valor presente")),
    ),
    key=("year",),
)
SOI_COMPONENTS = TableSpec(
    "soi_components",
    Text("SOI components", "Componentes del SOI"),
    Text(
        "Each component's revenue and its share of the year's charge. Years past the period have only the revenue.",
        "El ingreso de cada componente y su parte del cargo del año. Los años posteriores al período solo tienen el "
        "ingreso.",
    ),
    (
        c.YEAR,
        _COMPONENT,
        c.AMOUNT,
        c.money("present_value", Text("Present value", "Valor presente")).optional(),
        c.share("share", Text("Share of the charge", "Parte del cargo")).optional(),
    ),
    key=("year", "component"),
)
SOI_TOTALS = TableSpec(
    "soi_totals",
    Text("SOI reconciliation", "Conciliación del SOI"),
    Text(
        "What each side pays against its half of the revenue: by year, or in present value over the period.",
        "Lo que paga cada lado frente a su mitad del ingreso: por año, o a valor presente en el período.",
    ),
    (
        Column("from_year", Kind.INTEGER, Text("From year", "Desde el año")),
        Column("to_year", Kind.INTEGER, Text("To year", "Hasta el año")),
        c.SIDE,
        c.money("target", Text("To collect", "Por recaudar")),
        c.money("revenue", Text("Collected", "Recaudado")),
        c.money("difference", Text("Difference", "Diferencia")),
        c.money("published_revenue", Text("At the published charges", "Con los cargos publicados")),
        c.money("rounding", Text("Effect of rounding", "Efecto del redondeo")),
    ),
    key=("from_year", "side"),
)
