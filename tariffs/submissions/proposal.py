"""A submission laid over a study, and checked as a whole."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from tariffs.comparing.tables import Comparison, compare, row_keys
from tariffs.engine.checking import check_study
from tariffs.engine.study import Study
from tariffs.problems import InputError, Problem, abridged, stop_on_errors
from tariffs.submissions.discretion import for_sender, without_suggestions
from tariffs.submissions.intake import take_in
from tariffs.submissions.merging import YEAR, Sent, is_yearly, marked_as_draft, merge_problems, merged
from tariffs.submissions.outcomes import Checked
from tariffs.tables.table import Table
from tariffs.text import Text


@dataclass(frozen=True, eq=False)
class Proposal:
    """Only `checked` is for the sender. All else shows the draft."""

    draft: Study
    year: int | None
    of_file: Sequence[Problem]
    of_study: Sequence[Problem] = ()
    """The study's own rows have negative numbers here."""
    sent: Mapping[str, Sent] = field(default_factory=dict)
    tables: Sequence[Table] = ()
    """Each table that was sent, merged."""

    def checked(self) -> Checked:
        """Raises `InputError`."""
        findings = stop_on_errors([*without_suggestions(self.of_file), *for_sender(self.of_study, self.sent)])
        return Checked(self.year, {name: found.counts for name, found in self.comparisons.items()}, findings)

    @cached_property
    def errors(self) -> list[Problem]:
        return abridged(_for_regulator(p, self.sent) for p in (*self.of_file, *self.of_study) if p.is_error)

    @cached_property
    def findings(self) -> list[Problem]:
        """Without those that the draft already had."""
        old = {(problem.code, problem.message) for problem in check_study(self.draft)[1]}
        new = [problem for problem in self.of_study if (problem.code, problem.message) not in old]
        return abridged(_for_regulator(p, self.sent) for p in (*self.of_file, *new) if not p.is_error)

    @cached_property
    def comparisons(self) -> dict[str, Comparison]:
        return {table.spec.name: self._compared(table) for table in self.tables}

    def _compared(self, table: Table) -> Comparison:
        """Only rows that were sent count as unchanged. The others would tell the size of the draft."""
        found = compare(self.draft[table.spec], table)
        unchanged = len(self.sent[table.spec.name].table) - found.counts.added - found.counts.changed
        return replace(found, counts=replace(found.counts, unchanged=unchanged))

    @property
    def changed_tables(self) -> list[Table]:
        return [table for table in self.tables if self.comparisons[table.spec.name].counts.differs]

    def overlaps(self, changes: Mapping[str, Comparison]) -> bool:
        """Whether any of those rows is one that this sets: a row that it names, or any of its year."""
        for name in changes.keys() & self.sent.keys():
            table, keys = self.sent[name].table, changes[name].keys
            if is_yearly(table.spec):
                at = table.spec.key.index(YEAR) if table.spec.key else 0
                if any(key[at] == self.year for key in keys):
                    return True
            elif not set(row_keys(table)).isdisjoint(keys):
                return True
        return False


def propose(draft: Study, year: int | None, data: bytes, name: str) -> Proposal:
    """Bad input raises nothing here: the proposal holds its errors."""
    try:
        intake = take_in(draft, year, data, name)
    except InputError as refusal:
        return Proposal(draft, year, refusal.problems)
    marked = Study.of(marked_as_draft(table) for table in draft.tables.values())
    of_file, tables = list(intake.problems), []
    for sent in intake.tables.values():
        of_file += merge_problems(marked[sent.table.spec], sent, intake.year)
        tables.append(merged(marked[sent.table.spec], sent, intake.year))
    known = set(of_file)
    found = check_study(marked.with_tables(*tables), of_file)[1]
    of_study = [_at_heading(problem, intake.tables) for problem in found if problem not in known]
    return Proposal(draft, intake.year, of_file, of_study, intake.tables, tables)


def _at_heading(problem: Problem, sent: Mapping[str, Sent]) -> Problem:
    """The checks look for a matrix's heading above its first row, which may be the study's."""
    own = sent.get(problem.place.table or "")
    if own and problem.code == "unknown_reference" and str(problem.place.column) not in own.table.spec:
        return replace(problem, place=replace(problem.place, row=own.header_row))
    return problem


def _for_regulator(problem: Problem, sent: Mapping[str, Sent]) -> Problem:
    """A place's row is always the file's, so the study's own is named in words."""
    place, own = problem.place, sent.get(problem.place.table or "")
    if place.row is None:
        return problem
    if place.row > 0:
        return replace(problem, place=own.in_file(place)) if own and own.network_names else problem
    where = Text(f" (Row {-place.row} of the study.)", f" (Fila {-place.row} del estudio.)")
    return replace(problem, message=problem.message + where, place=replace(place, row=None))
