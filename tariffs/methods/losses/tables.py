"""What the losses read and return."""

from dataclasses import replace

from tariffs.tables import columns as c
from tariffs.tables.spec import Column, Kind, TableSpec
from tariffs.text import Text

EFFICIENT_LOSS_RATE = replace(
    c.share("efficient_loss_rate", Text("Efficient loss rate", "Nivel eficiente de pérdidas")),
    note=Text(
        "The approved losses, as a share of the energy injected. The table losses needs it.",
        "Las pérdidas aprobadas, como proporción de la energía inyectada. La tabla losses lo necesita.",
    ),
).optional()


def _energy(name: str, label: Text) -> Column:
    return Column(name, Kind.NUMBER, label, c.MEGAWATT_HOURS, minimum=0)


LOSSES = TableSpec(
    "losses",
    Text("Losses", "Pérdidas"),
    Text("Each month's transmission losses and their price.", "Las pérdidas de transmisión de cada mes y su precio."),
    (
        c.MONTH,
        _energy("injected_mwh", Text("Energy injected", "Energía inyectada")),
        _energy("lost_mwh", Text("Energy lost", "Energía perdida")),
        replace(c.money("price", Text("Price", "Precio"), c.PER_MWH), minimum=0),
    ),
    key=("month",),
    aliases=("pérdidas de transmisión",),
)

EXCESS_LOSSES = TableSpec(
    "excess_losses",
    Text("Excess losses", "Pérdidas en exceso"),
    Text(
        "Each month's losses above the efficient level. The transmitter bears their cost.",
        "Las pérdidas de cada mes sobre el nivel eficiente. Su costo se asigna a la empresa de transmisión.",
    ),
    (
        c.MONTH,
        _energy("excess_mwh", Text("Excess", "Exceso")),
        replace(c.AMOUNT, label=Text("Cost of the excess", "Costo del exceso")),
        LOSSES["injected_mwh"],
        LOSSES["lost_mwh"],
        _energy("efficient_mwh", Text("Efficient losses", "Pérdidas eficientes")),
        LOSSES["price"],
    ),
    key=("month",),
)
LOSS_FACTORS = TableSpec(
    "loss_factors",
    Text("Loss factors", "Factores de pérdidas"),
    Text(
        "Indicative: what losses grow by for 1 MW more put in at the zone and taken out at the reference bus.",
        "Indicativos: cuánto crecen las pérdidas por 1 MW más inyectado en la zona y retirado en la barra de "
        "referencia.",
    ),
    (c.YEAR, c.ZONE, Column("factor", Kind.FRACTION, Text("Marginal factor", "Factor marginal"))),
    key=("year", "zone"),
)
