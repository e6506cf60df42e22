"""Art. 171 has the Pliego Tarifario list the loss factors. They enter no charge."""

from tariffs.engine.schedule import Listing, Schedule
from tariffs.methods.losses.tables import LOSS_FACTORS
from tariffs.text import Text

_TITLE = Text("Loss factors, indicative", "Factores de pérdidas, indicativos")

SCHEDULE = Schedule((Listing(_TITLE, LOSS_FACTORS, ("factor",)),))
