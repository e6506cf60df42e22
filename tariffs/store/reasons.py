"""The reason that a person gives for a decision."""

from tariffs.problems import InputError, Place
from tariffs.text import Text

LONGEST_REASON = 2000


def checked_reason(text: str) -> str:
    """Without control characters. Raises `InputError` if it is blank or too long."""
    spaced = (letter if letter.isprintable() or letter == "\n" else " " for letter in text.replace("\r\n", "\n"))
    reason, place = "".join(spaced).strip(), Place(column="reason")
    if not reason:
        raise InputError(place.error("required", Text("Give the reason.", "Indique el motivo.")))
    if len(reason) > LONGEST_REASON:
        message = Text(f"It is over {LONGEST_REASON:,} characters.", f"Supera los {LONGEST_REASON:,} caracteres.")
        raise InputError(place.error("too_long", message))
    return reason
