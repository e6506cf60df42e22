import re
import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.db import DatabaseError

from tariffs.commands import PliegoCommand
from tariffs.problems import InputError, Place
from tariffs.store import audit, audit_search
from tariffs.store.audit_chain import Verdict, check_chain
from tariffs.store.audit_file import read_lines
from tariffs.text import Text

_BAD_HASH = Text("A hash has 64 digits and letters from a to f.", "Un hash tiene 64 dígitos y letras de la a a la f.")
_NO_FILE = Text("--filtered needs --file.", "--filtered requiere --file.")
_EMPTY = Text("The file holds no entry to check.", "El archivo no tiene asientos que comprobar.")
_NO_LOG = Text(
    "The installation's log cannot be read. To check an export, give --file.",
    "No se puede leer la bitácora de la instalación. Para comprobar una exportación, indique --file.",
)
_FILTERED = Text(
    "A filtered file does not show that no entry was left out.",
    "Un archivo filtrado no demuestra que no se omitió ningún asiento.",
)


class Command(PliegoCommand):
    help = "Checks the audit log's chain of hashes, in the database or in an exported file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--file", type=Path, help="an exported log to check instead of the database")
        parser.add_argument("--head", default="", metavar="HASH", help="a hash noted earlier, which must be there")
        parser.add_argument("--filtered", action="store_true", help="the file is a filtered export: allow gaps")

    def handle(self, *args: Any, **options: Any) -> None:
        noted = options["head"].strip().lower()
        if noted and not re.fullmatch("[0-9a-f]{64}", noted):
            raise InputError(Place(column="--head", value=noted).error("bad_hash", _BAD_HASH))
        if options["file"]:
            verdict = check_chain(read_lines(options["file"]), noted=noted, gaps=options["filtered"])
            if not (verdict.count or verdict.fault):
                raise InputError(Place(value=str(options["file"])).error("empty_audit_log", _EMPTY))
        elif options["filtered"]:
            raise InputError(Place(column="--file").error("required", _NO_FILE))
        else:
            verdict = self._of_database(noted)
        if verdict.fault:
            self.say(verdict.fault)
            sys.exit(1)
        if options["filtered"]:
            self.say(_FILTERED)
        if number := verdict.noted_number:
            self.say(Text(f"The hash that you noted is entry {number}.", f"El hash anotado es el asiento {number}."))
        self.say(Text(f"Entries checked, all intact: {verdict.count}", f"Asientos íntegros: {verdict.count}"))
        self.say(Text(f"Last hash: {verdict.head}", f"Último hash: {verdict.head}"))

    def _of_database(self, noted: str) -> Verdict:
        """A broken log is left as it was found."""
        try:
            verdict = check_chain(audit_search.chained_lines(audit_search.matching()), noted=noted)
            late = 0 if verdict.fault else audit.chain_waiting()
        except DatabaseError as error:
            raise InputError(Place(value=str(error)).error("no_audit_log", _NO_LOG)) from None
        if not late:
            return verdict
        self.say(Text(f"Entries that were chained only now: {late}", f"Asientos encadenados apenas ahora: {late}"))
        return self._of_database(noted)
