"""The version that each run records, and what each version corrected."""

from dataclasses import dataclass

from tariffs.text import Text

ENGINE_VERSION = "0.1.0"
"""Raise it with any change to a result table: a new table, a new column or a corrected figure."""


@dataclass(frozen=True)
class Correction:
    """A change that gives other figures for the same input. `pliego verify` quotes it beside a difference."""

    version: str
    """The first that has it."""
    tables: tuple[str, ...]
    """Every result table that it can move, `invoice_lines` among them."""
    what: Text


CORRECTIONS: tuple[Correction, ...] = ()


def is_earlier(version: str, other: str) -> bool:
    return [*map(int, version.split("."))] < [*map(int, other.split("."))]


def corrections_since(version: str, table: str) -> list[Correction]:
    return [each for each in CORRECTIONS if table in each.tables and is_earlier(version, each.version)]
