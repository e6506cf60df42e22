from typing import Any

from django.core.management.base import CommandParser
from django.db import transaction

from frontend import accounts
from frontend.roles import Role
from tariffs.commands import PliegoCommand
from tariffs.store.audit import SYSTEM
from tariffs.store.migrating import migrate
from tariffs.text import Text


class Command(PliegoCommand):
    help = "Creates or updates a user, and prints a new password or API token."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", required=True, choices=[role.value for role in Role])
        parser.add_argument("--token", action="store_true", help="issue an API token and leave the password as it is")

    def handle(self, *args: Any, **options: Any) -> None:
        migrate()
        with transaction.atomic():
            user = accounts.save_user(options["name"], Role(options["role"]), by=SYSTEM)
            secret = (accounts.issue_token if options["token"] else accounts.reset_password)(user, by=SYSTEM)
        days = accounts.TOKEN_DAYS
        kind = Text(f"API token, valid for {days} days", f"Token de la API, válido por {days} días")
        what = kind if options["token"] else Text("New password", "Contraseña nueva")
        self.stderr.write(f"{user.username} ({user.role}). {what.of(self.language)}:", style_func=str)
        self.stdout.write(secret)
