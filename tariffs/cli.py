"""The `pliego` command: Django's command runner, with hyphens in names, and a quick start if no database is needed."""

import io
import os
import sys
from importlib import import_module
from importlib.util import find_spec

import django
from django.core.management import execute_from_command_line, find_commands

from tariffs.version import ENGINE_VERSION

_APPS = ("tariffs", "billing", "frontend")
_OFFLINE = (
    *("bill", "calculate", "check", "example", "export", "import_network"),
    *("reduce", "shares", "template", "verify"),
)
"""These start without a database, a secret key or the web stack, and write nothing under PLIEGO_HOME."""


def main(argv: list[str] | None = None) -> None:
    arguments = _name_first(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    if arguments == ["--version"]:
        print(ENGINE_VERSION)
        return
    if arguments in ([], ["help"], ["--help"], ["-h"]):
        _start(needs_database=False)
        print(_usage())
        return
    name, rest = arguments[0].replace("-", "_"), arguments[1:]
    _start(needs_database=_needs_database(name, rest))
    execute_from_command_line(["pliego", name, *rest])


def _name_first(arguments: list[str]) -> list[str]:
    """`--lang` may come before the command's name."""
    count = 2 if arguments[:1] == ["--lang"] else int(bool(arguments) and arguments[0].startswith("--lang="))
    return arguments[count:] + arguments[:count] if len(arguments) > count else arguments[count:]


def _own_commands() -> dict[str, str]:
    """Each command's module."""
    found = {}
    for app in _APPS:
        spec = find_spec(f"{app}.management")
        for folder in (spec and spec.submodule_search_locations) or ():
            found.update({name: f"{app}.management.commands.{name}" for name in find_commands(folder)})
    return found


def _needs_database(name: str, arguments: list[str]) -> bool:
    if name == "check" and (not arguments or "--deploy" in arguments):
        return True
    if name == "audit":
        return not any(argument.startswith("--file") for argument in arguments)
    return name not in _OFFLINE


def _start(*, needs_database: bool) -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = f"tariffs.settings.{'server' if needs_database else 'offline'}"
    django.setup()


def _usage() -> str:
    lines = [
        f"  {name.replace('_', '-'):<16}{import_module(module).Command.help}"
        for name, module in _own_commands().items()
    ]
    return "\n".join(["Usage: pliego COMMAND [--lang es|en] [--help]", "", *sorted(lines)])
