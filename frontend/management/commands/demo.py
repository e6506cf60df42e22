from typing import Any

from django.core.management.base import CommandParser

from frontend import demo, server
from frontend.management.commands import serve
from tariffs.examples import EXAMPLES
from tariffs.store.migrating import migrate
from tariffs.store.results import load_results
from tariffs.store.snapshots import Frozen
from tariffs.summary import summary
from tariffs.text import Text


class Command(serve.Command):
    help = "Loads, runs and bills the examples, prints the Panama charges, then serves with a generated login."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--no-serve", action="store_true", help="stop after loading")

    def handle(self, *args: Any, **options: Any) -> None:
        if not options["no_serve"]:
            server.require_free(options["host"], options["port"])
        migrate()
        # The list of studies shows the newest first, and the first example should head it.
        runs = [demo.load_example(example) for example in reversed(EXAMPLES.values())]
        for run in runs:
            demo.bill_example(run)
        self.stdout.write(summary(Frozen(runs[-1].snapshot_id).study(), load_results(runs[-1]), self.language))
        password = demo.new_login()
        self.say(Text(f"\nUser: {demo.USER}\nPassword: {password}", f"\nUsuario: {demo.USER}\nContraseña: {password}"))
        if not options["no_serve"]:
            self.serve(options)
