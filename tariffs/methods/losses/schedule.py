"""Art. 171 has the Pliego Tarifario list the loss factors. They enter no charge."""

from tariffs.engine.schedule import Listing, Schedule
from tariffs.methods.losses.tables import LOSS_FACTORS

SCHEDULE = Schedule((Listing(LOSS_FACTORS.label, LOSS_FACTORS, ("factor",)),))
