"""The language of the request being served."""

from datetime import date

from django.utils import translation
from django.utils.formats import date_format

from tariffs.text import DEFAULT_LANGUAGE, Text


def current_language() -> str:
    return translation.get_language() or DEFAULT_LANGUAGE


def say(words: Text) -> str:
    return words.of(current_language())


def short_month(day: date) -> str:
    """Jul in English, and jul in Spanish."""
    return date_format(day, "M" if current_language() == "en" else "b")
