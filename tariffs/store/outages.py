"""Tells a full disk and a lost database from a fault in Pliego."""

import errno
import sqlite3

from django.db import InterfaceError, OperationalError

from tariffs.problems import Place
from tariffs.text import Text

DISK_FULL = Place().error(
    "disk_full",
    Text(
        "The server's disk is full or cannot be written. Ask an administrator to free some space, then try again.",
        "El disco del servidor está lleno o no admite escritura. Pida a un administrador que libere espacio e "
        "inténtelo de nuevo.",
    ),
)
NO_DATABASE = Place().error(
    "no_database",
    Text(
        "The database is not answering. Try again in a moment.",
        "La base de datos no responde. Inténtelo de nuevo en un momento.",
    ),
)

_POSTGRESQL_DISK_FULL = "53100"
_POSTGRESQL_IDLED = "25P03"
# SQLite reports a quota as a failed write, and has a third code for the index of its write-ahead log.
_SQLITE_NO_ROOM = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)
_SYSTEM_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def is_disk_full(error: BaseException | None) -> bool:
    """Django wraps the driver's error, and a rollback that fails too may wrap that."""
    return error is not None and (
        getattr(error, "sqlstate", None) == _POSTGRESQL_DISK_FULL
        or getattr(error, "sqlite_errorcode", None) in _SQLITE_NO_ROOM
        or getattr(error, "errno", None) in _SYSTEM_NO_ROOM
        or is_disk_full(error.__cause__ or error.__context__)
    )


def is_database_lost(error: BaseException | None) -> bool:
    """PostgreSQL's driver calls the end of a session that idled in a transaction an internal error."""
    idled = error is not None and getattr(error.__cause__, "sqlstate", None) == _POSTGRESQL_IDLED
    return (idled or isinstance(error, InterfaceError | OperationalError)) and not is_disk_full(error)
