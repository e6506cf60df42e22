"""Numbers as people write them. Each is read twice, once for each decimal mark."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from tariffs.reading.units import CURRENCY

POINT, COMMA = "point", "comma"
_LONGEST = 400
_SIGNS = str.maketrans("−–’\u00a0\u202f\u2009", "--'   ")
_PARTS = re.compile(
    rf"(?P<before>(?:[-+( ]|{CURRENCY})*+)(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?(?:e[+-]?\d{{1,3}})?)(?P<after>.*)",
    re.ASCII | re.IGNORECASE,
)
_CURRENCY = re.compile(CURRENCY, re.IGNORECASE)
_AFTER = re.compile(r"(\)?) ?([^\d()-]*(?:-[^\d()-]+)?)([)-]?)")
_ACCOUNTING_ZERO = re.compile(rf"(?:{CURRENCY}) *-", re.IGNORECASE)


def _form(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"\d*|[1-9]\d{{0,2}}(?P<group>[{group} '])\d{{3}}(?:(?P=group)\d{{3}})*(?![eE])"
    return re.compile(rf"(?P<whole>{whole})(?:[{mark}](?P<part>\d*))?(?P<power>[eE].+)?")


_FORMS = {POINT: _form(".", ","), COMMA: _form(",", ".")}


@dataclass(frozen=True)
class Number:
    by_mark: dict[str, Decimal]
    """`1,234` has two readings, `1,23` one, and `12` the same one twice."""
    unit: str = ""
    is_money: bool = False


@lru_cache(maxsize=4096)
def parse(text: str) -> Number | None:
    text = text.translate(_SIGNS)
    if _ACCOUNTING_ZERO.fullmatch(text):
        return Number(dict.fromkeys(_FORMS, Decimal(0)), is_money=True)
    parts = _PARTS.fullmatch(text) if len(text) < _LONGEST else None
    after = parts and _AFTER.fullmatch(parts["after"].strip())
    if not parts or not after:
        return None
    before, currencies = _CURRENCY.subn("", parts["before"])
    signs = before.replace(" ", "") + "n" + after[1] + after[3]
    if signs not in ("n", "+n", "-n", "(n)", "n-") or currencies > 1:
        return None
    sign = "" if signs in ("n", "+n") else "-"
    by_mark = {
        mark: Decimal(f"{sign}0{re.sub('[^0-9]', '', match['whole'])}.{match['part'] or ''}{match['power'] or ''}")
        for mark, form in _FORMS.items()
        if (match := form.fullmatch(parts["digits"]))
    }
    return Number(by_mark, after[2].strip(), bool(currencies)) if by_mark else None


def readings(text: str) -> dict[str, Decimal]:
    number = parse(text)
    return number.by_mark if number else {}
