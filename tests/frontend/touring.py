"""Walks the site by its links, stopping once at each kind of page."""

import html
import re
import sys
from collections import deque
from urllib.parse import parse_qs, urljoin, urlsplit

from django.core.cache import cache
from django.urls import resolve

_NOT_PAGES = ("/static/", "/api/", "/logout/")
_ONLY_ANOTHER_VIEW = {"lang", "in", "page", "year", "sort", "status"}


def route_of(url):
    """Each method has a page of its own behind one route."""
    match = resolve(urlsplit(url).path)
    return match.url_name, match.kwargs.get("method")


def kind_of(url):
    """Finer than `route_of`: it tells apart tables, charts, explained columns and the questions of the query."""
    parts = urlsplit(url)
    named = [value for name, value in resolve(parts.path).kwargs.items() if name in ("name", "table", "column")]
    return (*route_of(url), *named, *sorted(parse_qs(parts.query).keys() - _ONLY_ANOTHER_VIEW))


def tour(visit, starts, kind=kind_of, without=()):
    """`visit(url)` returns the page's HTML. The result has the address of each kind seen, but those in `without`."""
    seen, waiting = {}, deque(starts)
    while waiting:
        url = waiting.popleft()
        if kind(url) not in seen and kind(url) not in without:
            seen[kind(url)] = url
            waiting += _links(url, visit(url))
    return seen


def page_text(response):
    return response.text if response["Content-Type"].startswith("text/html") else ""


def _links(url, text):
    found = re.findall(r'\s(?:href|src)="([/?][^"#]*)', text)
    return [link for href in found if not (link := urljoin(url, html.unescape(href))).startswith(_NOT_PAGES)]


def forget():
    """What an earlier page left in memory would spare a later one its queries."""
    cache.clear()
    for name, module in list(sys.modules.items()):
        if name.startswith(("tariffs.store.", "frontend.pages.")):
            for value in vars(module).values():
                if hasattr(value, "cache_clear") and value.cache_info().maxsize:
                    value.cache_clear()
