"""The retail charges in the Pliego Tarifario. Customers pay them, so no agent has a payment."""

from tariffs.engine.schedule import Listing, Schedule
from tariffs.methods.distribution.result_tables import YEARLY_CHARGES
from tariffs.text import Text

_TITLE = Text(
    "Charges at the start of each year, by customer-month, kWh or kW-month",
    "Cargos al inicio de cada año, por cliente-mes, kWh o kW-mes",
)
SCHEDULE = Schedule((Listing(_TITLE, YEARLY_CHARGES, ("charge",)),))
