"""Errors, which stop a study, and findings, which do not."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any

from tariffs.text import Text

MOST_OF_A_KIND = 1000
_LONGEST_VALUE = 200


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"


@dataclass(frozen=True)
class Place:
    """Where a problem is. `row` is the number that a spreadsheet shows; `setting` is the key on that row."""

    table: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | None = None
    setting: str | None = None

    def error(self, code: str, message: Text) -> "Problem":
        return Problem(Severity.ERROR, code, message, self)

    def warning(self, code: str, message: Text) -> "Problem":
        return Problem(Severity.WARNING, code, message, self)

    def info(self, code: str, message: Text) -> "Problem":
        return Problem(Severity.INFO, code, message, self)

    @property
    def shown_value(self) -> str | None:
        if self.value is None:
            return None
        printable = "".join(letter if letter.isprintable() else "�" for letter in self.value[:_LONGEST_VALUE])
        return printable + ("…" if len(self.value) > _LONGEST_VALUE else "")


@dataclass(frozen=True)
class Problem:
    severity: Severity
    code: str
    message: Text
    place: Place

    @property
    def is_error(self) -> bool:
        return self.severity is Severity.ERROR

    def describe(self, language: str) -> str:
        """One line for a terminal."""
        place = self.place
        parts = (
            (Text("table {}", "tabla {}"), place.table),
            (Text("row {}", "fila {}"), place.row),
            (Text("column {}", "columna {}"), place.column),
            (Text("value “{}”", "valor «{}»"), place.shown_value),
        )
        where = ", ".join(label.of(language).format(part) for label, part in parts if part is not None)
        return f"{where}{': ' if where else ''}{self.message.of(language)} [{self.code}]"

    def published(self, language: str) -> dict[str, str | int | None]:
        """The form that the API gives."""
        return {
            "table": self.place.table,
            "row": self.place.row,
            "column": self.place.column,
            "value": self.place.shown_value,
            "code": self.code,
            "message": self.message.of(language),
        }

    def stored(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_stored(cls, data: Mapping[str, Any]) -> "Problem":
        return cls(Severity(data["severity"]), data["code"], Text(**data["message"]), Place(**data["place"]))


class InputError(Exception):
    """Input that has no meaning. Carries every problem found, the findings too."""

    def __init__(self, *problems: Problem) -> None:
        self.problems = abridged(problems)
        self.errors = [problem for problem in self.problems if problem.is_error]
        super().__init__("\n".join(error.describe("en") for error in self.errors))


def stop_on_errors(problems: Iterable[Problem]) -> list[Problem]:
    """The findings, if there is no error among the problems."""
    found = list(problems)
    if any(problem.is_error for problem in found):
        raise InputError(*found)
    return abridged(found)


def abridged(problems: Iterable[Problem]) -> list[Problem]:
    """Without repeats, and with a count in place of the endless tail of one fault in one table."""
    kept: list[Problem] = []
    seen: Counter[tuple[Severity, str, str | None]] = Counter()
    for problem in dict.fromkeys(problems):
        kind = (problem.severity, problem.code, problem.place.table)
        seen[kind] += 1
        if seen[kind] <= MOST_OF_A_KIND:
            kept.append(problem)
    for (severity, code, table), count in seen.items():
        if (more := count - MOST_OF_A_KIND) > 0:
            message = Text(f"And {more:,} more of the kind {code}.", f"Y {more:,} más del tipo {code}.")
            kept.append(Problem(severity, "more", message, Place(table)))
    return kept
