"""A pass over a workbook's XML before calamine loads it.

Calamine reads an error or an uncalculated formula as a blank, and sets memory aside for the whole span of a sheet.
"""

import posixpath
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from xml.parsers import expat

from tariffs import limits
from tariffs.reading import sizes
from tariffs.reading.sheet import Broken, error_cell, uncalculated

Position = tuple[int, int]
"""Row and column, from 0."""
_REFERENCE = re.compile(r"([A-Za-z]{1,7})(\d{1,10})", re.ASCII)


@dataclass
class Survey:
    rows: int = 0
    columns: int = 0
    letters: int = 0
    """Text that is stored once and repeated on loading."""
    broken: dict[Position, Broken] = field(default_factory=dict)
    merged: list[tuple[Position, Position]] = field(default_factory=list)

    def reach(self, rows: int, columns: int) -> None:
        self.rows, self.columns = max(self.rows, rows), max(self.columns, columns)


def _local(name: str) -> str:
    return name.rpartition(":")[2]


class _Walker:
    """Calls `start` and `end` with each element's name, less its prefix. `text` gathers the letters between."""

    def __init__(self) -> None:
        self.text: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        """Most walkers need only the starts."""

    def walk(self, xml: bytes) -> None:
        def refuse(*_: object) -> None:
            raise ValueError("A workbook has no document type")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = refuse
        parser.StartElementHandler = lambda name, attributes: self.start(_local(name), attributes)
        parser.EndElementHandler = lambda name: self.end(_local(name))
        parser.CharacterDataHandler = self.text.append
        parser.Parse(xml, True)

    def taken_text(self) -> str:
        text = "".join(self.text)
        self.text.clear()
        return text


class _Elements(_Walker):
    def __init__(self, xml: bytes) -> None:
        super().__init__()
        self.found: dict[str, list[dict[str, str]]] = {}
        self.walk(xml)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.found.setdefault(tag, []).append({_local(name): value for name, value in attributes.items()})


class _SharedStrings(_Walker):
    def __init__(self) -> None:
        super().__init__()
        self.lengths: list[int] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "sst":
            sizes.refuse_beyond(limits.CELLS, int(attributes.get("uniqueCount", 0)), "sharedStrings.xml")

    def end(self, tag: str) -> None:
        if tag == "si":
            self.lengths.append(len(self.taken_text()))


def _position(reference: str) -> Position:
    match = _REFERENCE.fullmatch(reference)
    if not match or not int(match[2]):
        raise ValueError(reference)
    column = 0
    for letter in match[1].upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1


class _XlsxSheet(_Walker):
    def __init__(self, lengths: list[int]) -> None:
        super().__init__()
        self.survey, self.lengths = Survey(), lengths
        self.row = self.column = -1
        self.kind, self.has_result = "", False
        self.formula: str | None = None
        self.value: str | None = None
        self.zeros: dict[Position, Broken] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        if tag == "c":
            self.row, self.column = _position(attributes["r"]) if "r" in attributes else (self.row, self.column + 1)
            self.kind, self.formula, self.value = attributes.get("t", "n"), None, None
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.survey.merged.append((_position(first), _position(last or first)))

    def end(self, tag: str) -> None:
        if tag in ("v", "is"):
            self.value = self.taken_text()
        elif tag == "f":
            self.formula = self.taken_text()
        elif tag == "c" and (self.value is not None or self.formula is not None or self.kind == "e"):
            self._cell((self.row, self.column))

    def _cell(self, position: Position) -> None:
        self.survey.reach(self.row + 1, self.column + 1)
        if self.kind == "e":
            self.survey.broken[position] = error_cell(self.value or "#N/A")
        elif self.kind == "s" and self.value:
            self.survey.letters += self.lengths[int(self.value)]
        elif self.formula is None:
            return
        elif self.value is None or (not self.value and self.kind != "str"):
            self.survey.broken[position] = uncalculated(self.formula)
        elif self.value == "0":
            self.zeros[position] = uncalculated(self.formula)
        else:
            self.has_result = True


def of_xlsx(parts: Mapping[str, bytes]) -> dict[str, Survey]:
    """`parts` are the zip's members, by their names in lower case."""
    book, strings = _Elements(parts["xl/workbook.xml"]).found, _SharedStrings()
    links = {
        link["Id"]: link["Target"] for link in _Elements(parts["xl/_rels/workbook.xml.rels"]).found["Relationship"]
    }
    if xml := parts.get("xl/sharedstrings.xml"):
        strings.walk(xml)
    awaits_calculation = any(one.get("fullCalcOnLoad") in ("1", "true") for one in book.get("calcPr", ()))
    surveys: dict[str, Survey] = {}
    for entry in book["sheet"]:
        sheet, path = _XlsxSheet(strings.lengths), posixpath.normpath(posixpath.join("/xl", links[entry["id"]]))
        sheet.walk(parts[path.lstrip("/").lower()])
        # Programs that write formulas without working them out save 0 for each, and ask for a calculation on opening.
        if awaits_calculation and not sheet.has_result:
            sheet.survey.broken |= sheet.zeros
        if surveys.setdefault(entry["name"], sheet.survey) is not sheet.survey:
            raise ValueError(entry["name"])
    return surveys


class _OdsContent(_Walker):
    def __init__(self) -> None:
        super().__init__()
        self.surveys: dict[str, Survey] = {}
        self.survey, self.cell = Survey(), dict[str, str]()
        self.row = self.column = self.spaces = 0
        self.height = 1

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table":
            self.survey, self.row = Survey(), 0
            if self.surveys.setdefault(attributes.get("table:name", ""), self.survey) is not self.survey:
                raise ValueError(attributes)
        elif tag == "table-row":
            self.height, self.column = _count(attributes, "table:number-rows-repeated"), 0
        elif tag in ("table-cell", "covered-table-cell"):
            self.cell, self.spaces = attributes, 0
            self.text.clear()
        elif tag == "s":
            self.spaces += _count(attributes, "text:c")

    def end(self, tag: str) -> None:
        if tag == "table-row":
            self.row += self.height
        elif tag in ("table-cell", "covered-table-cell"):
            width = _count(self.cell, "table:number-columns-repeated")
            if any(name.startswith("office:") or name == "table:formula" for name in self.cell):
                self._cell(width, self.taken_text())
            self.column += width

    def _cell(self, width: int, text: str) -> None:
        cell, survey = self.cell, self.survey
        survey.reach(self.row + self.height, self.column + width)
        sizes.refuse_beyond(limits.CELLS, survey.rows * survey.columns, f"{survey.rows:,} × {survey.columns:,}")
        survey.letters += (len(text) + self.spaces + sum(map(len, cell.values()))) * width * self.height
        if (span := _count(cell, "table:number-rows-spanned")) > 1:
            survey.merged.append(((self.row, self.column), (self.row + span - 1, self.column)))
        if cell.get("calcext:value-type") == "error" or ("table:formula" in cell and text.startswith(("#", "Err:"))):
            broken = error_cell(text or "#N/A")
        elif "table:formula" in cell and "office:value-type" not in cell and not self._gave_empty_text():
            broken = uncalculated(cell["table:formula"].partition("=")[2])
        else:
            return
        rows, columns = range(self.row, self.row + self.height), range(self.column, self.column + width)
        survey.broken |= {(row, column): broken for row in rows for column in columns}

    def _gave_empty_text(self) -> bool:
        return '""' in self.cell["table:formula"]


def _count(attributes: Mapping[str, str], name: str) -> int:
    count = int(attributes.get(name, 1))
    if count < 0:
        raise ValueError(name)
    return count


def of_ods(parts: Mapping[str, bytes]) -> dict[str, Survey]:
    content = _OdsContent()
    content.walk(parts["content.xml"])
    return content.surveys
