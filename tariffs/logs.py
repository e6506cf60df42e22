"""The log's two forms. Each line carries the identifiers of the work in hand, and no secret."""

import inspect
import json
import logging
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType
from typing import Any

from celery import current_app, signals
from django.conf import settings

logger = logging.getLogger(__name__)

_IDS: ContextVar[Mapping[str, object]] = ContextVar("log_ids", default=MappingProxyType({}))

_HIDDEN = "[hidden]"
_LOOKS_SECRET = re.compile(
    r"(://[^/\s:@]*:)[^\s/]+(?=@)"  # a URL's password
    r"|(\bBearer +)\S+"
    r"|((?:password|secret|token)=)[^\s&]+"
    r"|\bpliego_[0-9a-f]{32,}",  # an API token
    re.IGNORECASE,
)
# A shorter one is likely to be a word of the log, and the gaps would give it away.
_LEAST_SECRET_LENGTH = 8
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


@contextmanager
def context(**ids: object) -> Iterator[None]:
    """Puts these on each line that this thread logs, as in `context(run_id=7, part_id=None)`. None is left out."""
    outer = _IDS.set({**_IDS.get(), **{name: value for name, value in ids.items() if value is not None}})
    try:
        yield
    finally:
        _IDS.reset(outer)


@signals.after_task_publish.connect
def _log_sending(sender: str, headers: Mapping[str, str], body: Sequence[Any], **signal: Any) -> None:
    """Within a request, this line joins its identifier to the run's."""
    _log_task("sent", current_app.tasks[sender], headers["id"], body[0])


@signals.task_prerun.connect
def _log_starting(task: Any, task_id: str, args: Sequence[object], **signal: Any) -> None:
    _log_task("started", task, task_id, args)


def _log_task(event: str, task: Any, task_id: str, arguments: Sequence[object]) -> None:
    """Celery's own lines name the task but not its run. A task's positional arguments are all identifiers."""
    with context(**dict(zip(inspect.signature(task.run).parameters, arguments, strict=False))):
        logger.info("Task %s[%s] %s", task.name, task_id, event)


def without_secrets(text: str) -> str:
    """Pliego logs none itself, but a library's error may quote one."""
    own = (settings.SECRET_KEY, settings.DATABASES["default"].get("PASSWORD"), os.environ.get("PLIEGO_METRICS_TOKEN"))
    for secret in map(str, filter(None, own)):
        if len(secret) >= _LEAST_SECRET_LENGTH:
            text = text.replace(secret, _HIDDEN)
    return _LOOKS_SECRET.sub(lambda found: "".join(filter(None, found.groups())) + _HIDDEN, text)


class _Formatter(logging.Formatter):
    def fields(self, record: logging.LogRecord) -> dict[str, object]:
        found = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            **_IDS.get(),
        }
        if record.exc_info:
            found["exception"] = self.formatException(record.exc_info)
        return {
            name: value if isinstance(value, int | float) else without_secrets(str(value))
            for name, value in found.items()
        }


class JsonFormatter(_Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return json.dumps(self.fields(record) | {"process": record.process})


class PlainFormatter(_Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = self.fields(record)
        exception = str(fields.pop("exception", ""))
        head = "{} {} {}: {}".format(*(fields.pop(name) for name in ("time", "level", "logger", "message")))
        line = " ".join([head, *(f"{name}={value}" for name, value in fields.items())])
        # Control characters are escaped and tracebacks indented, so that a user's text cannot pass for an entry.
        return "\n  ".join(_CONTROL.sub(_escaped, part) for part in (line, *exception.splitlines()))


def _escaped(character: re.Match[str]) -> str:
    return character[0].encode("unicode_escape").decode()
