"""Finds a study's pages by following their links, and times each with the parts that a browser then loads."""

import time
from collections import deque
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from html.parser import HTMLParser
from urllib.parse import parse_qs, urldefrag, urljoin, urlsplit

from django.test import Client
from django.urls import Resolver404, resolve

_UNPROMPTED = ("load", "revealed", "intersect")
_FILLING_IN = "detail-settled"
_MOST_WAITS = 3


@dataclass(frozen=True)
class Site:
    client: Client
    work: Callable[[], object]
    """Has a worker make what the pages are waiting for."""
    settle: Callable[[], None] = lambda: None
    """Called before each request, and not timed."""


@dataclass(frozen=True)
class Visit:
    address: str
    first_seconds: float
    repeated_seconds: float
    worker_seconds: float = 0.0
    """By the wall clock: how long the first visit waited for a worker."""


@dataclass(frozen=True)
class Crawl:
    """By kind of page: its route, with the names that choose a method or a table, and the keys of its query."""

    pages: dict[str, Visit]
    downloads: set[str]
    failures: dict[str, str]


@dataclass
class _Loaded:
    seconds: float
    worker_seconds: float = 0.0
    onward: list[tuple[str, bool]] | None = None
    """None if it is not HTML."""

    def add(self, part: "_Loaded") -> None:
        self.seconds += part.seconds
        self.worker_seconds += part.worker_seconds
        self.onward = [*(self.onward or ()), *(part.onward or ())]


class Links(HTMLParser):
    """Where a page leads, and the parts that it loads unprompted. Each address has whether htmx asks for it."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.onward: list[tuple[str, bool]] = []
        self.parts: list[tuple[str, bool]] = []
        self.waits = False
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag == "a" and "href" in given and "download" not in given:
            self.onward.append((given["href"], False))
        elif tag in ("img", "iframe") and "src" in given:
            self.parts.append((given["src"], False))
        if "hx-get" in given and tag != "form":
            triggers = given.get("hx-trigger", "").replace(",", " ").split()
            if _FILLING_IN in triggers:
                self.waits = True
            elif "every" not in triggers:
                (self.parts if set(triggers) & set(_UNPROMPTED) else self.onward).append((given["hx-get"], True))


class _Failed(Exception):
    pass


def crawl(
    site: Site, own: Mapping[str, int], starts: list[str], skipped: Collection[str] = (), repeats: int = 1
) -> Crawl:
    """The first page of each kind whose address holds one of these ids, such as `{"run_id": 4}`."""
    found, seen = Crawl({}, set(), {}), set(skipped)
    waiting = deque((address, False) for address in starts)
    while waiting:
        address, by_htmx = waiting.popleft()
        if (kind := _kind(address, own)) is None or kind in seen:
            continue
        seen.add(kind)
        try:
            first = _load(site, address, by_htmx)
            if first.onward is None:
                found.downloads.add(kind)
                continue
            again = min((_load(site, address, by_htmx).seconds for _ in range(repeats)), default=first.seconds)
        except _Failed as error:
            found.failures[kind] = str(error)
            continue
        found.pages[kind] = Visit(address, first.seconds, again, first.worker_seconds)
        waiting += first.onward
    return found


def best_of(rounds: Sequence[Crawl]) -> Crawl:
    """Each page's least times. Whatever else the machine does can only add to them."""
    pages = {}
    for kind in dict.fromkeys(kind for found in rounds for kind in found.pages):
        visits = [found.pages[kind] for found in rounds if kind in found.pages]
        times = zip(*((v.first_seconds, v.repeated_seconds, v.worker_seconds) for v in visits), strict=True)
        pages[kind] = Visit(visits[0].address, *map(min, times))
    failures = {kind: why for found in rounds for kind, why in found.failures.items()}
    return Crawl(pages, rounds[0].downloads, failures)


def _kind(address: str, own: Mapping[str, int]) -> str | None:
    split = urlsplit(address)
    try:
        match = resolve(split.path)
    except Resolver404:
        return None
    query = parse_qs(split.query)
    named = {"run_id": query["after"][0]} if "after" in query else match.kwargs  # A comparison is of its later run.
    ids = [str(named[name]) == str(number) for name, number in own.items() if name in named]
    if not ids or not all(ids) or split.path.startswith("/api/"):
        return None
    if "lang" in query:
        return None  # It is the same page, and following it would change the language of the rest.
    route, keys = f"/{match.route}", "&".join(sorted(query))
    for name, value in match.kwargs.items():
        route = route.replace(f"<slug:{name}>", str(value)).replace(f"<int:{name}>", "N")
    return f"{route}?{keys}" if keys else route


def _load(site: Site, address: str, by_htmx: bool, rounds: int = _MOST_WAITS) -> _Loaded:
    """A page with its parts. If it waits for a worker, also the page that then fills it in."""
    site.settle()
    started = time.thread_time()
    response = site.client.get(address, follow=True, headers={"HX-Request": "true"} if by_htmx else {})
    body = response.getvalue()
    loaded = _Loaded(time.thread_time() - started)
    if response.status_code >= 400:
        raise _Failed(f"{address} answers {response.status_code}")
    if not response.get("Content-Type", "").startswith("text/html"):
        return loaded
    links = Links(body.decode())
    loaded.onward = _local(address, links.onward)
    if links.waits:
        if not rounds:
            raise _Failed(f"{address} never stops waiting")
        started = time.perf_counter()
        site.work()
        loaded.worker_seconds = time.perf_counter() - started
        # The parts of the page that fills it in are these again, which the browser has, and the new ones.
        loaded.add(_load(site, address, True, rounds - 1))
        return loaded
    for part in _local(address, links.parts):
        if not part[0].startswith("/static/") and part != (address, by_htmx):
            loaded.add(_load(site, *part))
    return loaded


def _local(base: str, links: list[tuple[str, bool]]) -> list[tuple[str, bool]]:
    whole = dict.fromkeys((urldefrag(urljoin(base, link)).url, by_htmx) for link, by_htmx in links)
    return [link for link in whole if link[0].startswith("/") and not urlsplit(link[0]).netloc]
