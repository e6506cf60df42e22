"""Compiles the Spanish catalogue. The package's build runs this too, so it imports nothing of Pliego."""

import os
from pathlib import Path

SOURCES = Path(__file__).parent / "locale" / "es"
COMPILED = SOURCES / "LC_MESSAGES" / "django.mo"


def compile_if_stale() -> None:
    """Joins the .po files, one for each part of the interface. An installed package has only the compiled one."""
    sources = sorted(SOURCES.glob("*.po"))
    if not sources or (COMPILED.exists() and COMPILED.stat().st_mtime > max(s.stat().st_mtime for s in sources)):
        return
    from babel.messages.catalog import Catalog
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    catalogue = Catalog(locale="es", fuzzy=False)
    for source in sources:
        with source.open("rb") as file:
            for message in read_po(file, locale="es", abort_invalid=True):
                if message.id:
                    catalogue[message.id] = message
    COMPILED.parent.mkdir(exist_ok=True)
    draft = COMPILED.with_suffix(f".{os.getpid()}.mo")
    with draft.open("wb") as file:
        write_mo(file, catalogue)
    draft.replace(COMPILED)
