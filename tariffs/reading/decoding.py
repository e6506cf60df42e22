"""Bytes as text: by the byte-order mark, then UTF-16 by its NULs, strict UTF-8, and Windows-1252."""

import codecs
import re

from tariffs.reading.sheet import BadCell
from tariffs.text import Text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 4096
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]")
_OTHER_ALPHABET = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}")
_DOS_OR_MAC_LETTER = re.compile(rb"[A-Za-z][\x82\x87\x8e\x9c\xa1\xa2\xa3\xa4][a-z]|[a-z][\x82\x87\x8e\xa2]")
"""Where the code pages of DOS and old Macs keep Spanish letters, Windows-1252 has signs that no word holds."""


def decoded(data: bytes) -> str:
    """Never fails, so it serves for part of a file. A letter that cannot be made out is replaced."""
    return data.decode(_encoding(data), errors="replace")


def exact_text(data: bytes) -> str:
    """Raises `BadCell` for what is not text, or is in an encoding that would garble its letters."""
    try:
        encoding = _encoding(data)
        if encoding == "cp1252" and any(s.search(data) for s in (_UTF8_LETTER, _OTHER_ALPHABET, _DOS_OR_MAC_LETTER)):
            raise UnicodeError(encoding)
        text = data.decode(encoding).rstrip("\0\x1a")
    except UnicodeError:
        message = Text(
            "The text's encoding is mixed, damaged or unknown. Save the file as CSV UTF-8.",
            "La codificación del texto está mezclada, dañada o no se reconoce. Guarde el archivo como CSV UTF-8.",
        )
        raise BadCell("bad_encoding", message) from None
    if "\0" in text:
        message = Text(
            "It is not CSV, JSON, a workbook (xlsx, xls, ods) or a zip of those.",
            "No es un CSV, un JSON, un libro (xlsx, xls, ods) ni un zip que los contenga.",
        )
        raise BadCell("unreadable", message)
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "latin-1" if b"\0" in sample else "cp1252"
    return "utf-8"
