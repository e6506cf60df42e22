from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from frontend.backups.saving import back_up
from tariffs.commands import PliegoCommand
from tariffs.store.audit import SYSTEM
from tariffs.text import Text

_KEEP_SAFE = Text(
    "It holds the signing key, the drafts and every user's credentials, and is not encrypted. Keep it safe.",
    "Contiene la clave de firma, los borradores y las credenciales de todos, y no está cifrado. Guárdelo bien.",
)
_LEFT_OUT = Text(
    "It holds neither the secret key nor open sessions: after a restore, everyone logs in again.",
    "No contiene la clave secreta ni las sesiones abiertas: tras restaurar, todos inician sesión de nuevo.",
)


class Command(PliegoCommand):
    help = "Writes the whole installation to one file. The server may go on running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--force", action="store_true", help="replace the file if it exists")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        saved, digest = back_up(path, by=SYSTEM, overwrite=options["force"])
        self.say(Text(f"{saved.row_count:,} rows written to {path}", f"{saved.row_count:,} filas escritas en {path}"))
        self.stdout.write(f"SHA-256: {digest}")
        self.say(_KEEP_SAFE)
        self.say(_LEFT_OUT)
