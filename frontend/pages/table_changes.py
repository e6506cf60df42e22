"""The differences between two versions of a study's tables, made ready to show."""

from collections.abc import Iterable, Mapping

from django.utils.translation import gettext as _

from frontend.grids import Grid, Heading, Shown, heading_of, in_full, key_part
from frontend.wording import say
from tariffs.comparing.tables import Change, Counts, Fate
from tariffs.engine import registry
from tariffs.tables import display

_BLANK = "—"


def counts_grid(counts: Mapping[str, Counts]) -> Grid:
    figures = (_("New rows"), _("Changed rows"), _("Removed rows"), _("Rows as they were"))
    rows = [
        [
            Shown(say(registry.input_tables()[name].label)),
            *(Shown(display.number(n, 0), numeric=True) for n in (c.added, c.changed, c.removed, c.unchanged)),
        ]
        for name, c in counts.items()
    ]
    return Grid([Heading(_("Table")), *(Heading(label, numeric=True) for label in figures)], rows)


def changes_grid(changes: Iterable[Change]) -> Grid:
    fates = {Fate.ADDED: _("New row"), Fate.CHANGED: _("Changed cell"), Fate.REMOVED: _("Removed row")}
    headings = [Heading(label) for label in (_("Table"), _("Row"), _("Column"), _("Kind of change"))]
    headings += [Heading(label, numeric=True) for label in (_("In the study"), _("Submitted value"))]
    rows = [
        [
            *map(Shown, (say(c.spec.label), _row_name(c), _column_name(c), fates[c.fate])),
            *(Shown(in_full(value, c.declared).text or _BLANK, numeric=True) for value in (c.old, c.new)),
        ]
        for c in changes
    ]
    return Grid(headings, rows)


def _row_name(change: Change) -> str:
    """Without the year, which is the submission's."""
    if not change.spec.key:
        return str(change.key[-1])
    parts = zip(change.spec.key, change.key, strict=True)
    return " · ".join(key_part(v, change.spec[name]) for name, v in parts if name != "year" and v is not None)


def _column_name(change: Change) -> str:
    heading = heading_of(change.declared)
    label = heading.label if change.column in change.spec else f"{heading.label}: {change.column}"
    return f"{label} ({heading.unit})" if heading.unit else label
