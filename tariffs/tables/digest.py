"""The canonical form of a set of tables, and its SHA-256. The same tables give the same hash from any file form."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from network.grid import FloatArray
from tariffs.tables.encoding import stored_columns
from tariffs.tables.table import Matrix, Table

MATRIX_ROWS_A_BLOCK = 256
"""Part of the canonical form: changing it would change every hash."""


def matrix_bytes(values: FloatArray) -> bytes:
    return values.astype("<f8", copy=False).tobytes()


def matrix_values(data: bytes | memoryview, rows: int) -> FloatArray:
    return np.frombuffer(data, dtype="<f8").reshape(rows, -1) if len(data) else np.zeros((rows, 0))


def matrix_blocks(matrix: Matrix) -> Iterator[bytes]:
    for start in range(0, len(matrix.values), MATRIX_ROWS_A_BLOCK):
        yield matrix_bytes(matrix.values[start : start + MATRIX_ROWS_A_BLOCK])


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def canonical(tables: Mapping[str, Table]) -> dict[str, dict[str, Any]]:
    """Each table's `columns`, and for a matrix its `matrix_names` and the hash of each of its `matrix_blocks`."""
    form: dict[str, dict[str, Any]] = {}
    for name, table in tables.items():
        form[name] = {"columns": stored_columns(table)}
        if table.matrix:
            hashes = [sha256(block) for block in matrix_blocks(table.matrix)]
            form[name] |= {"matrix_names": list(table.matrix.names), "matrix_blocks": hashes}
    return form


def json_bytes(value: object) -> bytes:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), allow_nan=False).encode()


def tables_sha256(tables: Mapping[str, Table]) -> str:
    """The hash that a snapshot of them is known by."""
    return sha256(json_bytes(canonical(tables)))
