"""The map as an SVG file with its legend, for downloads and reports.

The commands load neither Django's templates nor its catalogues, so this brings its own.
"""

import gettext
from functools import cache
from pathlib import Path

from django.template import Context, Engine, Library

from frontend import catalogues
from frontend.maps.picture import Picture
from tariffs.text import Text

_LEGEND_HEIGHT = 70

register = Library()


@register.simple_tag(takes_context=True)
def translate(context: Context, message: str) -> str:
    return Text(message, _spanish().gettext(message)).of(context["language"])


@register.filter
def text(words: str) -> str:
    """The legend's labels are already in the file's language."""
    return words


@cache
def _spanish() -> gettext.GNUTranslations:
    catalogues.compile_if_stale()
    with catalogues.COMPILED.open("rb") as file:
        return gettext.GNUTranslations(file)


@cache
def _engine() -> Engine:
    return Engine(dirs=[str(Path(__file__).parent.parent / "templates")], builtins=[__name__])


def svg_file(picture: Picture, illustrative: bool, language: str) -> bytes:
    strokes = [{**vars(stroke), "label": stroke.label.of(language)} for stroke in picture.strokes]
    values = {
        "picture": {**vars(picture), "strokes": strokes},
        "height": picture.height + _LEGEND_HEIGHT,
        "illustrative": illustrative,
        "language": language,
    }
    svg = _engine().get_template("maps/file.html").render(Context(values, use_l10n=False))
    return "".join(letter for letter in svg if letter >= " " or letter == "\n").encode()  # XML has no controls.
