"""The 2011 use charges in the Pliego Tarifario."""

from tariffs.engine.schedule import PUBLISHED, Concept, Listing, Schedule, column_dues
from tariffs.methods.cuspt_2011.tables import BILLABLE_CAPACITY, ZONE_CHARGES
from tariffs.text import Text

SCHEDULE = Schedule(
    (Listing(Text("Use charge", "Cargo por uso"), ZONE_CHARGES, ("charge",)),),
    (
        Concept(
            "cuspt",
            Text("Use (CUSPT 2011)", "Uso (CUSPT 2011)"),
            PUBLISHED,
            Text(
                "Billable kW × the zone's charge in this run, at 2 places. Approved charges in the study do not "
                "replace it here.",
                "kW facturables × el cargo de la zona en esta corrida, a 2 decimales. Los cargos aprobados del estudio "
                "no lo sustituyen aquí.",
            ),
            (BILLABLE_CAPACITY,),
            column_dues(BILLABLE_CAPACITY, "amount"),
        ),
    ),
)
