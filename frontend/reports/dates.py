"""Dates with the month spelled out, since 07/08 means two things in Panama."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

from babel.dates import format_date, format_skeleton

from tariffs.settings.offline import TIME_ZONE
from tariffs.text import DEFAULT_LANGUAGE


def month_in_words(month: str, language: str = DEFAULT_LANGUAGE) -> str:
    """2011-07 is "julio de 2011"."""
    return format_skeleton("yMMMM", date.fromisoformat(f"{month}-01"), locale=language)


def local_day(moment: datetime) -> date:
    return moment.astimezone(ZoneInfo(TIME_ZONE)).date()


def day_in_words(moment: datetime, language: str = DEFAULT_LANGUAGE) -> str:
    """The day that it was in Panama."""
    return format_date(local_day(moment), "long", locale=language)
