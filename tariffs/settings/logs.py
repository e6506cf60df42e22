"""Where the log goes, and in what form."""

import os
import sys

_FORMATTERS = {"plain": {"()": "tariffs.logs.PlainFormatter"}, "json": {"()": "tariffs.logs.JsonFormatter"}}


def _choice(variable: str, choices: tuple[str, ...], default: str) -> str:
    value = os.environ.get(variable) or default
    if value.lower() not in choices:
        sys.exit(f"{variable}={value}: choose one of {', '.join(choices)}.")
    return value.lower()


_FORMAT = _choice("PLIEGO_LOG_FORMAT", tuple(_FORMATTERS), "plain" if sys.stderr and sys.stderr.isatty() else "json")
_LEVEL = _choice("PLIEGO_LOG_LEVEL", ("debug", "info", "warning", "error"), "info").upper()

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": _FORMATTERS,
    "filters": {"crashes": {"()": "django.utils.log.CallbackFilter", "callback": lambda record: record.exc_info}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": _FORMAT, "level": _LEVEL}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        **{app: {"level": _LEVEL} for app in ("tariffs", "billing", "frontend")},
        # Each request already has its line. Django adds only the traceback of one that crashed.
        "django.request": {"level": "ERROR", "filters": ["crashes"]},
        # It quotes what was typed as a name, which is now and then a password. The audit log has the failed logins.
        "axes": {"level": "ERROR"},
        # Celery gives these a handler in its own form unless they have one.
        **{name: {"handlers": ["console"], "propagate": False} for name in ("celery.task", "multiprocessing")},
    },
}
