"""The month's hourly readings, and the figures that each point takes from them."""

from collections.abc import Sequence
from itertools import accumulate

from billing.engine.concepts.sporadic_2011 import FREE_UP_TO_MW
from billing.engine.month import Month
from billing.tables import HOURLY_READINGS
from frontend.reports.live.amounts import ratio
from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Field, Sheet, fixed, formula, given, label, link, number
from tariffs.tables import columns as c
from tariffs.tables.inputs import POINTS
from tariffs.text import Text

MOST_ROWS = 100_000
"""Beyond it a spreadsheet is slow to open, so each point's hourly figures are fixed values."""
TOO_MANY = Text(
    f"With over {MOST_ROWS:,} hourly readings, their sums and maxima are fixed values.",
    f"Con más de {MOST_ROWS:,} lecturas horarias, sus sumas y máximas son valores fijos.",
)

_MWH = number("hourly_mwh", Text("Sum of the hours", "Suma de las horas"), "MWh", 3)
_ABOVE = number("above_band", Text("Above 10 MWh an hour", "Sobre 10 MWh por hora"), "MWh", 3)
_OWN = number("own_peak", Text("Highest hour", "Hora más alta"), "MW", 3)
_PEAK = number("peak", Text("Maximum, as part of its group", "Máxima, como parte de su grupo"), "MW", 3)
_GROUPS = Text("Groups by hour", "Grupos por hora")

Group = tuple[str, str]


def is_live(month: Month) -> bool:
    return sum(map(len, month.meters.hourly.values())) <= MOST_ROWS


def hourly_fields(model: Model, month: Month) -> list[Field]:
    """For the sheet `meters`, which has a row for each point. Adds the sheets that they rest on."""
    points = model.study[POINTS]
    series = [month.meters.hourly.get(point, {}) for point in points.texts("point")]
    groups = [
        (row.text("group"), row.text("side")) if row["group"] is not None and series[row.index] else None
        for row in points
    ]
    hours = _group_hours(month, groups)
    if is_live(month):
        _readings(model, month, groups, hours)
        ends = list(accumulate(map(len, series)))
        spans = [f"[{end - len(own)}:{end}]" if own else None for own, end in zip(series, ends, strict=True)]
        fields = [
            formula(column, (f"{total}{span})" if span else "0" for span in spans))
            for column, total in ((_MWH, "SUM(hourly.mwh"), (_ABOVE, "SUM(hourly.above_band"), (_OWN, "MAX(hourly.mwh"))
        ]
    else:
        fields = [
            fixed(_MWH, (sum(own.values()) for own in series)),
            fixed(_ABOVE, (sum(max(0, mwh - FREE_UP_TO_MW) for mwh in own.values()) for own in series)),
            fixed(_OWN, (max(own.values(), default=0) for own in series)),
        ]
    if hours:
        model.add(_groups(month, groups, hours))
    return [*fields, *_peaks(groups, hours)]


def _group_hours(month: Month, groups: Sequence[Group | None]) -> dict[tuple[Group, str], int]:
    """Each group's hours lie together, for MAX."""
    members = zip(month.study[POINTS].texts("point"), groups, strict=True)
    hours = {(group, hour) for point, group in members if group for hour in month.meters.hourly[point]}
    return {key: index for index, key in enumerate(sorted(hours))}


def _readings(model: Model, month: Month, groups: Sequence[Group | None], hours: dict[tuple[Group, str], int]) -> None:
    rows = [
        (point, hour, mwh, hours[group, hour] if group else None)
        for point, group in zip(model.study[POINTS].texts("point"), groups, strict=True)
        for hour, mwh in sorted(month.meters.hourly.get(point, {}).items())
    ]
    if not rows:
        return
    points, names, energies, links = zip(*rows, strict=True)
    fields = [
        label(c.POINT, points),
        label(HOURLY_READINGS["hour"], names),
        *([link("group_row", _GROUPS, links)] if hours else []),
        given(HOURLY_READINGS["mwh"], energies),
        formula(_ABOVE, f"MAX(0, mwh - {FREE_UP_TO_MW})"),
    ]
    model.add(Sheet("hourly", HOURLY_READINGS.label, HOURLY_READINGS.note, fields))


def _groups(month: Month, groups: Sequence[Group | None], hours: dict[tuple[Group, str], int]) -> Sheet:
    joint, column = [0.0] * len(hours), HOURLY_READINGS["mwh"]
    for point, group in zip(month.study[POINTS].texts("point"), groups, strict=True):
        for hour, mwh in month.meters.hourly.get(point, {}).items():
            if group:
                joint[hours[group, hour]] += mwh
    fields = [
        label(POINTS["group"], (name for (name, _), _ in hours)),
        label(c.SIDE, (side for (_, side), _ in hours)),
        label(HOURLY_READINGS["hour"], (hour for _, hour in hours)),
        formula(column, "SUMIFS(hourly.mwh, hourly.group_row, n)") if is_live(month) else fixed(column, joint),
    ]
    note = Text(
        "Art. 182 n: the members of a meshed group share its joint maximum, by their own maxima.",
        "Art. 182 n: los miembros de un grupo mallado se reparten su máxima conjunta según sus propias máximas.",
    )
    return Sheet("groups", _GROUPS, note, fields)


def _peaks(groups: Sequence[Group | None], hours: dict[tuple[Group, str], int]) -> list[Field]:
    if not hours:
        return [formula(_PEAK, "own_peak")]
    firsts: dict[Group, int] = {}
    ends: dict[Group, int] = {}
    for (group, _), index in hours.items():
        firsts.setdefault(group, index)
        ends[group] = index + 1
    part = ratio("own_peak", "SUMIFS(meters.own_peak, meters.group_row, group_row)")
    return [
        link("group_row", _GROUPS, (firsts[group] if group else None for group in groups)),
        formula(_PEAK, (f"MAX(groups.mwh[{firsts[g]}:{ends[g]}]) * {part}" if g else "own_peak" for g in groups)),
    ]
