from argparse import ArgumentTypeError
from typing import Any

from django.core.management.base import CommandParser

from frontend import server
from tariffs.commands import PliegoCommand
from tariffs.store.migrating import migrate
from tariffs.text import Text


def positive(text: str) -> int:
    if int(text) < 1:
        raise ArgumentTypeError(f"{text} is not 1 or more")
    return int(text)


class Command(PliegoCommand):
    help = "Migrates the database, then serves the pages and the API."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: loopback)")
        parser.add_argument("--processes", type=positive, default=2, help="web processes, when REDIS_URL is set")

    def handle(self, *args: Any, **options: Any) -> None:
        server.require_free(options["host"], options["port"])
        migrate()
        self.serve(options)

    def serve(self, options: dict[str, Any]) -> None:
        url = f"http://{server.address(options['host'], options['port'])}/"
        self.say(Text(f"Pliego is at {url} (Ctrl+C stops it)", f"Pliego está en {url} (Ctrl+C lo detiene)"))
        server.serve(options["host"], options["port"], options["processes"])
