"""Brings the database up to date."""

from django.core.management import call_command
from django.db import OperationalError, connection

from tariffs.problems import InputError, Place
from tariffs.text import Text

_MIGRATION_LOCK = 0x706C6965676F


def migrate() -> None:
    """On PostgreSQL, processes that start together take turns."""
    try:
        connection.ensure_connection()
    except OperationalError as error:
        message = Text(f"The database cannot be reached: {error}", f"No hay acceso a la base de datos: {error}")
        raise InputError(Place().error("no_database", message)) from None
    if connection.vendor != "postgresql":
        call_command("migrate", verbosity=0, interactive=False)
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            call_command("migrate", verbosity=0, interactive=False)
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
