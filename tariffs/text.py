"""Words in both of the product's languages. The engine has no catalogue, so it carries both."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

LANGUAGES = ("es", "en")
DEFAULT_LANGUAGE = "es"


@dataclass(frozen=True)
class Text:
    en: str
    es: str

    def of(self, language: str) -> str:
        return self.en if language.startswith("en") else self.es

    def __add__(self, other: "Text") -> "Text":
        return Text(self.en + other.en, self.es + other.es)

    def __bool__(self) -> bool:
        return bool(self.en)


NOTHING = Text("", "")


def same(words: str) -> Text:
    """Words that need no translation."""
    return Text(words, words)


def fold(name: str) -> str:
    """A name without its case, accents, spacing or punctuation, for comparing."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", name.casefold()) if letter.isalnum())


def listing(names: Sequence[str], most: int = 8) -> str:
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown}… (+{len(names) - most})"


def nearest(name: str, known: Iterable[str]) -> Text:
    """A sentence that offers the known name most like this one, or nothing if none is close."""
    by_fold = {fold(candidate): candidate for candidate in known}
    matches = get_close_matches(fold(name)[:80], by_fold, n=1, cutoff=0.6)
    if not matches:
        return NOTHING
    return Text(f" Did you mean “{by_fold[matches[0]]}”?", f" ¿Quiso decir «{by_fold[matches[0]]}»?")
