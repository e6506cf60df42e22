"""Lists and tables, a page at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.wording import current_language
from tariffs.tables.encoding import json_rows
from tariffs.tables.table import Table

_MOST_CELLS = 500_000


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 10_000


def paged_list(request: Request, objects: QuerySet, serializer: type[serializers.Serializer]) -> Response:
    pages = Pages()
    page = pages.paginate_queryset(objects, request)
    return pages.get_paginated_response(serializer(page, many=True, context={"request": request}).data)


@dataclass(frozen=True)
class _Rows:
    """As much of a sequence as a paginator needs."""

    length: int
    load: Callable[[int, int], Table]

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, rows: slice) -> list[Any]:
        return json_rows(self.load(rows.start, rows.stop), current_language())


def paged_table(request: Request, length: int, load: Callable[[int, int], Table]) -> Response:
    """A wide table comes in shorter pages."""
    pages = Pages()
    pages.max_page_size = min(Pages.max_page_size, max(1, _MOST_CELLS // len(load(0, 1).header)))
    pages.page_size = min(1000, pages.max_page_size)
    rows: Any = _Rows(length, load)
    return pages.get_paginated_response(pages.paginate_queryset(rows, request))


def wants_csv(request: Request) -> bool:
    wanted = request.query_params.get("format", "json")
    if wanted not in ("json", "csv"):
        raise serializers.ValidationError({"format": "json, csv"}, "invalid_choice")
    return wanted == "csv"
