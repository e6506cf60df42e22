"""The server's access settings, with their types: mypy knows only the offline ones."""

from datetime import timedelta
from typing import Protocol, cast

from django.conf import settings


class _AccessSettings(Protocol):
    PROXIES: int
    LOGIN_RATE: tuple[int, int]
    TOKEN_RATE: tuple[int, int]
    SESSION_COOKIE_AGE: int
    SESSION_IDLE_SECONDS: int
    AXES_FAILURE_LIMIT: int
    AXES_COOLOFF_TIME: timedelta


access = cast("_AccessSettings", settings)
