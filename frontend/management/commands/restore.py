from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from frontend.backups.checking import checked
from frontend.backups.manifest import Manifest
from frontend.backups.restoring import restore
from tariffs.commands import PliegoCommand
from tariffs.store import audit_search
from tariffs.store.audit import SYSTEM
from tariffs.store.audit_chain import check_chain
from tariffs.text import Text

_LOG_IN_AGAIN = Text(
    "Passwords, tokens and the signing key are as they were then. Everyone must log in again.",
    "Las contraseñas, los tokens y la clave de firma son los de entonces. Todos deben iniciar sesión de nuevo.",
)


class Command(PliegoCommand):
    help = "Restores a backup, whole or not at all. Stop the server and the workers first."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        choice = parser.add_mutually_exclusive_group()
        choice.add_argument("--force", action="store_true", help="replace the data that the installation holds")
        choice.add_argument("--check", action="store_true", help="only check the file")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["check"]:
            with checked(options["file"]) as backup:
                self.say(Text("The backup is intact: ", "El respaldo está íntegro: ") + _contents(backup.manifest))
            return
        restored = restore(options["file"], by=SYSTEM, overwrite=options["force"])
        self.say(Text("Restored: ", "Restaurado: ") + _contents(restored))
        self.say(_LOG_IN_AGAIN)
        # A log that was broken before the backup is evidence, and no reason to withhold the data.
        verdict = check_chain(audit_search.chained_lines(audit_search.matching()))
        if verdict.fault:
            self.say(Text("Warning: the audit log is broken. ", "Advertencia: la bitácora está rota. ") + verdict.fault)
        else:
            self.say(Text(f"Audit entries, all intact: {verdict.count}", f"Asientos íntegros: {verdict.count}"))


def _contents(saved: Manifest) -> Text:
    return Text(
        f"{saved.row_count:,} rows, saved at {saved.created_at} by Pliego {saved.version}.",
        f"{saved.row_count:,} filas, guardadas el {saved.created_at} por Pliego {saved.version}.",
    )
