from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from tariffs import examples
from tariffs.commands import PliegoCommand
from tariffs.text import Text
from tariffs.writing import write_tables


class Command(PliegoCommand):
    help = "Lists the examples, or writes one as a folder of CSV files."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", nargs="?", help="leave it out to list them")
        parser.add_argument("--out", type=Path, help="the folder to write (default: the example's name)")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["name"] is None:
            for example in examples.EXAMPLES.values():
                self.stdout.write(f"{example.name:<28}{example.description.of(self.language)}")
            return
        example = examples.named(options["name"])
        out = options["out"] or Path(example.name)
        write_tables(example.study().tables.values(), out, self.language, overwrite=False)
        self.say(example.description + Text(f"\nWritten to {out}", f"\nEscrito en {out}"))
