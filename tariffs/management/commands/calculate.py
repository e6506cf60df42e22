from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from tariffs import report_writers
from tariffs.commands import PliegoCommand
from tariffs.engine import registry
from tariffs.engine.pipeline import calculate, solves_flows
from tariffs.methods.flows import LINE_FLOWS
from tariffs.methods.flows.pieces import line_flows
from tariffs.problems import InputError, Place
from tariffs.reading import read_path
from tariffs.summary import summary
from tariffs.tables.table import Table
from tariffs.text import Text
from tariffs.writing import staged, write_tables

_NO_JOBS = Text("--jobs must be 1 or more.", "--jobs debe ser 1 o más.")


class Command(PliegoCommand):
    help = "Calculates a study and writes each result table as CSV."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("study", type=Path, help="a folder of CSV files, a zip of them, a workbook or JSON")
        parser.add_argument("--out", type=Path, required=True, help="the folder for the results")
        parser.add_argument("--flows", action="store_true", help="write line_flows past 100 scenarios a year too")
        parser.add_argument("--report", action="store_true", help="write report.pdf, report.xlsx and bundle.zip too")
        parser.add_argument("--jobs", type=int, help="threads for a large study (default: cores, up to 8)")

    def handle(self, *args: Any, **options: Any) -> None:
        out, jobs, reports = options["out"], options["jobs"], list[str]()
        if jobs is not None and jobs < 1:
            raise InputError(Place(value=str(jobs)).error("out_of_range", _NO_JOBS))
        with self._stages() as show:
            show(Text("Reading the study", "Leyendo el estudio"), 0)
            read = read_path(options["study"])
            results = calculate(
                read.study,
                read.problems,
                jobs=jobs,
                watcher=lambda reached: show(reached.label, reached.fraction),
            )
            show(Text("Writing the tables", "Escribiendo las tablas"), 1)
            files: dict[str, Iterable[Table]] = {name: [table] for name, table in results.items()}
            if options["flows"] and solves_flows(read.study):
                files[LINE_FLOWS.name] = line_flows(read.study)
            with staged(out) as scratch:
                write_tables(chain.from_iterable(files.values()), scratch, self.language)
                if options["report"]:
                    show(Text("Writing the reports", "Escribiendo los informes"), 1)
                    reports = report_writers.write(report_writers.RUN, scratch, self.language, read.study, results)
        self.stdout.write(summary(read.study, results, self.language))
        self.say(Text(f"\n{len(files)} tables written to {out}", f"\n{len(files)} tablas escritas en {out}"))
        if reports:
            self.say(report_writers.written(reports))
        others = [f"{name}.csv" for name in registry.result_tables() if name not in files]
        if stale := ", ".join(name for name in others if (out / name).exists()):
            self.say(Text(f"Left from an earlier run: {stale}", f"Quedan de un cálculo anterior: {stale}"))

    @contextmanager
    def _stages(self) -> Iterator[Callable[[Text, float], None]]:
        """A progress bar whose label changes."""
        with ExitStack() as drawn:

            def show(label: Text, fraction: float) -> None:
                drawn.close()
                drawn.enter_context(self.progress(label))(fraction)

            yield show
