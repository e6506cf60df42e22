"""The SOI charges in the Pliego Tarifario."""

from tariffs.engine.schedule import UNROUNDED, Concept, Listing, Schedule, column_dues
from tariffs.methods.soi.tables import SOI_CHARGES, SOI_PAYMENTS, TOTAL
from tariffs.text import Text, same

SCHEDULE = Schedule(
    (Listing(Text("SOI charge", "Cargo por SOI"), SOI_CHARGES, ("charge",), total_key=TOTAL),),
    (
        Concept(
            "soi",
            same("SOI"),
            UNROUNDED,
            Text(
                "Billable kW × the side's total charge × 12, before indexing.",
                "kW facturables × el cargo total de su lado × 12, sin indexar.",
            ),
            (SOI_PAYMENTS,),
            column_dues(SOI_PAYMENTS, "payment"),
        ),
    ),
)
