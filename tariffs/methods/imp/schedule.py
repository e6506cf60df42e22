"""The allowed revenue in the Pliego Tarifario. Nobody pays it but through the use charges."""

from tariffs.engine.schedule import Listing, Schedule
from tariffs.methods.imp.tables import ALLOWED_REVENUE

SCHEDULE = Schedule((Listing(ALLOWED_REVENUE.label, ALLOWED_REVENUE, ("amount",), summed=True),))
