from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from tariffs.commands import PliegoCommand
from tariffs.engine.checking import check_integrity
from tariffs.exporting.saving import check_destination, save_study
from tariffs.problems import InputError, Place, stop_on_errors
from tariffs.reading import read_path
from tariffs.text import Text


class Command(PliegoCommand):
    help = "Writes a study as a workbook, a zip of CSV files or JSON."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("study", type=Path, help="a folder of CSV files, a zip of them, a workbook or JSON")
        parser.add_argument("--out", type=Path, required=True, help="the file to write: .xlsx, .zip or .json")
        parser.add_argument("--force", action="store_true", help="replace the file if it exists")

    def handle(self, *args: Any, **options: Any) -> None:
        """A study need not be ready to run: a workbook is a good place to finish it."""
        out = options["out"]
        check_destination(out, overwrite=options["force"])
        read = read_path(options["study"])
        findings = stop_on_errors(check_integrity(read.study, read.problems))
        if not read.study.tables:
            empty = Place(value=str(options["study"]))
            raise InputError(empty.error("missing_table", Text("It holds no table.", "No contiene tablas.")), *findings)
        save_study(read.study, out)
        self.list_findings(findings)
        self.say(Text(f"Written to {out}", f"Escrito en {out}"))
