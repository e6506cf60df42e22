"""What the distribution tariffs return: the charges, the distributors' three reports, and each step on the way."""

from dataclasses import replace

from tariffs.methods.distribution import tables as t
from tariffs.methods.distribution.drivers import DRIVER
from tariffs.methods.distribution.tables import CATEGORY, CHARGE, COMPONENT, LEVEL, factor
from tariffs.tables import columns as c
from tariffs.tables.spec import Choice, Column, Kind, TableSpec
from tariffs.text import Text, same

VAD, TOTAL = "vad", "total"
PEAK, OFF_PEAK = "peak", "off_peak"
NEW, APPLIED = "new", "applied"


def _kw(name: str, label: Text) -> Column:
    return replace(t.KW, name=name, label=label)


_MULTIPLIER = Column("multiplier", Kind.NUMBER, Text("Multiplier", "Multiplicador"), places=6)
_REFERENCE = replace(CHARGE, name="reference_charge", label=Text("Reference charge", "Cargo de referencia"))
_FACTOR = factor("factor", Text("Discount factor", "Factor de actualización"))
_COST = c.money("cost", Text("Allowed cost", "Costo permitido"))
_LOAD = _kw("load_kw", Text("Load", "Carga"))
_REFERENCE_INCOME = c.money("reference_income", Text("Income at the reference", "Ingreso a tarifa de referencia"))
_SUBSIDY = c.money("subsidy", Text("Subsidy given up", "Subsidio cedido"))
_PERIOD = Column(
    "period",
    Kind.CHOICE,
    Text("Period", "Horario"),
    choices=(Choice(PEAK, Text("Peak", "Punta")), Choice(OFF_PEAK, Text("Off-peak", "Fuera de punta"))),
)
_CLOSURE = (
    replace(_COST, name="target"),
    c.money("revenue", Text("Income", "Ingreso")),
    c.money("difference", Text("Difference", "Diferencia")),
    _REFERENCE_INCOME,
    _SUBSIDY,
    c.money("rounding", Text("Effect of rounding", "Efecto del redondeo")),
)

CHARGES = TableSpec(
    "distribution_charges",
    Text("Distribution charges", "Cargos de distribución"),
    Text(
        "The base charges (NC): multiplier × reference charge, for each customer-month, kWh or kW-month.",
        "Los cargos base (NC): multiplicador × cargo de referencia, por cliente-mes, kWh o kW-mes.",
    ),
    (COMPONENT, CATEGORY, DRIVER, _MULTIPLIER, CHARGE, _REFERENCE, t.DISCOUNT),
    key=("component", "category", "driver"),
)
SCHEDULE = TableSpec(
    "distribution_schedule",
    Text("Schedule by category", "Pliego"),
    Text(
        "Base charge × update factor, from the period's first month and from each change. Before the new charges, "
        "the applied tariff.",
        "Cargo base × factor de ajuste, desde el primer mes del período y desde cada cambio. Antes de los cargos "
        "nuevos, la tarifa aplicada.",
    ),
    (t.FROM_MONTH, CATEGORY, DRIVER, COMPONENT, factor("factor", Text("Update factor", "Factor de ajuste")), CHARGE),
    key=("from_month", "category", "driver", "component"),
)
SUMMARY = TableSpec(
    "distribution_summary",
    Text("Closure by component", "Resumen"),
    Text(
        "Each component's income, net of subsidy, against its allowed cost: year 1 for supply, else present values.",
        "El ingreso de cada componente, neto de subsidio, frente a su costo permitido: el año 1 en abastecimiento y "
        "valor presente en los demás.",
    ),
    (COMPONENT, t.KIND, t.ALLOCATION, *_CLOSURE),
    key=("component",),
)
CLOSURE = TableSpec(
    "distribution_closure",
    Text("Overall closure", "Tablero"),
    Text(
        "The components summed by kind. VAD is all but supply; the total adds supply's year 1 to its present value.",
        "Los componentes sumados por tipo. El VAD es todo menos el abastecimiento; el total suma a su valor presente "
        "el año 1 de este.",
    ),
    (replace(t.KIND, choices=(*t.KIND.choices, Choice(VAD, same("VAD")), Choice(TOTAL, same("Total")))), *_CLOSURE),
    key=("kind",),
)
YEARLY_CHARGES = TableSpec(
    "distribution_yearly_charges",
    Text("Charges at the start of each year", "Cargos al inicio de cada año"),
    Text(
        "The sum of the components' published charges in each year's first month, for each customer-month, kWh or "
        "kW-month.",
        "La suma de los cargos publicados de los componentes en el primer mes de cada año, por cliente-mes, kWh o "
        "kW-mes.",
    ),
    (c.YEAR, CATEGORY, DRIVER, CHARGE),
    key=("year", "category", "driver"),
)
PRESENT_COSTS = TableSpec(
    "distribution_present_costs",
    Text("Present value of costs", "Valor presente de los costos"),
    Text("Amount × factor. A component's rows sum to its CPR.", "Monto × factor. Las de un componente suman su CPR."),
    (
        COMPONENT,
        LEVEL.optional(),
        c.YEAR,
        c.AMOUNT,
        _FACTOR,
        c.money("present", Text("Present value", "Valor presente")),
    ),
    key=("component", "level", "year"),
)
PRESENT_UNITS = TableSpec(
    "distribution_present_units",
    Text("Present value of billing units", "Valor presente de la demanda"),
    Text(
        "Quantity × factor. Supply uses year 1's quantity instead.",
        "Cantidad × factor. El abastecimiento usa en cambio la cantidad del año 1.",
    ),
    (
        *(CATEGORY, DRIVER, c.YEAR, t.QUANTITY, _FACTOR),
        Column("present", Kind.NUMBER, Text("Present value", "Valor presente")),
    ),
    key=("category", "driver", "year"),
)
LOADS = TableSpec(
    "distribution_loads",
    Text("Loads by level", "Cargas por nivel"),
    Text(
        "Seasonality × [(1 − β) × peak kW × FCT × FPP + β × off-peak kW × FCT × FPP].",
        "Estacionalidad × [(1 − β) × kW en punta × FCT × FPP + β × kW fuera de punta × FCT × FPP].",
    ),
    (
        *(LEVEL, CATEGORY, c.YEAR),
        _kw("peak_kw", Text("Peak power", "Potencia en punta")),
        _kw("off_peak_kw", Text("Off-peak power", "Potencia fuera de punta")),
        *t.COINCIDENCE.columns[2:],
        t.LEVELS["off_peak_share"],
        _LOAD,
    ),
    key=("level", "category", "year"),
)
VADU = TableSpec(
    "distribution_vadu",
    Text("VADU by level", "VADU por nivel"),
    Text(
        "A level's cost over its load, both in present value (year 1 for supply).",
        "El costo de un nivel entre su carga, ambos a valor presente (el año 1 en abastecimiento).",
    ),
    (COMPONENT, LEVEL, _COST, _LOAD, c.money("vadu", same("VADU"), c.PER_KW_YEAR, places=4)),
    key=("component", "level"),
)
LEVEL_COSTS = TableSpec(
    "distribution_level_costs",
    Text("Costs by level and category", "Costos por nivel y categoría"),
    Text("VADU × the present value of the category's load.", "VADU × el valor presente de la carga de la categoría."),
    (COMPONENT, LEVEL, CATEGORY, _LOAD, _COST),
    key=("component", "level", "category"),
)
SHARES = TableSpec(
    "distribution_shares",
    Text("Shares by category", "Asignación por categoría"),
    Text(
        "Share (%Asig) = weight / the component's weights. A weight is a cost by level, customer-months, kWh, income "
        "or a manual share.",
        "Participación (%Asig) = peso / pesos del componente. El peso es costo por nivel, clientes-mes, kWh, ingreso "
        "o participación manual.",
    ),
    (
        COMPONENT,
        CATEGORY,
        t.ALLOCATION,
        Column("weight", Kind.NUMBER, Text("Weight", "Peso"), places=4),
        t.SHARE,
        _COST,
    ),
    key=("component", "category"),
)
MULTIPLIERS = TableSpec(
    "distribution_multipliers",
    Text("Multipliers", "Multiplicadores"),
    Text(
        "MM = (cost − income at the applied tariff) / income at the reference (ITR) in the years of the new charges.",
        "MM = (costo − ingreso a tarifa aplicada) / ingreso a tarifa de referencia (ITR) en los años de los nuevos "
        "cargos.",
    ),
    (
        *(COMPONENT, CATEGORY, _COST),
        c.money("applied_income", Text("Income at the applied tariff", "Ingreso a tarifa aplicada")),
        *(_REFERENCE_INCOME, _MULTIPLIER),
    ),
    key=("component", "category"),
)
INCOMES = TableSpec(
    "distribution_incomes",
    Text("Incomes", "Ingresos"),
    Text(
        "Factor × quantity × charge × (1 − discount), at the reference tariff and at the tariff in force.",
        "Factor × cantidad × cargo × (1 − descuento), a la tarifa de referencia y a la tarifa que rige.",
    ),
    (
        *(COMPONENT, CATEGORY, DRIVER, c.YEAR, t.QUANTITY, _FACTOR, _REFERENCE),
        c.share("reference_discount", Text("Reference discount", "Descuento de referencia")),
        _REFERENCE_INCOME,
        Column(
            "tariff",
            Kind.CHOICE,
            Text("Tariff", "Tarifa"),
            choices=(Choice(NEW, Text("New", "Nueva")), Choice(APPLIED, Text("Applied", "Aplicada"))),
        ),
        *(CHARGE, t.DISCOUNT, c.money("income", Text("Income", "Ingreso")), _SUBSIDY),
    ),
    key=("component", "category", "driver", "year"),
)
CURVE_SHARES = TableSpec(
    "distribution_curve_shares",
    Text("Consumption parameters", "Parámetros de consumo"),
    Text(
        "From the load curves: Kep, Kefp and FC. The scale brings a sample to year 1's energy.",
        "De las curvas de carga: Kep, Kefp y FC. La escala lleva la muestra a la energía del año 1.",
    ),
    (
        CATEGORY,
        factor("scale", Text("Scale", "Escala")),
        c.share("peak_share", Text("Peak energy", "Energía en punta")),
        c.share("off_peak_share", Text("Off-peak energy", "Energía fuera de punta")),
        t.LOAD_FACTOR,
    ),
    key=("category",),
)
LEVEL_CURVES = TableSpec(
    "distribution_level_curves",
    Text("Load curves by level", "Curvas de carga por nivel"),
    Text("The sum of the categories' curves × scale × FPP.", "La suma de las curvas de las categorías × escala × FPP."),
    (LEVEL, t.HOUR, _PERIOD, t.KW),
    key=("level", "hour"),
)
CURVE_FACTORS = TableSpec(
    "distribution_curve_factors",
    Text("Coincidence from the curves", "Coincidencia según las curvas"),
    Text(
        "FCT = FCI × FCE, from the sample's kW in the hour of the level's maximum.",
        "FCT = FCI × FCE, con los kW de la muestra en la hora de la máxima del nivel.",
    ),
    (
        *(LEVEL, CATEGORY, _PERIOD, t.HOUR),
        _kw("customers_kw", Text("Sum of customers' maxima", "Suma de máximas de los clientes")),
        _kw("category_kw", Text("Category's maximum", "Máxima de la categoría")),
        _kw("coincident_kw", Text("Coincident power", "Potencia coincidente")),
        *(factor("internal", same("FCI")), factor("external", same("FCE")), factor("total", same("FCT"))),
    ),
    key=("level", "category", "period"),
)

RESULTS = (
    *(CHARGES, SCHEDULE, SUMMARY, CLOSURE, YEARLY_CHARGES, PRESENT_COSTS, PRESENT_UNITS),
    *(CURVE_SHARES, LEVEL_CURVES, CURVE_FACTORS, LOADS, VADU, LEVEL_COSTS, SHARES, MULTIPLIERS, INCOMES),
)
