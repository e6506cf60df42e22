"""Stops a calculation that takes too long or too much memory, on a server's thread as in a worker."""

import ctypes
import threading
import time
from collections.abc import Callable
from typing import TypeVar

import psutil
from django.db import connection

from tariffs import limits
from tariffs.problems import InputError, Place, Problem
from tariffs.text import Text

T = TypeVar("T")

_LOOK_EVERY_SECONDS = 0.1
_TOO_SLOW = Text("The run was stopped because it took too long.", "La corrida se detuvo porque tardó demasiado.")
_TOO_HUNGRY = Text(
    "The run was stopped because it used too much memory.", "La corrida se detuvo porque usó demasiada memoria."
)


class _Stopped(BaseException):
    """Not an Exception, so that no library on the way catches it."""


def within_limits(calculate: Callable[[], T]) -> T:
    """Raises `InputError` past a limit. `calculate` may be stopped at any line, so it must open no transaction."""
    watchdog = _Watchdog()
    try:
        try:
            watchdog.start()
            return calculate()
        finally:
            watchdog.dismiss()
    except _Stopped:
        # It may have been stopped in the middle of a query.
        if not connection.in_atomic_block:
            connection.close()
        raise InputError(*watchdog.breaches) from None


class _Watchdog(threading.Thread):
    """Watches the thread that makes it. Memory counts from then on, so what earlier work left behind fails no run."""

    def __init__(self) -> None:
        super().__init__(name="watchdog", daemon=True)
        self.breaches: list[Problem] = []
        self._watched, self._process = threading.get_ident(), psutil.Process()
        self._deadline = time.monotonic() + limits.RUN_SECONDS.value
        self._most_bytes = self._process.memory_info().rss + limits.RUN_MEMORY_BYTES.value
        self._dismissed, self._turn = threading.Event(), threading.Lock()

    def run(self) -> None:
        while not self._dismissed.wait(_LOOK_EVERY_SECONDS):
            if time.monotonic() > self._deadline:
                return self._interrupt(limits.RUN_SECONDS.refusal(Place(), "time_limit", _TOO_SLOW))
            if self._process.memory_info().rss > self._most_bytes:
                return self._interrupt(limits.RUN_MEMORY_BYTES.refusal(Place(), "memory_limit", _TOO_HUNGRY))
        return None

    def dismiss(self) -> None:
        with self._turn:
            self._dismissed.set()
        if self.breaches:
            raise _Stopped

    def _interrupt(self, breach: Problem) -> None:
        """A signal would reach only the main thread. This takes effect once any compiled routine has returned."""
        with self._turn:
            if not self._dismissed.is_set():
                self.breaches.append(breach)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(self._watched), ctypes.py_object(_Stopped))
