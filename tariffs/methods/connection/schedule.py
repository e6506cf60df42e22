"""The connection charges in the Pliego Tarifario."""

from tariffs.engine.schedule import UNROUNDED, Concept, Listing, Schedule, column_dues
from tariffs.methods.connection.tables import CONNECTION_CHARGES
from tariffs.text import Text

SCHEDULE = Schedule(
    (Listing(Text("Charge for each asset", "Cargo por cada activo"), CONNECTION_CHARGES, ("charge",), summed=True),),
    (
        Concept(
            "connection",
            Text("Connection", "Conexión"),
            UNROUNDED,
            Text(
                "The year's charge for each asset that it uses. It is paid to the asset's owner, whose income is not "
                "shown.",
                "El cargo del año por cada activo que usa. Se paga al propietario del activo, cuyo ingreso no se "
                "muestra.",
            ),
            (CONNECTION_CHARGES,),
            column_dues(CONNECTION_CHARGES, "charge"),
        ),
    ),
)
