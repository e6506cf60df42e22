from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from tariffs import usage
from tariffs.commands import PliegoCommand
from tariffs.engine.checking import check_study
from tariffs.problems import stop_on_errors
from tariffs.reading import read_path
from tariffs.summary import ILLUSTRATIVE, aligned, plain_rows, wrapped
from tariffs.tables.display import year_label
from tariffs.text import Text, same
from tariffs.writing import write_tables


class Command(PliegoCommand):
    help = "Tells who uses a line, or which lines a point pays for, under cuspt-2021."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("study", type=Path, help="a folder of CSV files, a zip of them, a workbook or JSON")
        subject = parser.add_mutually_exclusive_group(required=True)
        subject.add_argument("--line", help="who uses this line")
        subject.add_argument("--point", help="which lines this plant or delivery point uses")
        parser.add_argument("--year", type=int, default=1, help="the tariff year (default: 1)")
        parser.add_argument("--scenario", help="one scenario (default: the whole year)")
        parser.add_argument("--out", type=Path, help="a folder for line_shares.csv, which has every digit")

    def handle(self, *args: Any, **options: Any) -> None:
        read = read_path(options["study"])
        period, problems = check_study(read.study, read.problems)
        stop_on_errors(problems)
        about = usage.POINT if options["line"] is None else usage.LINE
        question = usage.Question(about, options[about], options["year"], options["scenario"])
        shares = usage.answer(period, question)
        if options["out"]:
            write_tables([shares], options["out"], self.language)
        self.say(_title(question))
        if read.study.is_illustrative:
            self.say(ILLUSTRATIVE)
        columns = usage.COLUMNS[about]
        lines = aligned(plain_rows(shares, self.language, columns), columns.index("mw"))
        self.stdout.write("\n".join(["", *lines, "", *wrapped(shares.spec.note.of(self.language))]))


def _title(question: usage.Question) -> Text:
    name = question.name
    if question.about == usage.LINE:
        asked = Text(f"Who uses line {name}? ", f"¿Quién usa la línea {name}? ")
    else:
        asked = Text(f"Which lines does {name} pay for? ", f"¿Qué líneas paga {name}? ")
    return asked + year_label(question.year) + same(f", {question.scenario}" if question.scenario else "")
