"""Refusals that backing up and restoring share."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import DatabaseError

from tariffs.problems import InputError, Place
from tariffs.text import Text
from tariffs.version import ENGINE_VERSION


def too_new(place: Place, evidence: str) -> InputError:
    message = Text(
        f"It comes from a later Pliego ({evidence}), and this is {ENGINE_VERSION}. Install that one or a later one.",
        f"Es de un Pliego posterior ({evidence}) y este es el {ENGINE_VERSION}. Instale esa versión o una posterior.",
    )
    return InputError(place.error("later_release", message))


@contextmanager
def database_errors(outcome: Text) -> Iterator[None]:
    """Only the first line is shown: the rest may quote a row, and so a key."""
    try:
        yield
    except DatabaseError as error:
        cause = str(error).partition("\n")[0]
        message = outcome + Text(f" The database said: {cause}", f" La base de datos respondió: {cause}")
        raise InputError(Place().error("database_failed", message)) from None
