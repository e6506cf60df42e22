from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from tariffs.commands import PliegoCommand
from tariffs.engine import registry
from tariffs.exporting.blank import blank_name, blank_study
from tariffs.exporting.saving import check_destination, save_study
from tariffs.text import Text


class Command(PliegoCommand):
    help = "Writes a blank workbook for one or more calculations, or lists them."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("calculations", nargs="*", metavar="CALCULATION", help="leave it out to list them")
        parser.add_argument("--out", type=Path, help="the .xlsx file to write (default: named after the calculations)")
        parser.add_argument("--force", action="store_true", help="replace the file if it exists")

    def handle(self, *args: Any, **options: Any) -> None:
        if not options["calculations"]:
            for method in registry.methods().values():
                self.stdout.write(f"{method.name:<28}{method.title.of(self.language)}")
            return
        study = blank_study(options["calculations"])
        out = options["out"] or Path(blank_name(study))
        check_destination(out, overwrite=options["force"], formats=["xlsx"])
        save_study(study, out)
        self.say(Text(f"Written to {out}", f"Escrito en {out}"))
