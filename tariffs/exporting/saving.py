"""Writes a study to a path, in the format that its extension names."""

from collections.abc import Collection
from pathlib import Path

from tariffs.engine.study import Study
from tariffs.exporting import WRITERS
from tariffs.problems import InputError, Place
from tariffs.text import Text
from tariffs.writing import staged


def check_destination(path: Path, *, overwrite: bool, formats: Collection[str] = tuple(WRITERS)) -> None:
    """A workbook that is already there may hold days of typing."""
    place = Place(value=str(path))
    if _format(path) not in formats:
        endings = ", ".join(f".{name}" for name in formats)
        message = Text(f"The file's name must end in {endings}.", f"El nombre del archivo debe terminar en {endings}.")
        raise InputError(place.error("unknown_format", message))
    if path.exists() and not overwrite:
        message = Text(
            "This file exists. Choose another name, or add --force to replace it.",
            "Este archivo ya existe. Elija otro nombre o añada --force para reemplazarlo.",
        )
        raise InputError(place.error("would_overwrite", message))


def save_study(study: Study, path: Path) -> None:
    """The whole file, or none of it."""
    with staged(path.parent) as scratch, (scratch / path.name).open("wb") as file:
        WRITERS[_format(path)](study, file)


def _format(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")
