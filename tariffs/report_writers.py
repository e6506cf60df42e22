"""What apps above this one write when a command is given `--report`.

They register in the setting REPORT_WRITERS, by dotted name, so a command that writes no report imports none.
"""

from pathlib import Path

from django.conf import settings
from django.utils.module_loading import import_string

from tariffs.text import Text

RUN = "run"
"""Its writer takes the study and its results."""
MONTH = "month"
"""Its writer takes the study, its results and the month's bill."""


def write(kind: str, folder: Path, language: str, *subject: object) -> list[str]:
    """The names of the files that were written."""
    return list(import_string(settings.REPORT_WRITERS[kind])(folder, language, *subject))


def written(names: list[str]) -> Text:
    return Text(f"Also written: {', '.join(names)}", f"También se escribieron: {', '.join(names)}")
