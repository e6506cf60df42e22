"""Dates, months and hours as people and spreadsheets write them. Each is read day first and month first."""

import re
from datetime import datetime, timedelta
from functools import lru_cache

from tariffs.tables.spec import Kind

DAY_FIRST, MONTH_FIRST = "dmy", "mdy"
_MONTHS = (
    *("enero january", "febrero february", "marzo march", "abril april", "mayo may", "junio june", "julio july"),
    *("agosto august", "septiembre setiembre september", "octubre october", "noviembre november"),
    "diciembre december",
)
_MONTH_NUMBERS = {
    name[:length]: number for number, names in enumerate(_MONTHS, 1) for name in names.split() for length in (3, 4, 12)
}
_WEEKDAY = re.compile(r"^(?:lunes|martes|mi[eé]rcoles|jueves|viernes|s[aá]bado|domingo|[a-z]{3,6}day),? +")
_FILLER = re.compile(r"\b(?:del?|of)\b|(?<=\d)(?:st|nd|rd|th|ro|º|°)(?![a-z])")
_TIME = re.compile(
    r"(?:t|,? )(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)? ?(?P<zone>z|utc|[+-]\d\d:?\d\d)?$",
    re.ASCII,
)
_PANAMA_TIME = (None, "-05:00", "-0500")
_SERIAL = re.compile(r"[1-7]\d{4}(?:[.,]\d+)?", re.ASCII)
_SERIAL_ZERO = datetime(1899, 12, 30)
_FIRST_SHORT_YEAR = 1950
_LONGEST = 80

_Day = tuple[str, str, str]
"""The year, month and day as written."""


@lru_cache(maxsize=4096)
def readings(text: str, kind: Kind) -> dict[str, datetime]:
    """`03/04/2011` has two readings, `15/04/2011` one, and `2011-04-03` the same one twice."""
    text = " ".join(text.lower().split())
    if len(text) > _LONGEST:
        return {}
    if _SERIAL.fullmatch(text):
        moment = _SERIAL_ZERO + timedelta(minutes=round(float(text.replace(",", ".")) * 24 * 60))
        found = dict.fromkeys((DAY_FIRST, MONTH_FIRST), moment)
    else:
        found = _written(text, kind)
    return {order: moment for order, moment in found.items() if kind is not Kind.MONTH or _names_a_month(moment)}


def _names_a_month(moment: datetime) -> bool:
    """Excel can turn `jul-11` into 11 July of this year, so a day within the month is not taken for that month."""
    return moment.day == 1 or (moment.year < datetime.max.year and (moment + timedelta(days=1)).day == 1)


def _written(text: str, kind: Kind) -> dict[str, datetime]:
    clock = _TIME.search(text)
    since_midnight = _time_of_day(clock, kind) if clock else timedelta()
    day = _FILLER.sub(" ", _WEEKDAY.sub("", text[: clock.start()] if clock else text))
    if since_midnight is None or not re.fullmatch(r"[a-z0-9 ,./-]+", day):
        return {}
    found = {}
    for order, parts in _orders(re.findall(r"[a-z]+|\d+", day), kind).items():
        try:
            found[order] = _midnight(*parts) + since_midnight
        except (ValueError, OverflowError):
            continue
    return found


def _time_of_day(clock: re.Match[str], kind: Kind) -> timedelta | None:
    hour, minute, second = int(clock["hour"]), int(clock["minute"]), int(clock["second"] or 0)
    if hour > (12 if clock["half"] else 24) or minute > 59 or second > 59 or (hour == 24 and minute):
        return None
    if kind is not Kind.HOUR:
        return timedelta()
    if clock["zone"] not in _PANAMA_TIME:
        return None
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    # A spreadsheet's series of hours drifts to 12:59:59.999.
    return timedelta(hours=hour, minutes=minute + round(second / 60))


def _orders(words: list[str], kind: Kind) -> dict[str, _Day]:
    match words:
        case [digits] if len(digits) == 8:
            day = (digits[:4], digits[4:6], digits[6:])
        case [digits] if len(digits) == 6 and kind is Kind.MONTH and digits.startswith(("19", "20")):
            day = (digits[:4], digits[4:], "1")
        case [year, month] if kind is Kind.MONTH and len(year) == 4 and year.isdigit():
            day = (year, month, "1")
        case [month, year] if kind is Kind.MONTH and (len(year) == 4 or month.isalpha()):
            day = (year, month, "1")
        case [year, month, number] if len(year) == 4 and year.isdigit():
            day = (year, month, number)
        case [first, second, year] if first.isdigit() and second.isdigit():
            return {DAY_FIRST: (year, second, first), MONTH_FIRST: (year, first, second)}
        case [first, second, year]:
            day = (year, first, second) if first.isalpha() else (year, second, first)
        case _:
            return {}
    return dict.fromkeys((DAY_FIRST, MONTH_FIRST), day)


def _midnight(year: str, month: str, day: str) -> datetime:
    if len(year) not in (2, 4):
        raise ValueError(year)
    full_year = int(year) if len(year) == 4 else _FIRST_SHORT_YEAR + (int(year) - _FIRST_SHORT_YEAR) % 100
    return datetime(full_year, _MONTH_NUMBERS.get(month) or int(month), int(day))
