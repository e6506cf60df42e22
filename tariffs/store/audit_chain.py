"""The audit log's canonical form, and the check of its chain. Nothing here needs a database.

The form must never change: auditors hold hashes of it. docs/audit-log.md describes it for them.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC
from typing import TYPE_CHECKING, NamedTuple

from tariffs.tables.digest import sha256
from tariffs.text import Text

if TYPE_CHECKING:
    from tariffs.models import AuditEntry

ORIGIN = "0" * 64
"""What the first entry has for a previous hash."""


class Line(NamedTuple):
    """A chained entry, all as text."""

    number: str
    at: str
    by: str
    action: str
    subject: str
    study: str
    reason: str
    detail: str
    previous_sha256: str
    sha256: str = ""

    def digest(self) -> str:
        """What `sha256` should be."""
        return sha256(_compact(self[:-1]).encode())


def _compact(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), sort_keys=True)


def line_of(entry: "AuditEntry", number: int, previous_sha256: str, stored_sha256: str = "") -> Line:
    at = entry.at.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
    study = "" if entry.study_id is None else str(entry.study_id)
    facts = (entry.by, entry.action, entry.subject, study, entry.reason, _compact(entry.detail))
    return Line(str(number), at, *facts, previous_sha256, stored_sha256)


@dataclass(frozen=True)
class Verdict:
    count: int
    """Of sound entries before any fault."""
    head: str
    """The hash of the last of them."""
    noted_number: int | None
    """Which of them has the hash that was noted earlier."""
    fault: Text | None


def check_chain(lines: Iterable[Line], *, noted: str = "", gaps: bool = False) -> Verdict:
    """Stops at the first fault. With `gaps`, as in a filtered export, entries may be left out."""
    count, number, head, noted_number = 0, 0, ORIGIN, None
    for line in lines:
        if fault := _fault(line, number + 1, head, gaps=gaps):
            return Verdict(count, head, noted_number, fault)
        count, number, head = count + 1, int(line.number), line.sha256
        if head == noted:
            noted_number = number
    return Verdict(count, head, noted_number, _NOTED_IS_GONE if noted and noted_number is None else None)


_NOTED_IS_GONE = Text(
    "No entry has the hash that you noted: the log was cut short or rewritten, or it is another log.",
    "Ningún asiento tiene el hash que usted anotó: la bitácora se recortó o se reescribió, o es otra.",
)


def _fault(line: Line, expected: int, head: str, *, gaps: bool) -> Text | None:
    number = int(line.number)
    if number > expected and not gaps:
        return Text(f"Entry {expected} is missing.", f"Falta el asiento {expected}.")
    if number < expected:
        return Text(f"Entry {number} is repeated or out of order.", f"El asiento {number} está repetido o desordenado.")
    if line.digest() != line.sha256:
        return Text(
            f"Entry {number} was changed: it does not match its hash.",
            f"El asiento {number} fue alterado: no coincide con su hash.",
        )
    if number == expected and line.previous_sha256 != head:
        return Text(
            f"Entry {number} does not follow from the one before it: one of the two was rewritten.",
            f"El asiento {number} no enlaza con el anterior: uno de los dos se reescribió.",
        )
    return None
