"""Finds the interface's translatable messages. `python -m tests.frontend.messages` prints those with no Spanish."""

import io

from babel.messages.extract import extract
from babel.messages.pofile import read_po
from django.utils.translation.template import templatize

from frontend.catalogues import SOURCES

FRONTEND = SOURCES.parent.parent


def used():
    sources = [file.read_text(encoding="utf-8") for file in sorted(FRONTEND.rglob("*.py"))]
    for template in sorted(FRONTEND.rglob("*.html")):
        lines = templatize(template.read_text(encoding="utf-8")).splitlines()
        sources.append("\n".join(line.strip() for line in lines))
    found = (item[1] for source in sources for item in extract("python", io.BytesIO(source.encode())))
    return list(dict.fromkeys(message if isinstance(message, str) else message[0] for message in found))


def translated():
    """(English, Spanish) for every entry of every catalogue."""
    entries = []
    for source in sorted(SOURCES.glob("*.po")):
        with source.open("rb") as file:
            messages = [message for message in read_po(file, locale="es") if message.id]
        entries += [(m.id[0], m.string[0]) if m.pluralizable else (m.id, m.string) for m in messages]
    return entries


if __name__ == "__main__":
    from django.conf import settings

    settings.configure()
    known = dict(translated())
    print("\n".join(message for message in used() if not known.get(message)))
