"""The same study under the other rules for use charges."""

from collections.abc import Collection

from tariffs.engine.study import Study
from tariffs.tables import options
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import LONGEST_TEXT
from tariffs.tables.table import Table

_OTHER = {"cuspt-2011": "cuspt-2021", "cuspt-2021": "cuspt-2011"}
_SUFFIXES = {"cuspt-2011": " · reglas de 2011", "cuspt-2021": " · propuesta de 2021"}
_ONLY_WITH_2011 = "compensation"
"""It works on charges by kW for each zone, which the 2021 proposal does not set."""


def other_rules(calculations: Collection[str]) -> str | None:
    """None unless exactly one of the two is among the calculations."""
    others = [other for own, other in _OTHER.items() if own in calculations]
    return others[0] if len(others) == 1 else None


def under_rules(study: Study, rules: str, name: str) -> Study:
    calculations = [rules if each in _OTHER else each for each in study.calculations if each != _ONLY_WITH_2011]
    suffix = _SUFFIXES[rules]
    return with_settings(
        study,
        {
            options.CALCULATIONS.name: " ".join(calculations),
            options.NAME.name: name.removesuffix(_SUFFIXES[_OTHER[rules]])[: LONGEST_TEXT - len(suffix)] + suffix,
        },
    )


def with_settings(study: Study, values: dict[str, str]) -> Study:
    written = {row.text("key"): row["value"] for row in study[SETTINGS]}
    return study.with_tables(Table.of_rows(SETTINGS, (written | values).items()))
