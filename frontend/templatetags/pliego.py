"""Filters and tags that every template has."""

import html
import math
from collections.abc import Iterable, Sequence
from decimal import Decimal

from django import template
from django.template import RequestContext
from django.urls import reverse
from django.utils.dateformat import format as format_date
from django.utils.formats import get_format
from django.utils.http import urlencode
from django.utils.safestring import SafeString

from frontend import grids
from frontend.models import User
from frontend.pages.editing.sheet import SheetCell, SheetRow
from frontend.roles import Permission, Role
from frontend.wording import current_language, say
from tariffs.engine import registry
from tariffs.engine.months import MONTHS_A_YEAR, add_months
from tariffs.models import StoredStudy
from tariffs.problems import Place, Problem
from tariffs.tables import display
from tariffs.tables.spec import TableSpec
from tariffs.text import Text

register = template.Library()
Figure = float | Decimal


@register.filter
def text(words: Text) -> str:
    return say(words)


@register.filter
def number(value: Figure, places: int = 0) -> str:
    return display.number(value, places)


@register.filter
def balboas(value: Figure, places: int = 2) -> str:
    return display.balboas(value, places)


@register.filter
def percent(value: Figure, places: int = 0) -> str:
    return display.percent(value, places)


@register.filter
def may(user: object, permission: str) -> bool:
    return isinstance(user, User) and user.may(Permission(permission))


@register.filter
def role_label(role: str) -> str:
    return text(Role(role).label)


@register.filter
def table_name(spec: TableSpec) -> str:
    """In a template, `spec.name` would find the table's column called name."""
    return spec.name


@register.filter
def table_label(name: str | None) -> str:
    spec = registry.input_tables().get(name or "")
    return text(spec.label) if spec else name or ""


@register.filter
def column_label(table: str | None, name: str | None) -> str:
    """A column that no declaration has, such as a point's in the dispatch, keeps its name."""
    spec = registry.input_tables().get(table or "")
    return text(spec[name].label) if spec and name and name in spec else name or ""


@register.filter
def setting_label(name: str) -> str:
    setting = registry.settings().get(name)
    return text(setting.label) if setting else name


@register.filter
def method_titles(calculations: str) -> list[str]:
    return [text(method.title) for name, method in registry.methods().items() if name in calculations.split()]


@register.filter
def with_cells(rows: Sequence[SheetRow]) -> list[tuple[SheetRow, str]]:
    """Each row and its cells as HTML, which a template's loop is too slow to write.

    Input keeps the digits that it was given, so its figures need padding to stand point under point.
    """
    columns = []
    for cells in zip(*(row.cells for row in rows), strict=True):
        pads = grids.decimal_pads([cell.text if cell.numeric else "" for cell in cells])
        columns.append(list(map(_sheet_cell, cells, pads)))
    return [(row, SafeString("".join(own))) for row, own in zip(rows, zip(*columns, strict=True), strict=True)]


def _sheet_cell(cell: SheetCell, pad: str) -> str:
    figure = (' class="n"' if cell.numeric else "") + (f' data-pad="{pad}"' if pad else "")
    return f'<td data-value="{html.escape(cell.value)}"{figure}>{html.escape(cell.text)}</td>'


@register.filter
def period(study: StoredStudy) -> str:
    if study.period_start is None or study.years is None:
        return ""
    last = add_months(study.period_start, study.years * MONTHS_A_YEAR - 1)
    return " – ".join(format_date(month, get_format("YEAR_MONTH_FORMAT")) for month in (study.period_start, last))


@register.filter
def section(path: str) -> str:
    """The entry of the main navigation that an address belongs to."""
    first = path.split("/")[1]
    return {"runs": "studies", "sweeps": "studies", "templates": "studies", "invoices": "billing"}.get(first, first)


@register.inclusion_tag("parts/problems.html")
def problem_list(problems: Iterable[Problem], study: StoredStudy | None = None) -> dict[str, object]:
    """Errors, then findings, each table's by row. With the study that they are in, each leads to its place."""
    found = list(problems)
    tables = list(dict.fromkeys(problem.place.table for problem in found))
    found.sort(key=lambda p: (not p.is_error, tables.index(p.place.table), p.place.row or math.inf))
    return {
        "problems": [(problem, _address(study, problem.place) if study else "") for problem in found],
        "placed": any(problem.place != Place() for problem in found),
    }


def _address(study: StoredStudy, place: Place) -> str:
    if place.table not in registry.input_tables():
        return ""
    url = reverse("study-table", args=[study.pk, place.table])
    if place.setting:
        return f"{url}#{place.setting}-setting"
    return f"{url}?row={place.row}#row-{place.row}" if place.row else url


@register.inclusion_tag("parts/years.html", takes_context=True)
def year_picker(context: RequestContext, years: Sequence[int], year: int, anchor: str = "") -> dict[str, object]:
    return {"request": context.request, "years": years, "year": year, "anchor": anchor}


@register.inclusion_tag("parts/chart.html", takes_context=True)
def chart(context: RequestContext, name: str, description: str, **query: str | int) -> dict[str, object]:
    """One of the `charts` of the method's page. Its address names the language, so that each is cached apart."""
    url = reverse("run-chart", args=[context["run"].pk, context["method"].name, name])
    return {"url": f"{url}?{urlencode({**query, 'in': current_language()})}", "description": description}


@register.inclusion_tag("parts/download.html", takes_context=True)
def result_download(context: RequestContext, name: str) -> dict[str, object]:
    return {"url": reverse("api:run-table", args=[context["run"].pk, name]), "spec": registry.result_tables()[name]}


@register.inclusion_tag("parts/download.html", takes_context=True)
def input_download(context: RequestContext, name: str) -> dict[str, object]:
    return {"url": reverse("api:study-table", args=[context["study"].pk, name]), "spec": registry.input_tables()[name]}
