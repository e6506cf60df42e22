from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from tariffs.commands import PliegoCommand
from tariffs.comparing.charges import ChargeEffect, compare_charges, published_figures
from tariffs.engine.checking import check_study
from tariffs.engine.pipeline import calculate
from tariffs.problems import stop_on_errors
from tariffs.reading import read_path
from tariffs.reduction.tables import CHARGE_MOVES, charge_moves
from tariffs.reduction.typical import reduced
from tariffs.summary import ILLUSTRATIVE, aligned
from tariffs.tables import display, options
from tariffs.tables.spec import Cell
from tariffs.text import Text
from tariffs.writing import write_tables

_REPORT = "reduction"
_MOST_LISTED = 10


class Command(PliegoCommand):
    help = "Reduces each year to a few typical scenarios, and tells how far each charge moves."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("study", type=Path, help="a folder of CSV files, a zip of them, a workbook or JSON")
        parser.add_argument("--scenarios", type=int, required=True, help="how many typical scenarios a year")
        parser.add_argument("--seed", type=int, default=0, help="another seed gives another grouping (default: 0)")
        parser.add_argument("--out", type=Path, required=True, help="a new folder for the reduced study")

    def handle(self, *args: Any, **given: Any) -> None:
        with self.progress(Text("Reducing", "Reduciendo")) as progress:
            progress(0)
            read = read_path(given["study"])
            stop_on_errors(check_study(read.study, read.problems)[1])
            small = reduced(read.study, given["scenarios"], given["seed"])
            before, after = calculate(read.study, progress=progress), calculate(small.study)
        charges, out = compare_charges(published_figures(read.study.calculations), before, after), given["out"]
        write_tables(small.study.tables.values(), out, self.language, overwrite=False)
        write_tables([charge_moves(charges), small.members], out / _REPORT, self.language)
        self.stdout.write(small.study.settings.text(options.NAME))
        if small.study.is_illustrative:
            self.say(ILLUSTRATIVE)
        for _figure, group in groupby(charges, lambda charge: (charge.table, charge.column)):
            self._list(list(group))
        report = out / _REPORT / f"{CHARGE_MOVES.name}.csv"
        self.say(Text(f"\nStudy: {out}\nEvery charge: {report}", f"\nEstudio: {out}\nTodos los cargos: {report}"))

    def _list(self, charges: Sequence[ChargeEffect]) -> None:
        """The largest moves of one published figure."""
        spec, column, language = charges[0].spec, charges[0].declared, self.language
        moved = sorted((c for c in charges if c.differs), key=lambda c: -abs(c.difference or Decimal("Infinity")))
        title = f"\n{spec.label.of(language)}, {display.heading(column, language)}"
        counts = f"{len(moved):,}", f"{len(charges):,}"
        self.say(Text(f"{title}: {counts[0]} of {counts[1]} move", f"{title}: cambian {counts[0]} de {counts[1]}"))
        if not moved:
            return
        keys = [spec[name] for name in spec.key]
        figures = [CHARGE_MOVES[name] for name in ("original", "reduced", "difference", "relative")]
        rows = [[each.label.of(language) for each in (*keys, *figures)]]
        for charge, row in zip(moved, charge_moves(moved[:_MOST_LISTED]), strict=False):
            cells: list[Cell] = [*charge.key, *(row[figure.name] for figure in figures)]
            columns = (*keys, column, column, column, figures[-1])
            rows.append([display.shown(cell, each, language) for cell, each in zip(cells, columns, strict=True)])
        self.stdout.write("\n".join(aligned(rows, len(keys))))
