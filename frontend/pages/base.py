"""What every page shares."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponseBase
from django_htmx.middleware import HtmxDetails

from frontend.models import User
from frontend.pages.errors import wrong_method
from frontend.roles import Permission
from tariffs.tables.table import Table

ROWS_A_PAGE = 100

View = Callable[..., HttpResponseBase]
_T = TypeVar("_T")


class Request(HttpRequest):
    """A request that has passed `page`."""

    user: User
    htmx: HtmxDetails


def page(get: Permission | None = None, post: Permission | None = None) -> Callable[[View], View]:
    """Declares the permission that each HTTP method needs. A method without one is not served."""
    needs = {method: permission for method, permission in (("GET", get), ("POST", post)) if permission}

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, **arguments: Any) -> HttpResponseBase:
            method = "GET" if request.method == "HEAD" else request.method
            if method not in needs:
                return wrong_method(request, needs)
            if not request.user.may(needs[method]):
                raise PermissionDenied
            return view(request, **arguments)

        return guarded

    return decorate


def page_of(request: HttpRequest, items: Any, size: int = ROWS_A_PAGE) -> Page:
    return Paginator(items, size).get_page(request.GET.get("page"))


def table_page(request: HttpRequest, length: int, load: Callable[[int, int], Table]) -> tuple[Page, Table]:
    rows = page_of(request, range(length))
    return rows, load(max(0, rows.start_index() - 1), rows.end_index())


def chosen(request: HttpRequest, name: str, among: Sequence[_T], default: _T | None = None) -> _T:
    """The option that the query string names, else the default, else the first."""
    fallback = among[0] if default is None else default
    return next((option for option in among if str(option) == request.GET.get(name)), fallback)
