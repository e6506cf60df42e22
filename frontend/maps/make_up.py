"""What makes up each zone's charge in a year. The parts add up to the unrounded charge."""

import numpy as np

from tariffs.money import KW_PER_MW
from tariffs.tables import columns as c
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text

_TOTAL = Text("Total", "Total")


def _spec(name: str, note: Text, unit: Text, *parts: tuple[str, Text]) -> TableSpec:
    figures = (c.money(column, label, unit, places=4) for column, label in (*parts, ("total", _TOTAL)))
    label = Text("What makes up each charge", "Composición de cada cargo")
    return TableSpec(name, label, note, (c.ZONE, *figures), key=("zone",))


MAKE_UP_2011 = _spec(
    "make_up_2011",
    Text(
        "The zone's costs over its billable kW, the stamp, and what Paso 9 adds or takes so that no charge is "
        "negative. A zone without payers shows the cost of one more MW as its reinforcements.",
        "Los costos de la zona entre sus kW facturables, la estampilla y lo que el Paso 9 suma o resta para que no "
        "haya cargos negativos. Una zona sin usuarios muestra como refuerzos el costo de un MW más.",
    ),
    c.PER_KW_YEAR,
    ("initial", Text("Initial equipment", "Equipamiento inicial")),
    ("reinforcement", Text("Reinforcements", "Refuerzos")),
    ("stamp", Text("Stamp", "Estampilla")),
    ("floor", Text("Paso 9 adjustment", "Ajuste del Paso 9")),
)
MAKE_UP_2021 = _spec(
    "make_up_2021",
    Text(
        "The stamp and CUSPTA are charged by kW. To set them beside the energy charge, what the zone pays for them "
        "is divided here by its energy. A zone without energy is left out.",
        "La estampilla y el CUSPTA se cobran por kW. Para ponerlos junto al cargo por energía, aquí se divide lo que "
        "la zona paga por ellos entre su energía. Se omiten las zonas sin energía.",
    ),
    c.PER_MWH,
    ("traced", Text("Traced (energy charge)", "Seguimiento (cargo por energía)")),
    ("stamp", Text("Stamp", "Estampilla")),
    ("additional", Text("Additional investments", "Inversiones adicionales")),
)


def make_up_2011(charges: Table, stamp: float) -> Table:
    """From one year and side of `zone_charges`."""
    kw, before = charges.numbers("mw") * KW_PER_MW, charges.numbers("charge_before_floor")
    initial = np.divide(charges.numbers("initial_cost"), kw, out=np.zeros(len(kw)), where=kw > 0)
    total = charges.numbers("charge")
    parts = {"initial": initial, "reinforcement": before - stamp - initial, "floor": total - before, "total": total}
    return Table.of_columns(MAKE_UP_2011, {"zone": charges.texts("zone"), "stamp": np.full(len(kw), stamp), **parts})


def make_up_2021(charges: Table, payments: Table) -> Table:
    """From one year and side of `energy_charges` and of `point_payments`."""
    rows, zones = [], np.array(payments.texts("zone"), dtype=object)
    by_kw = [payments.numbers(name) for name in ("stamp_payment", "additional_payment")]
    for row in charges:
        if mwh := row.number("mwh"):
            parts = [row.number("charge"), *(float(paid[zones == row["zone"]].sum()) / mwh for paid in by_kw)]
            rows.append((row["zone"], *parts, sum(parts)))
    return Table.of_rows(MAKE_UP_2021, rows)
