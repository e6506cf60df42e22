"""The facts of the commands, tables, settings and migrations, and all of a release's together."""

import argparse
import hashlib
import re

from django.core.management import get_commands, load_command_class

from billing.tables import INVOICE_LINES
from tariffs.engine import registry
from tests.promises.breaches import choices, required
from tests.promises.python_facts import python_facts
from tests.support import ROOT

APPS = ("network", "tariffs", "billing", "frontend")
RELEASES = ROOT / "tests" / "promises" / "releases"


def parser_facts(parser):
    found, position = {}, 0
    for action in parser._actions:
        if action.help == argparse.SUPPRESS:
            continue
        facts = {"type": getattr(action.type, "__name__", "str"), "values": action.nargs}
        facts |= choices(action.choices) | required(action.required)
        if not action.option_strings:
            position += 1
        found |= dict.fromkeys(action.option_strings or [f"argument {position}"], facts)
    return found


def command_facts():
    own = {name: load_command_class(app, name) for name, app in get_commands().items() if app in APPS}
    return {name: parser_facts(command.create_parser("pliego", name)) for name, command in own.items()}


def _column(column):
    return {"kind": column.kind.value, "unit": column.unit.en}


def input_facts(column):
    names = {f"also called {name}": True for name in (*column.aliases, column.label.en, column.label.es)}
    facts = _column(column) | names | choices([choice.value for choice in column.choices]) | required(column.required)
    return facts | ({} if column.default is None else {"default": str(column.default)})


def table_facts():
    inputs, results = registry.input_tables().values(), [*registry.result_tables().values(), INVOICE_LINES]
    return {
        "input": {spec.name: {column.name: input_facts(column) for column in spec.columns} for spec in inputs},
        "results": {spec.name: {column.name: _column(column) for column in spec.columns} for spec in results},
        "calculations": {name: _calculation(method) for name, method in registry.methods().items()},
    }


def _calculation(method):
    """A new calculation may need anything. One that exists may need nothing more."""
    return {
        "tables": {spec.name: required(spec in method.needs) for spec in (*method.needs, *method.may_use)},
        "settings": {name: input_facts(each) for name, each in registry.settings_in_use([method.name]).items()},
        "results": {spec.name: True for spec in method.results},
    }


def environment_facts():
    sources = (file.read_text(encoding="utf-8") for app in APPS for file in (ROOT / app).rglob("*.py"))
    return {name: True for text in sources for name in re.findall(r'"((?:PLIEGO|DATABASE|REDIS)_[A-Z_]+)"', text)}


def migration_facts(root=ROOT):
    files = (file for app in APPS for file in root.glob(f"{app}/migrations/[0-9]*.py"))
    return {
        file.relative_to(root).as_posix(): hashlib.sha256(file.read_text(encoding="utf-8").encode()).hexdigest()
        for file in files
    }


FACTS = {
    "commands": command_facts,
    "tables": table_facts,
    "environment": environment_facts,
    "python": python_facts,
    "migrations": migration_facts,
}
"""Each is kept as NAME.json. The OpenAPI schema is kept whole, and reduced to facts when it is compared."""


def releases():
    return sorted(folder for folder in RELEASES.glob("[0-9]*"))
