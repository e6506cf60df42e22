"""Compares the unit in a heading with the one that its column is declared in."""

import re
import unicodedata
from decimal import Decimal

from tariffs.tables.spec import Column, Kind

CURRENCY = r"b/\.?|us\$|usd|pab|\$"
_MONEY = re.compile(rf"balboas?|dolar(?:es)?|dollars?|{CURRENCY}")
_MULTIPLE = re.compile(r"(miles|thousands?|k(?=¤))|(millones|millions?|mm?(?=¤))")
_FILLER = re.compile(r"\b(?:en|in|de|of)\b|[\s.·_-]")
_FAMILIES: tuple[dict[str, str], ...] = (
    {"¤": "1"},
    {"w": "0.001", "kw": "1", "mw": "1000", "gw": "1000000"},
    {"kwh": "1", "mwh": "1000", "gwh": "1000000"},
    {"v": "0.001", "kv": "1"},
    {"m": "0.001", "km": "1", "mi": "1.609344", "millas": "1.609344"},
    {"kva": "1", "mva": "1000"},
    {"": "1", "pu": "1", "fraccion": "1", "fraction": "1", "%": "0.01", "porcentaje": "0.01", "percent": "0.01"},
    {"h": "1", "horas": "1", "hours": "1"},
    {"°": "1", "deg": "1", "degrees": "1", "grados": "1"},
    {"kwano": "1", "kwyear": "1", "mwano": "1000", "mwyear": "1000"},
    {"kwmes": "1", "kwmonth": "1", "mwmes": "1000", "mwmonth": "1000"},
)
PERCENT = Decimal("0.01")


def _plain(unit: str) -> str:
    letters = unicodedata.normalize("NFKD", unit.casefold())
    text = _MONEY.sub("¤", "".join(letter for letter in letters if not unicodedata.combining(letter)))
    return _FILLER.sub("", re.sub(r"\b(?:por|per)\b", "/", text))


def _ratio(written: str, declared: str) -> Decimal | None:
    if written == declared:
        return Decimal(1)
    family = next((family for family in _FAMILIES if written in family and declared in family), None)
    return Decimal(family[written]) / Decimal(family[declared]) if family else None


def _factor(written: str, declared: str) -> Decimal | None:
    multiple = 1
    if match := _MULTIPLE.match(written):
        multiple, written = 1000 if match[1] else 1_000_000, written[match.end() :] or declared
    (top, _, bottom), (declared_top, _, declared_bottom) = written.partition("/"), declared.partition("/")
    above, below = _ratio(top, declared_top), _ratio(bottom.replace("/", ""), declared_bottom.replace("/", ""))
    return multiple * above / below if above and below else None


def factor(written: str, column: Column) -> Decimal | None:
    """What turns a number in the written unit into the column's. None if the two cannot be compared."""
    if not written or not column.kind.is_numeric:
        return Decimal(1)
    declared = (column.unit.es, column.unit.en) if column.unit else ("$" if column.kind is Kind.MONEY else "",)
    return next(filter(None, (_factor(_plain(written), _plain(unit)) for unit in declared)), None)
