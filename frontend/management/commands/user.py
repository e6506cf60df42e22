from typing import Any

from django.core.management.base import CommandParser
from django.db import transaction

from frontend.access import accounts, tokens
from frontend.roles import SCOPES, Role
from tariffs.commands import PliegoCommand
from tariffs.problems import InputError, Place
from tariffs.store.audit import SYSTEM
from tariffs.store.migrating import migrate
from tariffs.text import Text

_ONLY_TOKENS = Text("--days and --scope go with --token.", "--days y --scope van con --token.")
_READ = "read"


class Command(PliegoCommand):
    help = "Creates or updates a user, and prints a new password or API token."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", required=True, choices=[role.value for role in Role])
        parser.add_argument("--token", action="store_true", help="issue an API token and leave the password as it is")
        parser.add_argument("--days", type=int, help=f"how long the token lasts (default: {tokens.TOKEN_DAYS})")
        parser.add_argument(
            "--scope",
            action="append",
            choices=[_READ, *(scope.value for scope in SCOPES)],
            help="keep the token to reading and to these writes; may be repeated (default: the whole role)",
        )
        parser.add_argument("--remove-second-factor", action="store_true", help="for a user who has lost it")

    def handle(self, *args: Any, **options: Any) -> None:
        # Their models are not installed when `pliego help` imports this file.
        from frontend.access import lockouts, second_factor

        if not options["token"] and (options["scope"] or options["days"] is not None):
            raise InputError(Place().error("needs_token", _ONLY_TOKENS))
        days = tokens.TOKEN_DAYS if options["days"] is None else options["days"]
        migrate()
        with transaction.atomic():
            user = accounts.save_user(options["name"], Role(options["role"]), by=SYSTEM)
            if options["remove_second_factor"]:
                second_factor.remove(user, by=SYSTEM)
            if options["token"]:
                scopes = options["scope"] and set(options["scope"]) - {_READ}
                secret = tokens.issue_token(user, by=SYSTEM, days=days, scopes=scopes)
                what = Text(f"API token, valid for {days} days", f"Token de la API, válido por {days} días")
            else:
                lockouts.unlock(user, by=SYSTEM)
                secret, what = accounts.reset_password(user, by=SYSTEM), Text("New password", "Contraseña nueva")
        self.stderr.write(f"{user.username} ({user.role}). {what.of(self.language)}:", style_func=str)
        self.stdout.write(secret)
