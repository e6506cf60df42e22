"""What the 2011 use charges read and return, beyond the shared tables."""

from dataclasses import replace

from tariffs.tables import columns as c
from tariffs.tables.spec import Column, Kind, TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text, same

FLOOR_FROM_YEAR = Column(
    "floor_from_year",
    Kind.INTEGER,
    Text("First year without negative charges", "Primer año sin cargos negativos"),
    note=Text("Paso 9 applies from this year on.", "El Paso 9 se aplica a partir de este año."),
    minimum=1,
).optional(1)

INITIAL_FACTORS = TableSpec(
    "initial_factors",
    Text("Initial equipment factors", "Factores del equipamiento inicial"),
    Text(
        "Each zone's share (FP) of the initial equipment's cost. Without this table, those of Paso 6 apply.",
        "La parte (FP) del costo del equipamiento inicial de cada zona. Sin esta tabla rigen los del Paso 6.",
    ),
    (
        c.ZONE,
        Column(c.GENERATION, Kind.FRACTION, Text("Generation", "Generación"), places=3, aliases=("generadores",)),
        Column(c.DEMAND, Kind.FRACTION, Text("Demand", "Demanda"), places=3, aliases=("demandas",)),
    ),
    key=("zone",),
    aliases=("factores iniciales", "factores", "factores de proporcionalidad"),
)

PASO_6_FACTORS = Table.of_rows(
    INITIAL_FACTORS,
    [
        ("1", 0.0, -0.04388),
        ("2", 0.43792, 0.0),
        ("3", 0.14159, 0.0),
        ("4", 0.0, -0.07047),
        ("5", 0.0, 0.01676),
        ("6", -0.01144, 0.02797),
        ("7", -0.03996, 0.53647),
        ("8", 0.01052, 0.0),
        ("9", -0.03863, 0.03315),
        ("10", 0.0, 0.0),
    ],
)
"""Resolución AN 4524-Elec (23 June 2011), Art. 190, Paso 6."""

_BILLABLE_MW = replace(c.MW, label=Text("Billable capacity", "Potencia facturable"))
_REINFORCEMENT_COST = c.money("reinforcement_cost", Text("Reinforcements (CZONR)", "Refuerzos (CZONR)"))
_COLLECTED = c.money("revenue", Text("Collected", "Recaudación"))

ZONE_CHARGES = TableSpec(
    "zone_charges",
    Text("Zone charges", "Cargos por zona"),
    Text("Published, and billed, rounded to 2 places.", "Se publican y se facturan redondeados a 2 decimales."),
    (
        c.YEAR,
        c.ZONE,
        c.SIDE,
        _BILLABLE_MW,
        c.money("initial_cost", Text("Initial equipment (CZONI)", "Equipamiento inicial (CZONI)")),
        _REINFORCEMENT_COST,
        c.money("charge_before_floor", Text("Before Paso 9", "Antes del Paso 9"), c.PER_KW_YEAR),
        c.CHARGE,
        _COLLECTED,
    ),
    key=("year", "zone", "side"),
)

RECOGNISED_COSTS = TableSpec(
    "recognised_costs",
    Text("Recognised costs", "Costos reconocidos"),
    Text(
        "Pasos 5 and 8a: the IMP by subsystem, and the factor that scales nodal costs to CRECR.",
        "Pasos 5 y 8a: el IMP por subsistema y el factor que ajusta los costos nodales al CRECR.",
    ),
    (
        c.YEAR,
        c.money("allowed_revenue", same("IMP")),
        c.money("creci", same("CRECI")),
        c.money("crecr", same("CRECR")),
        c.money("nodal_total", Text("Sum of nodal costs", "Suma de costos nodales")),
        Column("fpr", Kind.NUMBER, same("FPR"), places=6),
    ),
    key=("year",),
)

NODAL_COSTS = TableSpec(
    "nodal_costs",
    Text("Nodal costs", "Costos nodales"),
    Text(
        "Paso 7: what each bus's payers use of the reinforcements, and what one more MW there would.",
        "Paso 7: lo que usan de los refuerzos quienes pagan en cada barra, y lo que usaría allí un MW más.",
    ),
    (
        c.YEAR,
        c.BUS,
        c.ZONE,
        c.SIDE,
        c.money("nodal_cost", Text("Nodal cost (CNODR)", "Costo nodal (CNODR)")),
        replace(_REINFORCEMENT_COST, label=Text("After FPR", "Tras el FPR")),
        c.money("marginal_cost", Text("One more MW, after FPR", "Un MW más, tras el FPR"), same("B/./MW")),
    ),
    key=("year", "bus", "side"),
)

SIDE_TOTALS = TableSpec(
    "side_totals",
    Text("Reconciliation with the IMP", "Conciliación con el IMP"),
    Text(
        "Pasos 8b and 9: each side's stamp and floor factor, and what it pays beside its share of the IMP.",
        "Pasos 8b y 9: la estampilla y el factor de ajuste de cada lado, y lo que paga frente a su parte del IMP.",
    ),
    (
        c.YEAR,
        c.SIDE,
        _BILLABLE_MW,
        c.money("zone_costs", Text("Costs of zones with payers", "Costos de zonas con usuarios")),
        c.money("stamp", Text("Stamp", "Estampilla"), c.PER_KW_YEAR, places=4),
        Column("floor_factor", Kind.NUMBER, Text("Paso 9 factor", "Factor del Paso 9"), required=False, places=6),
        c.share("share", Text("Share", "Participación")),
        c.money("target", Text("Share of the IMP", "Parte del IMP")),
        _COLLECTED,
        c.money("difference", Text("Difference", "Diferencia")),
    ),
    key=("year", "side"),
)

BILLABLE_CAPACITY = TableSpec(
    "billable_capacity",
    Text("Who pays", "Quién paga"),
    Text(
        "Each paying point's MW, less exemptions, for its months in service, at its zone's published charge.",
        "Los MW de cada punto que paga, menos exenciones, por sus meses en servicio, al cargo publicado de su zona.",
    ),
    (
        c.YEAR,
        c.POINT,
        c.AGENT,
        c.ZONE,
        c.SIDE,
        Column("months", Kind.INTEGER, Text("Months in service", "Meses en servicio")),
        _BILLABLE_MW,
        c.CHARGE,
        c.AMOUNT,
    ),
    key=("year", "point"),
)
