"""What a backup says of itself."""

import json
import re
from dataclasses import asdict, dataclass, replace
from typing import Any

FORMAT = 1
FILE = "manifest.json"


@dataclass(frozen=True)
class SavedTable:
    name: str
    columns: list[str]
    row_count: int
    last_id: int
    sha256: str

    @staticmethod
    def file_of(name: str) -> str:
        return f"tables/{name}.rows"


@dataclass(frozen=True)
class Manifest:
    """Later formats must keep `format` and `version`, by which this release knows to refuse them."""

    version: str
    created_at: str
    database: str
    migrations: list[str]
    tables: list[SavedTable]
    format: int = FORMAT

    @property
    def row_count(self) -> int:
        return sum(table.row_count for table in self.tables)

    def as_json(self) -> str:
        return json.dumps(asdict(self), indent=1)

    @classmethod
    def of(cls, data: dict[str, Any]) -> "Manifest":
        """Raises `KeyError`, `TypeError` or `ValueError` if it is not one."""
        manifest = replace(cls(**data), tables=[SavedTable(**table) for table in data["tables"]])
        texts = [manifest.created_at, *manifest.migrations, *(c for t in manifest.tables for c in (t.name, *t.columns))]
        numbers = [number for table in manifest.tables for number in (table.row_count, table.last_id)]
        is_typed = all(isinstance(text, str) for text in texts) and all(isinstance(n, int) for n in numbers)
        if not (is_typed and manifest.migrations and re.fullmatch(r"\d+(\.\d+)*", manifest.version)):
            raise ValueError(FILE)
        return manifest
