"""What the 2021 use charges read and return, beyond the shared tables."""

from dataclasses import replace

from tariffs.tables import columns as c
from tariffs.tables.spec import Choice, Column, Kind, TableSpec
from tariffs.text import Text

ADDITIONAL_REVENUE = TableSpec(
    "additional_revenue",
    Text("Additional revenue", "Ingreso por inversiones adicionales"),
    Text(
        "Ítem B: the revenue allowed for additional investments (IPSPAGyD if shared, IPSPAD if assigned to demand).",
        "Ítem B: el ingreso permitido por inversiones adicionales (IPSPAGyD si es compartido, IPSPAD si se asigna a "
        "la demanda).",
    ),
    (c.YEAR, c.ASSIGNED_TO.optional(c.SHARED), replace(c.AMOUNT, minimum=0)),
    key=("year", "assigned_to"),
    aliases=("ingreso adicional", "ingresos adicionales", "inversiones adicionales"),
)

_BILLABLE_MW = replace(c.MW, label=Text("Billable capacity", "Potencia facturable"))
_MWH = Column("mwh", Kind.NUMBER, Text("Energy", "Energía"), c.MEGAWATT_HOURS, places=0)
_TRACED_COST = c.money("traced_cost", Text("Traced cost", "Costo por seguimiento"))
_USED_COST = c.money("used_cost", Text("Used cost", "Costo usado"))


def _per_mwh(name: str, label: Text) -> Column:
    return c.money(name, label, c.PER_MWH, places=4)


def _per_kw(name: str, label: Text) -> Column:
    return c.money(name, label, c.PER_KW_YEAR, places=4)


ENERGY_CHARGES = TableSpec(
    "energy_charges",
    Text("Energy charges", "Cargos por energía"),
    Text(
        "What is traced to a zone's payers, over their energy. A reconstruction: the 2021 text omits Pasos 1 to 7.",
        "Lo asignado por seguimiento eléctrico a quienes pagan en la zona, entre su energía. Es una reconstrucción: el "
        "texto de 2021 omite los Pasos 1 a 7.",
    ),
    (
        c.YEAR,
        c.ZONE,
        c.SIDE,
        _MWH,
        _TRACED_COST,
        _per_mwh("charge", Text("Energy charge", "Cargo por energía")),
        c.money("shared_cost", Text("Cost of shared lines (CZONP)", "Costo de líneas compartidas (CZONP)")),
        c.money("demand_cost", Text("Cost of demand's lines (CZOND)", "Costo de líneas de la demanda (CZOND)")),
        _per_mwh("shared_charge", Text("Charge for shared lines", "Cargo por líneas compartidas")),
        _per_mwh("demand_charge", Text("Charge for demand's lines", "Cargo por líneas de la demanda")),
    ),
    key=("year", "zone", "side"),
)

CAPACITY_CHARGES = TableSpec(
    "capacity_charges",
    Text("Capacity charges", "Cargos por potencia"),
    Text(
        "Paso 8: the postage stamp, on what tracing leaves. Ítem B: the charge for additional investments.",
        "Paso 8: la estampilla postal, sobre lo que deja el seguimiento. Ítem B: el cargo por inversiones adicionales.",
    ),
    (
        c.YEAR,
        c.SIDE,
        _BILLABLE_MW,
        _per_kw("stamp_charge", Text("Postage stamp", "Estampilla postal")),
        _per_kw("additional_charge", Text("Additional investments (CUSPTA)", "Inversiones adicionales (CUSPTA)")),
        _per_kw("stamp_shared", Text("Stamp, shared (CXUSOPE)", "Estampilla, compartido (CXUSOPE)")),
        _per_kw("stamp_demand", Text("Stamp, demand's (CXUSODE)", "Estampilla, de la demanda (CXUSODE)")),
        _per_kw("additional_shared", Text("Additional, shared (CPE)", "Adicional, compartido (CPE)")),
        _per_kw("additional_demand", Text("Additional, demand's (CDE)", "Adicional, de la demanda (CDE)")),
    ),
    key=("year", "side"),
)

TRACING_TOTALS = TableSpec(
    "tracing_totals",
    Text("Tracing and stamp beside the IMP", "Seguimiento y estampilla frente al IMP"),
    Text(
        "What each side pays by energy and by stamp, beside its part of the IMP. Additional investments come on top.",
        "Lo que paga cada lado por energía y por estampilla, frente a su parte del IMP. Las inversiones adicionales se "
        "cobran aparte.",
    ),
    (
        c.YEAR,
        c.SIDE,
        _MWH,
        _BILLABLE_MW,
        c.share("share", Text("Share of the shared lines", "Participación en las líneas compartidas")),
        _TRACED_COST,
        c.money("stamp_cost", Text("Left to the stamp", "Costo por estampilla")),
        c.money("target", Text("Share of the IMP", "Parte del IMP")),
        c.money("revenue", Text("Collected", "Recaudación")),
        c.money("difference", Text("Difference", "Diferencia")),
        c.money("additional_revenue", Text("Additional investments", "Inversiones adicionales")),
    ),
    key=("year", "side"),
)

USED_COSTS = TableSpec(
    "used_costs",
    Text("Used cost of the lines", "Costo usado de las líneas"),
    Text(
        "Each line's cost × its flow over its rating, at most 1, weighted by hours. A reconstruction.",
        "El costo de cada línea × su flujo entre su capacidad, como máximo 1, ponderado por horas. Es una "
        "reconstrucción.",
    ),
    (
        c.YEAR,
        c.LINE,
        c.ASSIGNED_TO,
        c.money("cost", Text("Cost", "Costo")),
        Column("used_share", Kind.FRACTION, Text("Use", "Uso"), places=1),
        _USED_COST,
        c.money("unused_cost", Text("Unused cost", "Costo no usado")),
    ),
    key=("year", "line"),
)

POINT_PAYMENTS = TableSpec(
    "point_payments",
    Text("What each point pays", "Lo que paga cada punto"),
    Text(
        "Each payer's year at the unrounded charges. It pays its zone's energy charge, not its own traced cost.",
        "El año de cada punto que paga, a los cargos sin redondear. Paga el cargo por energía de su zona, no su propio "
        "costo por seguimiento.",
    ),
    (
        c.YEAR,
        c.POINT,
        c.AGENT,
        c.ZONE,
        c.SIDE,
        _MWH,
        _BILLABLE_MW,
        _TRACED_COST,
        c.money("energy_payment", Text("By energy", "Por energía")),
        c.money("stamp_payment", Text("By stamp", "Por estampilla")),
        c.money("additional_payment", Text("Additional investments", "Inversiones adicionales")),
        replace(c.AMOUNT, label=Text("Total", "Total")),
    ),
    key=("year", "point"),
)

PAYER, NON_PAYER, IMBALANCE, LOOP = "payer", "non_payer", "imbalance", "loop"

LINE_SHARES = TableSpec(
    "line_shares",
    Text("Shares of the lines", "Participaciones en las líneas"),
    Text(
        "Whose power each line carries, by proportional sharing. Each side's shares of a line sum to 1. The stamp "
        "collects what is not traced to a payer. A reconstruction.",
        "De quién es la potencia que lleva cada línea, por reparto proporcional. Las participaciones de cada lado en "
        "una línea suman 1. La estampilla cobra lo que no se asigna a quien paga. Es una reconstrucción.",
    ),
    (
        c.YEAR,
        c.LINE,
        c.SIDE,
        Column(
            "user",
            Kind.CHOICE,
            Text("User", "Usuario"),
            choices=(
                Choice(PAYER, Text("Pays", "Paga")),
                Choice(NON_PAYER, Text("Does not pay", "No paga")),
                Choice(IMBALANCE, Text("Imbalance at the reference bus", "Desbalance en la barra de referencia")),
                Choice(LOOP, Text("Circling flow", "Flujo circulante")),
            ),
        ),
        c.POINT.optional(),
        c.AGENT.optional(),
        c.ZONE.optional(),
        Column("mw", Kind.NUMBER, Text("Flow", "Flujo"), c.MEGAWATTS),
        c.share("share", Text("Share of the flow", "Participación en el flujo")),
        _USED_COST,
        _TRACED_COST,
    ),
    key=("year", "line", "side", "user", "point"),
)
"""Given on request by `shares`, and not kept with a run."""
