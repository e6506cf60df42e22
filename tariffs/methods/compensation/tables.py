"""What the compensation reads and returns."""

from dataclasses import replace

from tariffs.tables import columns as c
from tariffs.tables.spec import Choice, Column, Kind, TableSpec
from tariffs.text import Text

MAKE_WHOLE = "make_whole"
PREVIOUS_POSITIVE = "previous_positive"

COMPENSATED_AGENT = Column(
    "compensated_agent",
    Kind.TEXT,
    Text("Compensated agent", "Agente compensado"),
    note=Text("EDECHI in Resolución AN 4524-Elec, CUARTO.", "EDECHI en la Resolución AN 4524-Elec, CUARTO."),
    refers="agents",
)
COMPENSATION_BASIS = Column(
    "compensation_basis",
    Kind.CHOICE,
    Text("Compensation basis", "Base de la compensación"),
    choices=(
        Choice("previous_credit", Text("Previous credit", "Crédito anterior")),
        Choice(MAKE_WHOLE, Text("New bill less the previous one", "Factura nueva menos la anterior"), ("íntegra",)),
    ),
).optional("previous_credit")
COMPENSATION_SHARE = Column(
    "compensation_share",
    Kind.FRACTION,
    Text("Share compensated", "Proporción compensada"),
    note=Text(
        "Scales the amount. Consideration 16.2 mentions 50 %.", "Escala el monto. El considerando 16.2 cita 50 %."
    ),
    minimum=0,
).optional(1.0)
CONTRIBUTORS = Column(
    "contributors",
    Kind.CHOICE,
    Text("Contributors", "Contribuyentes"),
    choices=(
        Choice("new_positive", Text("New charge positive", "Cargo nuevo positivo")),
        Choice(PREVIOUS_POSITIVE, Text("Previous charge positive", "Cargo anterior positivo")),
    ),
).optional("new_positive")

PREVIOUS_CHARGES = TableSpec(
    "previous_charges",
    Text("Previous charges", "Cargos anteriores"),
    Text(
        "The tariff that the new one replaces. The compensation is worked out for each year listed here.",
        "La tarifa que la nueva sustituye. La compensación se calcula para cada año que figure aquí.",
    ),
    (c.YEAR, c.ZONE, c.SIDE, c.CHARGE),
    key=("year", "side", "zone"),
    aliases=("cargos previos",),
)
APPROVED_CHARGES = replace(
    PREVIOUS_CHARGES,
    name="approved_charges",
    label=Text("Approved charges", "Cargos aprobados"),
    note=Text(
        "Published charges. They replace the calculated ones in the compensation and in billing.",
        "Cargos publicados. Sustituyen a los calculados en la compensación y en la facturación.",
    ),
    aliases=(),
)

_SAVING = c.money("saving", Text("Saving", "Ahorro"))

COMPENSATION = TableSpec(
    "compensation",
    Text("Compensation", "Compensación"),
    Text(
        "The amount owed to the compensated agent, and the share of their saving that contributors give.",
        "El monto que recibe el agente compensado y el porcentaje de su ahorro que aportan los contribuyentes.",
    ),
    (
        c.YEAR,
        c.money("previous_bill", Text("Previous bill", "Factura anterior")),
        c.money("new_bill", Text("New bill", "Factura nueva")),
        c.money("amount", Text("Amount to compensate", "Monto a compensar")),
        c.money("total_saving", Text("Total saving", "Ahorro total")),
        Column("share", Kind.FRACTION, Text("Share", "Porcentaje"), places=4),
        replace(c.AGENT, label=COMPENSATED_AGENT.label),
    ),
    key=("year",),
)
CONTRIBUTIONS = TableSpec(
    "contributions",
    Text("Contributions", "Contribuciones"),
    Text("What each point saves, and what it gives.", "Lo que ahorra y lo que aporta cada punto."),
    (
        c.YEAR,
        c.POINT,
        c.AGENT,
        _SAVING,
        c.money("contribution", Text("Contribution", "Contribución")),
        c.ZONE,
        c.SIDE,
        replace(c.MW, label=Text("Billable capacity", "Potencia facturable")),
        c.money("previous_charge", Text("Previous charge", "Cargo anterior"), c.PER_KW_YEAR),
        c.money("new_charge", Text("New charge", "Cargo nuevo"), c.PER_KW_YEAR),
    ),
    key=("year", "point"),
)
