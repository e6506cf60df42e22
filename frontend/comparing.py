"""What the comparison's page and its API share."""

from collections.abc import Sequence

from django.http import Http404

from frontend.models import User
from frontend.visibility import get_run
from tariffs.comparing.charges import ChargeEffect
from tariffs.models import Run
from tariffs.store.comparisons import Compared, compare_runs, compare_with_published
from tariffs.tables.table import cell_text

PUBLISHED = "published"
"""Stands in the place of the run `before`."""
_MOST_DIGITS = 18


def named_run(user: User, number: str) -> Run:
    if not number.isdecimal() or len(number) > _MOST_DIGITS:
        raise Http404
    return get_run(user, int(number))


def named_pair(user: User, before: str, after: str) -> tuple[Run | None, Run]:
    return None if before == PUBLISHED else named_run(user, before), named_run(user, after)


def compared(before: Run | None, after: Run) -> Compared:
    return compare_runs(before, after) if before else compare_with_published(after)


def charge_id(charge: ChargeEffect) -> str:
    return ":".join((f"{charge.table}.{charge.column}", *map(cell_text, charge.key)))


def find_charge(charges: Sequence[ChargeEffect], wanted: str) -> ChargeEffect | None:
    """Among those that both runs have."""
    return next((c for c in charges if c.difference is not None and charge_id(c) == wanted), None)
