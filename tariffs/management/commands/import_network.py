from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from tariffs import limits
from tariffs.commands import PliegoCommand
from tariffs.engine.checking import check_integrity
from tariffs.network_import import KM_PER_UNIT, network_update, read_network, still_needed
from tariffs.problems import stop_on_errors
from tariffs.reading import read_path
from tariffs.reading.sheet import unreadable
from tariffs.tables.inputs import BUSES, LINES, POINTS
from tariffs.text import Text, same
from tariffs.writing import write_tables


class Command(PliegoCommand):
    help = "Turns a PSS/E RAW or MATPOWER file into a study of flows, or updates a study's network from it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="PSS/E RAW, revision 30 to 35, or a MATPOWER .m case")
        parser.add_argument("--out", type=Path, required=True, help="the folder for the study's CSV files")
        parser.add_argument("--study", type=Path, help="write this study, with its buses and lines updated")
        parser.add_argument("--length-unit", choices=KM_PER_UNIT, help="of a RAW file's lengths (default: km)")
        parser.add_argument("--force", action="store_true", help="replace files in the folder that differ")

    def handle(self, *args: Any, **options: Any) -> None:
        file, out = options["file"], options["out"]
        read = read_network(_content(file), file.name, km_per_length=KM_PER_UNIT.get(options["length_unit"]))
        study, findings = read.study, read.problems
        if options["study"]:
            existing = read_path(options["study"])
            stop_on_errors(check_integrity(existing.study, existing.problems))
            update = network_update(existing.study, read)
            study, findings = existing.study.with_tables(*update.tables), [*existing.problems, *update.problems]
        write_tables(study.tables.values(), out, self.language, overwrite=options["force"])
        buses, lines, points = (f"{len(study[spec]):,}" for spec in (BUSES, LINES, POINTS))
        self.say(
            Text(
                f"Study written to {out}. Buses: {buses}; lines: {lines}; points: {points}.\n",
                f"Estudio escrito en {out}. Barras: {buses}; líneas: {lines}; puntos: {points}.\n",
            )
        )
        self.list_findings(findings)
        if needs := still_needed(study):
            self.say(Text("\nA tariff study still needs:", "\nUn estudio tarifario aún necesita:"))
            for need in needs:
                self.say(same("  - ") + need)


def _content(path: Path) -> bytes:
    """One byte past the limit is enough to refuse the file."""
    try:
        with path.open("rb") as file:
            return file.read(limits.UPLOAD_BYTES.value + 1)
    except OSError as error:
        reason = Text(f"It cannot be opened: {error.strerror}.", f"No se puede abrir: {error.strerror}.")
        raise unreadable(str(path), reason) from None
