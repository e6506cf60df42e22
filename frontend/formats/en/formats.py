"""The day comes first, as in Spanish."""

DATE_FORMAT = "j F Y"
DATETIME_FORMAT = "j F Y, H:i"
