"""Invoice lines made ready to show."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from billing.engine import catalogue
from billing.engine.lines import Line, plain
from billing.store.invoices import total
from billing.tables import CONCEPT, INVOICE_LINES
from frontend.grids import Grid, Heading, Shown, cell_of, heading_of, in_full
from frontend.pages.base import Request, page_of
from frontend.templatetags.billing import month_label, signed
from tariffs.tables import display

BALBOAS = "B/."
_CAPACITIES = ("forecast_mw", "metered_mw", "exempt_mw")

Why = Callable[[int], str]
"""Gives the address that explains the line in a position, from 1."""


@dataclass(frozen=True)
class ShownLine:
    line: Line
    concept: str
    quantity: str
    unit: str
    rate: str
    behind: Sequence[str]
    """The figures that its quantity and its rate came from."""
    source: int
    """Its place in the list of legal sources, from 1."""
    why: str
    """The address of its explanation."""


def money(amount: Decimal) -> Shown:
    return Shown(display.number(amount), numeric=True)


def money_heading(label: str) -> Heading:
    return Heading(label, BALBOAS, numeric=True)


def month_headings(*months: str) -> list[str]:
    return [str(capfirst(month_label(month))) for month in months]


def lines_context(request: Request, lines: Sequence[Line], why: Why) -> dict[str, object]:
    rows, sources = page_of(request, lines), list(dict.fromkeys(line.source for line in lines))
    return {
        "page": rows,
        "lines": [
            _shown(line, sources.index(line.source) + 1, why(n)) for n, line in enumerate(rows, rows.start_index())
        ],
        "sources": sources,
        "total": total(line.amount for line in lines),
        "concepts": concepts_grid(by_concept(lines)),
    }


def by_concept(lines: Iterable[Line]) -> dict[str, Decimal]:
    sums = dict[str, Decimal]()
    for line in lines:
        sums[line.concept] = sums.get(line.concept, 0) + line.amount
    return sums


def concepts_grid(sums: Mapping[str, Decimal]) -> Grid:
    rows = [[cell_of(c.value, CONCEPT), money(sums[c.value])] for c in catalogue.CONCEPTS if c.value in sums]
    return Grid(
        [heading_of(CONCEPT), money_heading(_("Amount"))], rows, [Shown(_("Total")), money(total(sums.values()))]
    )


def compared_concepts(before: Mapping[str, Decimal], after: Mapping[str, Decimal], labels: Sequence[str]) -> Grid:
    """`labels` name the two."""
    names, none = [c.value for c in catalogue.CONCEPTS if c.value in before or c.value in after], total([])
    return Grid(
        [heading_of(CONCEPT), *map(money_heading, [*labels, _("Change")])],
        [[cell_of(name, CONCEPT), *_beside(before.get(name, none), after.get(name, none))] for name in names],
        [Shown(_("Total")), *_beside(total(before.values()), total(after.values()))],
    )


def changed_lines(before: Sequence[Line], after: Sequence[Line], labels: Sequence[str], whys: Sequence[Why]) -> Grid:
    """Lines of one concept, point and detail are added up, as an agent's exchanges may be many.

    An amount that is one line's leads to its explanation, by that side's entry in `whys`.
    """
    keys = ("concept", "point", "detail")
    pairs = dict[tuple[str | None, ...], tuple[dict[int, Decimal], dict[int, Decimal]]]()
    for side, lines in enumerate((before, after)):
        for position, line in enumerate(lines, 1):
            pairs.setdefault((line.concept, line.point, line.detail), ({}, {}))[side][position] = line.amount
    moved = {key: change for key, (old, new) in pairs.items() if (change := total(new.values()) - total(old.values()))}
    columns, rows = {at: INVOICE_LINES[name] for at, name in enumerate(keys) if any(key[at] for key in moved)}, []
    for key, change in moved.items():
        amounts = (_explained(amounts, why) for amounts, why in zip(pairs[key], whys, strict=True))
        named = (cell_of(key[at], column) for at, column in columns.items())
        rows.append([*named, *amounts, Shown(signed(change), numeric=True)])
    return Grid([*map(heading_of, columns.values()), *map(money_heading, [*labels, _("Change")])], rows)


def _explained(amounts: Mapping[int, Decimal], why: Why) -> Shown:
    """`amounts` are by position."""
    return replace(money(total(amounts.values())), why=why(next(iter(amounts))) if len(amounts) == 1 else "")


def _beside(before: Decimal, after: Decimal) -> list[Shown]:
    return [money(before), money(after), Shown(signed(after - before), numeric=True)]


def _shown(line: Line, source: int, why: str) -> ShownLine:
    return ShownLine(
        line,
        cell_of(line.concept, CONCEPT).text,
        _every_digit(line.quantity, INVOICE_LINES["quantity"].places),
        cell_of(line.unit, INVOICE_LINES["unit"]).text,
        _every_digit(line.rate, INVOICE_LINES["rate"].places),
        [_figure(line, name) for name in _behind(line)],
        source,
        why,
    )


def _behind(line: Line) -> list[str]:
    """Capacities are left out where they would only repeat the quantity, or have no part in it."""
    matter = line.unit == catalogue.KW and (line.origin != catalogue.FORECAST or line.exempt_mw)
    names = ("zone", "origin", *(_CAPACITIES if matter else ()), "base_charge", "previous_charge", "factor")
    return [name for name in names if getattr(line, name) is not None and (name != "exempt_mw" or line.exempt_mw)]


def _every_digit(value: Decimal, least_places: int) -> str:
    """So that the reader can multiply the quantity by the rate and get the amount."""
    return display.number(value, max(least_places, len(f"{plain(value):f}".partition(".")[2])))


def _figure(line: Line, name: str) -> str:
    column, value = INVOICE_LINES[name], getattr(line, name)
    if (line.concept, name) == (catalogue.SOI_ADJUSTMENT, "base_charge"):
        label = _("Amount that its side shares")
        return f"{label}: {display.balboas(value)}"
    heading = heading_of(column)
    shown = cell_of(value, column) if name in ("base_charge", "factor") else in_full(value, column)
    return f"{heading.label}: {shown.text} {heading.unit}".strip()
