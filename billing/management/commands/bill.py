from collections import defaultdict
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from billing.engine.bill import Bill, calculate_and_bill
from billing.engine.catalogue import CONCEPTS
from billing.tables import STEP_TABLES
from tariffs import report_writers
from tariffs.commands import PliegoCommand
from tariffs.engine.pipeline import calculate
from tariffs.reading import read_path
from tariffs.tables.display import number
from tariffs.text import Text, same
from tariffs.writing import staged, write_tables


class Command(PliegoCommand):
    help = "Calculates a study and writes one month's invoice lines as CSV."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("study", type=Path, help="a folder of CSV files, a zip of them, a workbook or JSON")
        parser.add_argument("--month", required=True, metavar="YYYY-MM", help="the month to bill")
        parser.add_argument("--out", type=Path, required=True, help="the folder for invoice_lines.csv")
        parser.add_argument("--report", action="store_true", help="write report.pdf, report.xlsx and bundle.zip too")

    def handle(self, *args: Any, **options: Any) -> None:
        read, out, reports = read_path(options["study"]), options["out"], list[str]()
        bill = calculate_and_bill(read.study, read.problems, options["month"])
        with staged(out) as scratch:
            write_tables(bill.tables, scratch, self.language)
            if options["report"]:
                results = calculate(read.study, read.problems)
                reports = report_writers.write(report_writers.MONTH, scratch, self.language, read.study, results, bill)
        if read.study.is_illustrative:
            self.say(Text("Illustrative data.", "Datos ilustrativos."))
        self._summarise(bill)
        self.list_findings(bill.findings)
        self.say(Text(f"\n{len(bill.lines)} lines written to {out}", f"\n{len(bill.lines)} líneas escritas en {out}"))
        if reports:
            self.say(report_writers.written(reports))
        others = [f"{spec.name}.csv" for spec in STEP_TABLES if not bill.steps]
        if stale := ", ".join(name for name in others if (out / name).exists()):
            self.say(Text(f"Left from an earlier run: {stale}", f"Quedan de un cálculo anterior: {stale}"))

    def _summarise(self, bill: Bill) -> None:
        sums: dict[str, Decimal] = defaultdict(Decimal)
        for line in bill.lines:
            sums[line.concept] += line.amount
        rows = [(concept.label, sums[concept.value]) for concept in CONCEPTS if concept.value in sums]
        self.say(Text(f"Billed in {bill.month} (B/.)", f"Facturación de {bill.month} (B/.)"))
        for label, amount in [*rows, (same("Total"), bill.total)]:
            self.stdout.write(f"  {label.of(self.language):<54}{number(amount):>16}")
        self.stdout.write("")
