"""What a year's reconciliation returns. All of it is to the cent."""

from dataclasses import replace

from billing.tables import CONCEPT
from tariffs.tables import columns as c
from tariffs.tables.spec import Choice, Column, Kind, TableSpec
from tariffs.text import Text

USE, ADDITIONAL, SOI, COMPENSATION, CONNECTION = "use", "additional", "soi", "compensation", "connection"
ACCOUNT = Column(
    "account",
    Kind.CHOICE,
    Text("Account", "Cuenta"),
    choices=(
        Choice(USE, Text("Use charges (IMP)", "Cargos por uso (IMP)")),
        Choice(ADDITIONAL, Text("Additional investments (CUSPTA)", "Inversiones adicionales (CUSPTA)")),
        Choice(SOI, Text("Integrated operation service (IPSOI)", "Servicio de operación integrada (IPSOI)")),
        Choice(COMPENSATION, Text("Contributions to the compensation", "Contribuciones a la compensación")),
        Choice(CONNECTION, Text("Connection charges", "Cargos por conexión")),
    ),
)

ROUNDING, UNSCHEDULED, TRUE_UPS, QUANTITIES = "rounding", "unscheduled", "true_ups", "quantities"
SPORADIC, INDEXING, ADJUSTMENT, LEVELLING = "sporadic", "indexing", "soi_adjustment", "levelling"
OTHER_CHARGES, NOT_BILLED = "other_charges", "not_billed"
CAUSE = Column(
    "cause",
    Kind.CHOICE,
    Text("Cause", "Causa"),
    choices=(
        Choice(ROUNDING, Text("Rounding of rates and cents", "Redondeo de tarifas y centavos")),
        Choice(UNSCHEDULED, Text("Unscheduled users", "Usuarios no programados")),
        Choice(TRUE_UPS, Text("True-ups", "Ajustes por potencia real")),
        Choice(QUANTITIES, Text("Quantities other than forecast", "Cantidades distintas de las previstas")),
        Choice(SPORADIC, Text("Imports and exports", "Importaciones y exportaciones")),
        Choice(INDEXING, Text("Indexing by the IPC", "Indexación por el IPC")),
        Choice(ADJUSTMENT, Text("IPSOI adjustment", "Ajuste IPSOI")),
        Choice(LEVELLING, Text("One charge for the whole period", "Cargo único para todo el período")),
        Choice(
            OTHER_CHARGES,
            Text("Approved charges, or those of another run", "Cargos aprobados, o los de otra corrida"),
        ),
        Choice(NOT_BILLED, Text("Months not billed yet", "Meses aún sin facturar")),
    ),
)

_AGAINST_TARGET = (
    c.money("target", Text("Allowed", "Permitido")),
    c.money("billed", Text("Billed", "Facturado")),
    c.money("difference", Text("Billed less allowed", "Facturado menos permitido")),
)

ACCOUNTS = TableSpec(
    "reconciliation",
    Text("Reconciliation", "Conciliación"),
    Text("What a tariff year billed against what it was allowed.", "Lo facturado en un año tarifario y lo permitido."),
    (c.YEAR, ACCOUNT, *_AGAINST_TARGET, Column("months", Kind.INTEGER, Text("Months billed", "Meses facturados"))),
    key=("year", "account"),
)
CAUSES = TableSpec(
    "reconciliation_causes",
    Text("The difference, explained", "Explicación de la diferencia"),
    Text("An account's causes add up to its difference.", "Las causas de cada cuenta suman su diferencia."),
    (c.YEAR, ACCOUNT, CAUSE, c.AMOUNT),
    key=("year", "account", "cause"),
)
MONTHS = TableSpec(
    "reconciliation_months",
    Text("Month by month", "Mes a mes"),
    Text(
        "Each month's part of what is allowed. True-ups come in a thirteenth month, the first of the next year.",
        "La parte de lo permitido que toca a cada mes. Los ajustes van en un decimotercer mes, el primero del año "
        "siguiente.",
    ),
    (
        c.YEAR,
        ACCOUNT,
        c.MONTH,
        *_AGAINST_TARGET,
        Column("is_billed", Kind.CHOICE, Text("Month billed", "Mes facturado"), choices=c.YES_NO),
    ),
    key=("year", "account", "month"),
)
BY_CONCEPT = TableSpec(
    "billed_by_concept",
    Text("Billed by month and concept", "Facturado por mes y concepto"),
    Text(
        "Every line of the year. The credit, and income that is split 95 / 5, belong to no account.",
        "Todas las líneas del año. El crédito y los ingresos que se reparten 95 / 5 no pertenecen a ninguna cuenta.",
    ),
    (c.YEAR, c.MONTH, CONCEPT, ACCOUNT.optional(), c.AMOUNT),
    key=("year", "month", "concept"),
)
COMPENSATION_BALANCE = TableSpec(
    "compensation_balance",
    Text("Contributions and credit", "Contribuciones y crédito"),
    Text(
        "What contributors gave, what the compensated agent was credited, and what it is due for the year.",
        "Lo aportado por los contribuyentes, lo acreditado al agente compensado y lo que le corresponde en el año.",
    ),
    (
        c.YEAR,
        c.AGENT,
        c.money("due", Text("Amount due", "Monto a compensar")),
        c.money("contributions", Text("Contributions", "Contribuciones")),
        c.money("credit", Text("Credited", "Acreditado")),
        c.money("net", Text("Contributions less credit", "Contribuciones menos crédito")),
        c.money("outstanding", Text("Still to credit", "Por acreditar")),
    ),
    key=("year",),
)
SPLITS = TableSpec(
    "sporadic_splits",
    Text("Sporadic income, 95 / 5", "Ingresos esporádicos, 95 / 5"),
    Text(
        "95 % is set aside for demand. The rest is the transmitter's or, for the SOI, the CND's.",
        "El 95 % se reserva para la demanda. El resto es del transmisor o, en el SOI, del CND.",
    ),
    (
        c.YEAR,
        CONCEPT,
        c.money("income", Text("Income", "Ingreso")),
        c.money("to_demand", Text("For demand (95 %)", "Para la demanda (95 %)")),
        c.money("kept", Text("For the transmitter or the CND (5 %)", "Para el transmisor o el CND (5 %)")),
    ),
    key=("year", "concept"),
)
DISTRIBUTOR_PARTS = TableSpec(
    "distributor_parts",
    Text("Each distributor's part", "Parte de cada distribuidora"),
    Text("The 95 %, by each distributor's billable MW.", "El 95 %, según los MW facturables de cada distribuidora."),
    (c.YEAR, CONCEPT, c.AGENT, replace(c.MW, label=Text("Billable capacity", "Potencia facturable")), c.AMOUNT),
    key=("year", "concept", "agent"),
)

TABLES = (ACCOUNTS, CAUSES, MONTHS, BY_CONCEPT, COMPENSATION_BALANCE, SPLITS, DISTRIBUTOR_PARTS)
