"""What a report is made from. Nothing here needs Django, so the commands and the server build the same thing."""

from dataclasses import dataclass
from datetime import datetime

from billing.engine.bill import Bill
from tariffs.engine.pipeline import Results
from tariffs.engine.study import Study


@dataclass(frozen=True)
class Act:
    """Who did something, and when. The time is aware, and already in Panama's zone."""

    by: str
    at: datetime


@dataclass(frozen=True)
class Approved(Act):
    reason: str
    from_month: str
    """Such as 2011-07."""


@dataclass(frozen=True)
class Issued(Act):
    documents: tuple[str, ...]
    """The numbers of its invoices and credit notes, as they are printed."""
    revision: int = 1
    reason: str = ""
    """Why it was corrected, from the second revision on."""


@dataclass(frozen=True)
class Identity:
    """A calculation made by command has only the hash and the version."""

    input_sha256: str
    engine_version: str
    run_number: int | None = None
    started: Act | None = None
    approved: Approved | None = None

    @property
    def is_draft(self) -> bool:
        return self.approved is None


@dataclass(frozen=True)
class RunSubject:
    study: Study
    results: Results
    """Each result table by name, findings too. Line flows may be absent: a year of them does not fit in memory."""
    identity: Identity


@dataclass(frozen=True)
class MonthSubject:
    run: RunSubject
    month: str
    """Such as 2011-07."""
    study: Study
    """The run's input with the month's data in it."""
    bill: Bill
    sha256: str
    """Of `study`."""
    engine_version: str
    """That billed it, which may be later than the run's."""
    issued: Issued | None = None

    @property
    def is_draft(self) -> bool:
        return self.issued is None
