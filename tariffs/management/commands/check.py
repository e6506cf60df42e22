from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.core.management.commands import check as django_check

from tariffs.commands import PliegoCommand
from tariffs.engine.checking import check_study
from tariffs.problems import stop_on_errors
from tariffs.reading import read_path
from tariffs.text import Text


class Command(django_check.Command, PliegoCommand):
    help = "Checks a study. With no study, runs Django's checks of the installation."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "study", type=Path, nargs="?", help="a folder of CSV files, a zip of them, a workbook or JSON"
        )
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["study"] is None:
            super().handle(*args, **options)
            return
        read = read_path(options["study"])
        findings = stop_on_errors(check_study(read.study, read.problems)[1])
        self.list_findings(findings)
        self.say(Text(f"No errors. Findings: {len(findings)}.", f"Sin errores. Hallazgos: {len(findings)}."))
