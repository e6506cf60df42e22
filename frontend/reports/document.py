"""What a PDF says, with nothing about how it looks. Every string is printed as it is, and none is markup."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from tariffs.text import DEFAULT_LANGUAGE, Text

ILLUSTRATIVE = Text("Illustrative data", "Datos ilustrativos")
DRAFT = Text("Draft", "Borrador")


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[1, 2] = 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    quiet: bool = False
    leads: bool = False
    """Kept on the same page as what follows."""


@dataclass(frozen=True)
class Notice:
    text: str
    tone: Literal["info", "warning"] = "info"


@dataclass(frozen=True)
class Fact:
    label: str
    value: str
    code: bool = False
    """In fixed width, as for a hash."""


@dataclass(frozen=True)
class Facts:
    facts: Sequence[Fact]


@dataclass(frozen=True)
class Card:
    label: str
    value: str
    note: str = ""
    headline: bool = False
    """The figure that the reader came for."""


@dataclass(frozen=True)
class Cards:
    """Side by side."""

    cards: Sequence[Card]


@dataclass(frozen=True)
class Noted:
    """A cell with a note in smaller type, beside it or, if there is no room, beneath it."""

    text: str
    note: str


@dataclass(frozen=True)
class GridColumn:
    heading: str
    figures: bool = False
    """Aligned to the right."""
    share: int = 0
    """Its part of the spare width. With none it is as wide as its cells, so give a share to users' text."""


@dataclass(frozen=True)
class GridRow:
    cells: Sequence[str | Noted]
    style: Literal["plain", "group", "subtotal"] = "plain"
    """A group's one cell spans the table, and is repeated on each page that its rows reach."""


@dataclass(frozen=True)
class Grid:
    """A table. Its headings are repeated on each page."""

    columns: Sequence[GridColumn]
    rows: Sequence[GridRow]
    totals: Sequence[str] = ()
    """A cell for each column, or none."""
    unbroken: bool = False
    """Kept on one page, so it must be short."""
    scale: float = 1
    """Of its type and padding."""
    width: float = 1
    """As a part of the page's."""

    def __post_init__(self) -> None:
        # typst would let a short row draw its last cells from the next one, and so shift every later figure.
        for row in (*self.rows, *([GridRow(self.totals)] if self.totals else ())):
            wanted = 1 if row.style == "group" else len(self.columns)
            if len(row.cells) != wanted:
                raise ValueError(f"A row has {len(row.cells)} cells and needs {wanted}: {row.cells}")


@dataclass(frozen=True)
class Figure:
    svg: str
    caption: str
    width: float = 1
    """As a part of the page's."""


@dataclass(frozen=True)
class Contents:
    """The headings of level 1, with their pages. It ends its page."""

    title: str


Block = Heading | Paragraph | Notice | Facts | Cards | Grid | Figure | Contents


@dataclass(frozen=True, kw_only=True)
class Document:
    title: str
    subtitle: str = ""
    header: str
    """Whose document it is. It heads each page, beside the `reference`."""
    reference: str = ""
    footer: str = ""
    blocks: Sequence[Block]
    marks: Sequence[Text] = ()
    """Such as `ILLUSTRATIVE` and `DRAFT`. They are on every page."""
    created: datetime | None = None
    """With its time zone. The clock is never read, so the same document gives the same bytes."""
    language: str = DEFAULT_LANGUAGE
    landscape: bool = False
