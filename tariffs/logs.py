"""The log's two forms. Each line carries the identifiers of the work in hand, and no secret."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import MappingProxyType

_IDS: ContextVar[Mapping[str, object]] = ContextVar("log_ids", default=MappingProxyType({}))


@contextmanager
def context(**ids: object) -> Iterator[None]:
    """Puts these on each line that this thread logs, as in `context(run_id=7, part_id=None)`. None is left out."""
    outer = _IDS.set({**_IDS.get(), **{name: value for name, value in ids.items() if value is not None}})
    try:
        yield
    finally:
        _IDS.reset(outer)
