"""The 2021 use charges in the Pliego Tarifario."""

from tariffs.engine.schedule import UNROUNDED, Concept, Listing, Schedule, column_dues
from tariffs.methods.cuspt_2021.tables import CAPACITY_CHARGES, ENERGY_CHARGES, POINT_PAYMENTS
from tariffs.text import Text


def _concept(code: str, column: str, label: Text, note: Text) -> Concept:
    """Unrounded, because Paso 10 works the energy and stamp rates out again for each month that is billed."""
    return Concept(code, label, UNROUNDED, note, (POINT_PAYMENTS,), column_dues(POINT_PAYMENTS, column))


SCHEDULE = Schedule(
    (
        Listing(Text("Energy charge", "Cargo por energía"), ENERGY_CHARGES, ("charge",)),
        Listing(CAPACITY_CHARGES.label, CAPACITY_CHARGES, ("stamp_charge", "additional_charge")),
    ),
    (
        _concept(
            "cuspt_energy",
            "energy_payment",
            Text("Energy (CUSPT 2021)", "Energía (CUSPT 2021)"),
            Text(
                "The scenarios' MWh × the zone's energy charge.",
                "Los MWh de los escenarios × el cargo por energía de la zona.",
            ),
        ),
        _concept(
            "cuspt_stamp",
            "stamp_payment",
            Text("Stamp (CUSPT 2021)", "Estampilla (CUSPT 2021)"),
            Text("Billable kW × the side's stamp.", "kW facturables × la estampilla de su lado."),
        ),
        _concept(
            "cuspt_additional",
            "additional_payment",
            CAPACITY_CHARGES["additional_charge"].label,
            Text("Billable kW × the side's CUSPTA.", "kW facturables × el CUSPTA de su lado."),
        ),
    ),
    Text(
        "The 2021 text is a proposal put to public hearing. It prints Paso 8 (the stamp), Paso 10 and Ítem B (CUSPTA), "
        "and omits Pasos 1 to 7 and 9. The flow tracing and the energy charges are a reconstruction of those steps, "
        "and the stamp depends on them.",
        "El texto de 2021 es una propuesta sometida a audiencia pública. Trae el Paso 8 (estampilla), el Paso 10 y el "
        "Ítem B (CUSPTA), y omite los Pasos 1 a 7 y 9. El seguimiento eléctrico y los cargos por energía son una "
        "reconstrucción de esos pasos, y la estampilla depende de ellos.",
    ),
)
