"""Lets Django empty the test database after a transactional test, which the append-only triggers would refuse."""

from django.core.management.commands import flush

from tariffs.append_only import triggers_lifted


def allow_flush():
    flush.Command.handle = triggers_lifted()(flush.Command.handle)
