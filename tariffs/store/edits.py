"""Changes rows and cells of a stored study, and undoes any change.

An edit needs the study to stay coherent (keys, references, years), but not to be ready to run.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from django.db import transaction

from tariffs.comparing.tables import Fate
from tariffs.editing import renaming
from tariffs.editing.changes import Patched, RowChange, Version, patched
from tariffs.editing.wishes import Wish, changes_of
from tariffs.engine import registry
from tariffs.engine.study import Study
from tariffs.models import StoredStudy
from tariffs.models.edits import Edit
from tariffs.problems import Place, Problem
from tariffs.reading import Read
from tariffs.store import audit, history, studies
from tariffs.store.conflicts import Conflict
from tariffs.store.dispatch import dispatch_rows, save_dispatch
from tariffs.store.rows import save_rows
from tariffs.store.snapshots import Frozen
from tariffs.tables.digest import tables_sha256
from tariffs.tables.inputs import POINTS, SCENARIOS
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Matrix
from tariffs.text import Text


@dataclass(frozen=True)
class Outcome:
    revision: int
    changes: Sequence[RowChange]
    findings: Sequence[Problem]


@transaction.atomic
def edit_table(
    study_id: int, spec: TableSpec, wishes: Sequence[Wish], *, revision: int, by: str, dry_run: bool = False
) -> Outcome:
    """All or nothing. `revision` is the one that the person saw: `Overtaken` if these cells have changed since."""
    stored = studies.locked_study(study_id)
    history.refuse_if_rows_changed(stored, revision, [wish.outline(spec) for wish in wishes])
    study, problems = studies.load_study(stored, matrices=False), list[Problem]()
    changes = changes_of(wishes, _version(stored, study, spec), study, problems)
    changes += renaming.following(changes, spec.name, study)
    draft = _Draft(stored, study, changes, problems)
    if changes and not dry_run:
        draft.save(by)
    return Outcome(stored.revision, changes, [found for found in draft.findings if found.place.table == spec.name])


@transaction.atomic
def undo_edit(study_id: int, revision: int, *, by: str) -> Edit:
    """Makes a new edit, which can be undone in turn. `Overtaken` unless all that the old one wrote still stands."""
    stored = studies.locked_study(study_id)
    edit = history.edits_of(stored).get(revision=revision)
    if history.edits_of(stored).filter(undoes=edit).exists():
        raise Conflict("already_undone", Text("This change was already undone.", "Este cambio ya se deshizo."))
    if edit.before_id:
        return _restore(stored, edit, Frozen(edit.before_id), by)
    study = studies.load_study(stored, matrices=False)
    changes = [change.reverse() for change in history.changes_in(edit)]
    versions = {spec: _version(stored, study, spec) for spec in {change.spec for change in changes}}
    if spoilt := [change for change in changes if not versions[change.spec].holds(change)]:
        history.refuse_if_rows_changed(stored, revision, spoilt)
        raise Conflict("overtaken", Text("A later change is in the way.", "Un cambio posterior lo impide."))
    return _Draft(stored, study, changes, []).save(by, edit)


def _restore(stored: StoredStudy, edit: Edit, before: Frozen, by: str) -> Edit:
    specs = [registry.input_tables()[name] for name in edit.tables]
    now = studies.load_study(stored, specs)
    if tables_sha256(now.tables) != edit.after_sha256:
        history.refuse_if_tables_changed(stored, edit.revision, edit.tables)
    tables = [before.table(spec) for spec in specs]
    whole = studies.load_study(stored, matrices=False).with_tables(*tables)
    studies.check_draft(whole)
    studies.save_tables(stored, Read(tables, []), whole)
    return _logged(history.record_replacement(stored, now, tables, by=by, undoes=edit))


def _version(stored: StoredStudy, study: Study, spec: TableSpec) -> Version:
    table = study[spec]
    width = len(table.matrix.names) if table.matrix else 0
    return Version(table, lambda index: dispatch_rows(stored, [index], width)[0])


def _logged(edit: Edit) -> Edit:
    action = "study.undone" if edit.undoes else "study.edited"
    detail: dict[str, Any] = {"revision": edit.revision, "tables": " ".join(edit.tables)}
    if edit.undoes:
        detail["undoes"] = edit.undoes.revision
    audit.record(edit.by, action, f"study {edit.study_id}", study_id=edit.study_id, **detail)
    return edit


class _Draft:
    """The study with these changes, checked but not yet saved. Raises `InputError`."""

    def __init__(self, stored: StoredStudy, study: Study, changes: Sequence[RowChange], known: list[Problem]) -> None:
        self.stored, self.changes = stored, changes
        self.patches: dict[TableSpec, Patched] = {
            spec: patched(_version(stored, study, spec), [change for change in changes if change.table == spec.name])
            for spec in dict.fromkeys(change.spec for change in changes)
        }
        self.names = self._dispatch_names(study)
        self.study = study.with_tables(*(patch.table for patch in self.patches.values()))
        self.idle = self._idle_columns()
        scenarios, names = self.study[SCENARIOS], tuple(name for name in self.names if name not in self.idle)
        matrix = Matrix(names, np.broadcast_to(np.nan, (len(scenarios), len(names))))
        self.study = self.study.with_tables(replace(scenarios, matrix=matrix))
        for spec, patch in self.patches.items():
            if spec.most_rows and len(patch.table) > spec.most_rows.value:
                known.append(spec.most_rows.refusal(Place(spec.name)))
        self.findings = studies.check_draft(self.study, known)

    def _dispatch_names(self, study: Study) -> list[str]:
        """A renamed point keeps its column, and a point that is first dispatched gets one at the end."""
        old, renamed = study[SCENARIOS].header[len(SCENARIOS.names) :], renaming.new_names(self.changes, POINTS.name)
        if renamed.keys() & set(old):
            self.patches[SCENARIOS] = patched(_version(self.stored, study, SCENARIOS), [])
        written = (name for change in self.changes if change.table == SCENARIOS.name for name in change.new)
        return [renamed.get(name, name) for name in old] + [
            name for name in dict.fromkeys(written) if name not in SCENARIOS and name not in old
        ]

    def _idle_columns(self) -> set[str]:
        """Those of deleted points, if they hold only zeros. Any other stays, and is refused as a loose reference."""
        deleted = {one.key[0] for one in self.changes if one.table == POINTS.name and one.fate is Fate.REMOVED}
        if not deleted & set(self.names):
            return set()
        values = dispatch_rows(self.stored, range(len(self.study[SCENARIOS])), len(self.names))
        return {name for at, name in enumerate(self.names) if name in deleted and not values[:, at].any()}

    def save(self, by: str, undoes: Edit | None = None) -> Edit:
        if SCENARIOS in self.patches:
            save_dispatch(self.stored, self.patches[SCENARIOS], self.names)
        tables = [patch.table for spec, patch in self.patches.items() if spec is not SCENARIOS]
        if self.idle:
            scenarios, kept = self.study[SCENARIOS], [name not in self.idle for name in self.names]
            values = dispatch_rows(self.stored, range(len(scenarios)), len(self.names))[:, kept]
            tables.append(replace(scenarios, matrix=Matrix(scenarios.header[len(SCENARIOS.names) :], values)))
        save_rows(self.stored, tables)
        studies.advance(self.stored, self.study)
        names = list(dict.fromkeys(spec.name for spec in (*self.patches, *(table.spec for table in tables))))
        return _logged(history.record(self.stored, self.changes, by=by, tables=names, undoes=undoes))
