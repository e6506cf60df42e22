"""Finds a study's pages by following their links, and times each with the parts that a browser then loads."""

import time
from collections import deque
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import parse_qs, parse_qsl, urldefrag, urlencode, urljoin, urlsplit

from django.test import Client
from django.urls import Resolver404, resolve

_UNPROMPTED = ("load", "revealed", "intersect")
_ON_REQUEST = "whole"
"""The key in the address of a button that asks for a large year to be solved again."""
_SUBJECTS = ("line", "point", "bus", "agent")


@dataclass(frozen=True)
class Visit:
    address: str
    first_seconds: float
    repeated_seconds: float


@dataclass(frozen=True)
class Crawl:
    """By kind of page: its route, with the names that choose a method or a table, and the keys of its query."""

    pages: dict[str, Visit]
    downloads: set[str]
    failures: dict[str, str]
    on_request: dict[str, Visit] = field(default_factory=dict)


class Links(HTMLParser):
    """Where a page leads, and the parts that it loads unprompted. Each address has whether htmx asks for it."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.onward: list[tuple[str, bool]] = []
        self.parts: list[tuple[str, bool]] = []
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag == "a" and "href" in given and "download" not in given:
            self.onward.append((given["href"], False))
        elif tag in ("img", "iframe") and "src" in given:
            self.parts.append((given["src"], False))
        if "hx-get" in given and tag != "form":
            triggers = given.get("hx-trigger", "").replace(",", " ").split()
            (self.parts if set(triggers) & set(_UNPROMPTED) else self.onward).append((given["hx-get"], True))


class _Failed(Exception):
    pass


def crawl(
    client: Client, own: Mapping[str, int], starts: list[str], skipped: Collection[str] = (), repeats: int = 1
) -> Crawl:
    """The first page of each kind whose address holds one of these ids, such as `{"run_id": 4}`."""
    found, seen = Crawl({}, set(), {}), set(skipped)
    waiting = deque((address, False) for address in starts)
    buttons = deque[tuple[str, bool]]()  # Pressed last, so that their answers make fewer pages look quick.
    while waiting or buttons:
        address, by_htmx = (waiting or buttons).popleft()
        if (kind := _kind(address, own)) is None or kind in seen:
            continue
        seen.add(kind)
        try:
            first_seconds, onward = _load(client, address, by_htmx)
            if onward is None:
                found.downloads.add(kind)
                continue
            repeated_seconds = min((_load(client, address, by_htmx)[0] for _ in range(repeats)), default=first_seconds)
        except _Failed as error:
            found.failures[kind] = str(error)
            continue
        (found.on_request if _is_button(address) else found.pages)[kind] = Visit(
            address, first_seconds, repeated_seconds
        )
        # An answer's own links keep the key, but they are not buttons.
        for link in [(_without_request(to), htmx) for to, htmx in onward] if _is_button(address) else onward:
            (buttons if _is_button(link[0]) else waiting).append(link)
    return found


def _is_button(address: str) -> bool:
    return _ON_REQUEST in parse_qs(urlsplit(address).query)


def _without_request(address: str) -> str:
    split = urlsplit(address)
    query = [pair for pair in parse_qsl(split.query, keep_blank_values=True) if pair[0] != _ON_REQUEST]
    return split._replace(query=urlencode(query)).geturl()


def _kind(address: str, own: Mapping[str, int]) -> str | None:
    split = urlsplit(address)
    try:
        match = resolve(split.path)
    except Resolver404:
        return None
    ids = [match.kwargs[name] == number for name, number in own.items() if name in match.kwargs]
    if not ids or not all(ids) or split.path.startswith("/api/"):
        return None
    if "lang" in (query := parse_qs(split.query)):
        return None  # It is the same page, and following it would change the language of the rest.
    telling = [key for key in query if key in (*_SUBJECTS, _ON_REQUEST)] if _ON_REQUEST in query else query
    route, keys = f"/{match.route}", "&".join(sorted(telling))
    for name, value in match.kwargs.items():
        route = route.replace(f"<slug:{name}>", str(value)).replace(f"<int:{name}>", "N")
    return f"{route}?{keys}" if keys else route


def _load(client: Client, address: str, by_htmx: bool) -> tuple[float, list[tuple[str, bool]] | None]:
    """The CPU seconds of a page and of its parts, and where it leads. None if it is not HTML."""
    started = time.thread_time()
    response = client.get(address, follow=True, headers={"HX-Request": "true"} if by_htmx else {})
    body = response.getvalue()
    seconds = time.thread_time() - started
    if response.status_code >= 400:
        raise _Failed(f"{address} answers {response.status_code}")
    if not response.get("Content-Type", "").startswith("text/html"):
        return seconds, None
    links = Links(body.decode())
    onward = _local(address, links.onward)
    for part in _local(address, links.parts):
        if not part[0].startswith("/static/") and part != (address, by_htmx):
            more_seconds, more = _load(client, *part)
            seconds, onward = seconds + more_seconds, onward + (more or [])
    return seconds, onward


def _local(base: str, links: list[tuple[str, bool]]) -> list[tuple[str, bool]]:
    whole = dict.fromkeys((urldefrag(urljoin(base, link)).url, by_htmx) for link, by_htmx in links)
    return [link for link in whole if link[0].startswith("/") and not urlsplit(link[0]).netloc]
