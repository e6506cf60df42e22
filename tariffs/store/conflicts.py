"""The refusal of an operation that is sound in itself but does not fit the present state of things."""

from tariffs.problems import InputError, Place
from tariffs.text import Text


class Conflict(InputError):
    """The API answers 409."""

    def __init__(self, code: str, message: Text) -> None:
        super().__init__(Place().error(code, message))
