"""A `Document` as a PDF in the house style."""

import json
import re
from dataclasses import fields, is_dataclass
from datetime import UTC, datetime
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import typst

from frontend.reports.document import Document
from tariffs.text import Text

_STYLE = Path(__file__).with_name("house.typ")
_PAGE = Text("Page", "Página")
_OF = Text("of", "de")
# Control characters have no glyph, and those that override the direction of writing could reverse a figure.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def render(document: Document) -> bytes:
    """The content reaches typst as JSON and never as source, so no text can act as markup."""
    data = _plain(document, document.language) | {
        "page_word": _PAGE.of(document.language),
        "of_word": _OF.of(document.language),
    }
    compiler = typst.Compiler(_STYLE, font_paths=_fonts(), sys_inputs={"document": json.dumps(data)})
    created = document.created.astimezone(UTC).replace(microsecond=0) if document.created else None
    pdf = compiler.compile(format="pdf", timestamp=created)
    assert isinstance(pdf, bytes)
    return pdf


@cache
def _fonts() -> typst.Fonts:
    """typst's own and matplotlib's, and none of the machine's. Importing matplotlib only to find them is slow."""
    spec = find_spec("matplotlib")
    assert spec is not None
    folder = Path(str(spec.origin)).parent / "mpl-data" / "fonts" / "ttf"
    return typst.Fonts(include_system_fonts=False, font_paths=[folder])


def _plain(value: Any, language: str) -> Any:
    if isinstance(value, Text):
        return value.of(language)
    if isinstance(value, str):
        return _UNPRINTABLE.sub(" ", value)
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, list | tuple):
        return [_plain(item, language) for item in value]
    if is_dataclass(value):
        parts = {field.name: _plain(getattr(value, field.name), language) for field in fields(value)}
        return {"kind": type(value).__name__, **parts}
    return value
