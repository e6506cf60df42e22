"""Reads the numbers and rates of docs/security.md from the environment. A wrong one stops the start, by name."""

import os

from django.core.exceptions import ImproperlyConfigured

_PERIOD_S = {"s": 1, "m": 60, "h": 3600, "d": 86400}


def whole_number(variable: str, default: int, least: int = 1) -> int:
    text = os.environ.get(variable, "").strip() or str(default)
    if not text.isdecimal() or int(text) < least:
        raise ImproperlyConfigured(f"{variable} is {text!r}. It must be a whole number, at least {least}.")
    return int(text)


def rate(variable: str, default: str) -> tuple[int, int]:
    """So many requests in so many seconds."""
    text = os.environ.get(variable, "").strip() or default
    count, _slash, period = text.partition("/")
    if not count.isdecimal() or not int(count) or period[:1] not in _PERIOD_S:
        raise ImproperlyConfigured(f"{variable} is {text!r}. Write it as 60/min, with sec, min, hour or day.")
    return int(count), _PERIOD_S[period[0]]
