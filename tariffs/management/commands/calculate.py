from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from tariffs.commands import PliegoCommand
from tariffs.engine import registry
from tariffs.engine.pipeline import calculate
from tariffs.reading import read_path
from tariffs.summary import summary
from tariffs.text import Text
from tariffs.writing import write_tables


class Command(PliegoCommand):
    help = "Calculates a study and writes each result table as CSV."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("study", type=Path, help="a folder of CSV files, a zip of them, a workbook or JSON")
        parser.add_argument("--out", type=Path, required=True, help="the folder for the results")
        parser.add_argument("--flows", action="store_true", help="write line_flows past 100 scenarios a year too")

    def handle(self, *args: Any, **options: Any) -> None:
        with self.progress(Text("Calculating", "Calculando")) as progress:
            progress(0)
            read = read_path(options["study"])
            results = calculate(read.study, read.problems, flows=options["flows"], progress=progress)
        out = options["out"]
        write_tables(results.values(), out, self.language)
        self.stdout.write(summary(read.study, results, self.language))
        self.say(Text(f"\n{len(results)} tables written to {out}", f"\n{len(results)} tablas escritas en {out}"))
        others = [f"{name}.csv" for name in registry.result_tables() if name not in results]
        if stale := ", ".join(name for name in others if (out / name).exists()):
            self.say(Text(f"Left from an earlier run: {stale}", f"Quedan de un cálculo anterior: {stale}"))
