"""What every `pliego` command shares: `--lang`, and exit status 2 with all errors and no traceback."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from tariffs.problems import InputError, Problem
from tariffs.text import DEFAULT_LANGUAGE, LANGUAGES, Text

BAD_INPUT = 2

_SEVERITIES = {
    "error": Text("Error", "Error"),
    "warning": Text("Warning", "Advertencia"),
    "info": Text("Note", "Nota"),
}


class PliegoCommand(BaseCommand):
    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath", "--traceback", "--no-color", "--force-color")
    }
    language = DEFAULT_LANGUAGE

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand.replace("_", "-"), **kwargs)
        parser.add_argument("--lang", choices=LANGUAGES, default=DEFAULT_LANGUAGE, help="the language of messages")
        return parser

    def execute(self, *args: Any, **options: Any) -> str | None:
        self.language = options["lang"]
        try:
            return super().execute(*args, **options)
        except InputError as error:
            for problem in sorted(error.problems, key=lambda problem: not problem.is_error):
                self.stderr.write(self._described(problem))
            sys.exit(BAD_INPUT)

    def say(self, text: Text) -> None:
        self.stdout.write(text.of(self.language))

    def list_findings(self, findings: Iterable[Problem]) -> None:
        for finding in findings:
            self.stdout.write(self._described(finding))

    def _described(self, problem: Problem) -> str:
        return f"{_SEVERITIES[problem.severity].of(self.language)}: {problem.describe(self.language)}"

    @contextmanager
    def progress(self, label: Text) -> Iterator["_Bar"]:
        bar = _Bar(label.of(self.language))
        try:
            yield bar
        finally:
            bar.clear()


class _Bar:
    """Drawn only on a terminal, so that pipes and logs stay clean."""

    _WIDTH = 30

    def __init__(self, label: str) -> None:
        self._label = label

    def __call__(self, fraction: float) -> None:
        self._draw(f"{self._label} [{'#' * round(fraction * self._WIDTH):.<{self._WIDTH}}] {fraction:4.0%}")

    def clear(self) -> None:
        self._draw(" " * (len(self._label) + self._WIDTH + 8) + "\r")

    def _draw(self, line: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
