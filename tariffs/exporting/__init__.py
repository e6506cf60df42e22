"""A study as one file that reads back unchanged: a workbook, a zip of CSV files or JSON."""

from collections.abc import Callable
from typing import IO

from tariffs.engine.study import Study
from tariffs.exporting.plain import write_json, write_zip
from tariffs.exporting.workbook import write_workbook

Writer = Callable[[Study, IO[bytes]], None]

WRITERS: dict[str, Writer] = {"xlsx": write_workbook, "zip": write_zip, "json": write_json}
"""By the file's extension. Each raises `InputError` for a study that its format cannot hold."""
