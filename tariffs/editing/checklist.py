"""The tables and settings that a study's calculations need, told from its settings and its numbers of rows alone."""

from collections.abc import Mapping
from dataclasses import dataclass

from tariffs.engine import registry
from tariffs.engine.study import Study
from tariffs.exporting.blank import tables_in_use
from tariffs.tables.inputs import SETTINGS
from tariffs.text import Text


@dataclass(frozen=True)
class Need:
    table: str
    setting: str | None
    label: Text
    is_met: bool


def checklist(study: Study, row_counts: Mapping[str, int]) -> list[Need]:
    """In an order in which they can be filled in: a setting that names a row comes after the tables."""
    required = [setting for setting in registry.settings_in_use(study.calculations).values() if setting.required]
    needs = {s: Need(SETTINGS.name, s.name, s.label, s in study.settings) for s in required}
    specs = [spec for spec, is_needed in tables_in_use(study.calculations).items() if is_needed]
    tables = [Need(spec.name, None, spec.label, spec.name in row_counts) for spec in specs if spec is not SETTINGS]
    return [*(needs[s] for s in required if not s.refers), *tables, *(needs[s] for s in required if s.refers)]
