import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from frontend.bundles.signing import read_key
from frontend.bundles.verifying import verify
from tariffs.commands import PliegoCommand
from tariffs.problems import Problem
from tariffs.text import Text
from tariffs.version import ENGINE_VERSION

DIFFERS = 1


class Command(PliegoCommand):
    help = "Checks an audit bundle's hashes and signature, and recalculates it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("bundle", type=Path, help="bundle.zip, or the folder that it was unpacked into")
        parser.add_argument("--key", type=Path, help="the public key that must have signed it")

    def handle(self, *args: Any, **options: Any) -> None:
        verdict = verify(options["bundle"], read_key(options["key"]) if options["key"] else None)
        files, tables, run = len(verdict.manifest.files), verdict.tables_compared, verdict.manifest.run
        if verdict.agrees:
            self.say(
                Text(
                    f"All agrees: {files} files have their hashes, and {tables} tables were recalculated.",
                    f"Todo coincide: {files} archivos tienen su hash y se recalcularon {tables} tablas.",
                )
            )
            self.say(Text(f"SHA-256 of the input: {run.input_sha256}", f"SHA-256 de la entrada: {run.input_sha256}"))
        else:
            self.say(Text("The bundle does NOT verify.", "El expediente NO supera la verificación."))
        self.say(
            Text(
                f"Calculated with version {run.engine_version}, verified with {ENGINE_VERSION}.",
                f"Calculado con la versión {run.engine_version}, verificado con la {ENGINE_VERSION}.",
            )
        )
        self.list_findings(verdict.problems)
        if not verdict.agrees:
            sys.exit(DIFFERS)

    def _described(self, problem: Problem) -> str:
        """A bundle's names could otherwise move the cursor and write over the verdict."""
        return "".join(letter if letter.isprintable() else "�" for letter in super()._described(problem))
