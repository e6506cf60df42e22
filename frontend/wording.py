"""The language of the request being served."""

from django.utils import translation

from tariffs.text import DEFAULT_LANGUAGE, Text


def current_language() -> str:
    return translation.get_language() or DEFAULT_LANGUAGE


def say(words: Text) -> str:
    return words.of(current_language())
