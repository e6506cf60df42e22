"""Identifiers for what a network file knows only by its buses. A letter comes first, or spreadsheets see dates."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from network.readers.case import Branch, Injection
from tariffs.problems import Place, Problem, Severity
from tariffs.text import Text, listing, same

_MOST_LISTED = 20


def line_name(branch: Branch) -> str:
    return f"{'T' if branch.is_transformer else 'L'}{branch.from_bus}-{branch.to_bus}-{branch.circuit}"


def point_name(injection: Injection) -> str:
    return f"{injection.device.value}{injection.bus}-{injection.unit}"


def circuit_of(name: str, start: str, end: str) -> str | None:
    """The circuit in an identifier that is made of a line's two buses, in either order, and a circuit."""
    match = re.fullmatch(r"[LT]?([^-]+)-([^-]+)-(.+)", name) or re.fullmatch(r"[LT]?([^_]+)_([^_]+)_(.+)", name)
    return match[3] if match and {match[1], match[2]} == {start, end} else None


def distinct(names: Iterable[str]) -> list[str]:
    """A repeated name gets `~2`, `~3` and so on."""
    counts: Counter[str] = Counter()
    taken: dict[str, None] = {}
    for name in names:
        free = name
        while free in taken:
            counts[name] += 1
            free = f"{name}~{counts[name] + 1}"
        taken[free] = None
    return list(taken)


def listed(code: str, lead: Text, names: Sequence[str], severity: Severity = Severity.WARNING) -> Iterator[Problem]:
    """One finding that counts these and names the first, if there are any."""
    if names:
        yield Problem(severity, code, lead + same(f" ({len(names):,}): {listing(names, _MOST_LISTED)}."), Place())
