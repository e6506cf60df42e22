"""The free format of PSS/E RAW: fields in lines, and lines in sections."""

import io
import re
from collections.abc import Iterator

from network.readers.case import fault
from network.readers.record import NUMBER, Record, to_float


def _field(after_quote: str) -> re.Pattern[str]:
    return re.compile(rf"""\s*+(?:(['"])(.*?)\1(?={after_quote})|([^\s,/'"]*+)(?!['"]))\s*+(,?)""")


# Names hold bare apostrophes. If closing each name at the first chance leaves a stray one, only a comma closes it.
_FIELDS = (_field(r"[\s,/]|$"), _field(r"\s*+(?:,|/|$)"))


def split(text: str, line: int) -> Record:
    """Commas or blanks separate fields, and a slash outside quotes starts a comment."""
    for pattern in _FIELDS:
        fields: list[str] = []
        position = 0
        while match := pattern.match(text, position):
            quote, quoted, bare, comma = match.groups()
            if not (quote or bare or comma):
                return Record(line, fields)
            fields.append(quoted.replace(quote * 2, quote).strip() if quote else bare)
            position = match.end()
    raise fault(line, "A quotation mark is not closed.", "Hay una comilla sin cerrar.", text.strip())


def _ends_section(record: Record) -> bool:
    """A row of data may start with 0 too, but then other figures follow."""
    others = (str(field) for field in record.fields[1:])
    return record.fields[0] == "0" and not any(NUMBER.fullmatch(field) and to_float(field) for field in others)


class Lines:
    def __init__(self, text: str) -> None:
        self._lines = enumerate(io.StringIO(text.rstrip("\x1a\0 \r\n"), newline=None), 1)
        self._ahead: Record | None = None
        self.line = 0
        self.has_quit = False
        """Whether a Q has said that the remaining sections are empty."""

    def heading(self) -> tuple[Record, str]:
        """The first record and its whole text. The two titles after it may hold anything."""
        for self.line, text in self._lines:  # noqa: B020
            if text.strip() and not text.lstrip().startswith("@!"):
                for _ in range(2):
                    next(self._lines, None)
                return split(text, self.line), text
        raise fault(None, "The file is empty.", "El archivo está vacío.")

    def peek(self) -> Record | None:
        while self._ahead is None and not self.has_quit and (numbered := next(self._lines, None)):
            self.line, text = numbered
            if not text.lstrip().startswith("@!") and (record := split(text, self.line)).fields:
                self.has_quit = text.partition("/")[0].strip() in ("Q", "q")
                self._ahead = None if self.has_quit else record
        return self._ahead

    def take(self) -> Record:
        record, self._ahead = self.peek(), None
        if record is None:
            raise fault(
                self.line,
                "The file ends in the middle of its data: it seems to be cut short.",
                "El archivo termina en medio de los datos: parece estar incompleto.",
            )
        return record

    def section(self) -> Iterator[Record]:
        """The records up to the closing 0. A record of several lines takes the rest with `take`."""
        if self.peek() is None:
            return
        while (self.peek() or not self.has_quit) and not _ends_section(record := self.take()):
            yield record

    def skip_settings(self) -> None:
        """Revisions 34 and 35 may start with solver options, each under a keyword."""
        first = self.peek()
        if first and (first.text(0)[:1].isalpha() or _ends_section(first)):
            for _ in self.section():
                pass
