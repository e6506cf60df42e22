"""What a submission's sender is told, and what the regulator sees."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from tariffs.comparing.charges import ChargeEffect
from tariffs.comparing.tables import Change, Comparison, Counts
from tariffs.problems import Problem
from tariffs.text import Text


@dataclass(frozen=True)
class Checked:
    """Safe for the sender."""

    year: int | None
    """None if none was named and no table has years."""
    counts: Mapping[str, Counts]
    findings: Sequence[Problem]


class EffectState(StrEnum):
    PENDING = "pending"
    READY = "ready"
    FAILED = "failed"


@dataclass(frozen=True)
class Effect:
    state: EffectState
    revision: int
    """The study's revision that it was worked out on."""
    charges: Sequence[ChargeEffect] = ()
    """Every charge of every year, changed or not."""
    errors: Sequence[Problem] = ()
    """Why it failed."""


@dataclass(frozen=True)
class Review:
    """For the regulator only: it shows the draft. Of a decided submission, all but `revision` is as it was then."""

    revision: int
    """The study's current revision. Accepting with it says that this review was seen."""
    tables: Mapping[str, Comparison]
    effect: Effect
    outdated: Text | None = None
    """Why accepting it needs `revision`."""
    errors: Sequence[Problem] = ()
    """Why it no longer fits the study. `tables` is then as it was when it last did."""
    findings: Sequence[Problem] = ()
    """Those that it brings to the study, in full."""

    @property
    def is_outdated(self) -> bool:
        return self.outdated is not None

    @property
    def counts(self) -> dict[str, Counts]:
        return {name: comparison.counts for name, comparison in self.tables.items()}

    @property
    def changes(self) -> list[Change]:
        """The first cells of each table."""
        return [change for comparison in self.tables.values() for change in comparison.changes]

    @property
    def change_count(self) -> int:
        """How many cells differ, listed or not."""
        return sum(comparison.cell_count for comparison in self.tables.values())
