from itertools import count
from types import SimpleNamespace

import pytest
from django.http import HttpResponse

from benchmarks import crawl
from benchmarks.crawl import Crawl, Visit
from benchmarks.page_ratios import compared
from benchmarks.processes import BenchmarkError

SITE = {
    "/runs/1/": """<a href="tables/a/">a</a> <a href="tables/a/?page=2">2</a> <a href="tables/a/?page=3">3</a>
        <a href="tables/a/?format=csv">CSV</a> <a href="/runs/2/findings/">another run</a> <a href="tables/">gone</a>
        <img src="flows/loading.svg"> <img src="/static/icon.svg"> <div hx-get="progress/" hx-trigger="load"></div>""",
    "/runs/1/progress/": '<a href="/runs/1/findings/">found in a part</a> <a href="/runs/1/?lang=en">English</a>',
    "/runs/1/findings/": "",
    "/runs/1/tables/a/": "",
    "/runs/1/tables/a/?page=2": "",
}


def answer(address, **_):
    if address.endswith((".svg", "csv")):
        return HttpResponse(content_type="text/plain")
    return HttpResponse(SITE.get(address, ""), status=200 if address in SITE else 404)


def site(work=lambda: None):
    return crawl.Site(SimpleNamespace(get=answer), work)


def test_each_kind_of_page_is_found_once_and_timed_with_its_parts(monkeypatch):
    monkeypatch.setattr(crawl, "time", SimpleNamespace(thread_time=count().__next__))
    found = crawl.crawl(site(), {"run_id": 1}, ["/runs/1/"])
    requests = {kind: visit.first_seconds for kind, visit in found.pages.items()}
    assert requests == {"/runs/N/": 3, "/runs/N/tables/a/": 1, "/runs/N/tables/a/?page": 1, "/runs/N/findings/": 1}
    assert found.downloads == {"/runs/N/tables/a/?format"}
    assert found.failures == {"/runs/N/tables/": "/runs/1/tables/ answers 404"}


def test_a_comparison_is_a_page_of_its_later_run(monkeypatch):
    starts = ["/compare/?before=2&after=1", "/compare/?before=1&after=2&year=1"]
    monkeypatch.setitem(SITE, starts[0], "")
    found = crawl.crawl(site(), {"run_id": 1}, starts)
    assert (list(found.pages), found.failures) == (["/compare/?after&before"], {})


def crawled(seconds, failures=None):
    return Crawl({kind: Visit(kind, *pair) for kind, pair in seconds.items()}, set(), failures or {})


def test_each_time_is_the_least_of_the_rounds_and_a_failure_in_any_counts():
    best = crawl.best_of([crawled({"/a": (3, 1)}), crawled({"/a": (2, 4), "/b": (5, 6)}, {"/c": "/c answers 500"})])
    assert best == crawled({"/a": (2, 1), "/b": (5, 6)}, {"/c": "/c answers 500"})


def test_the_worst_page_decides_and_one_with_no_twin_is_named():
    panama = crawled({"/a": (1, 1), "/b": (2, 1)})
    hourly = crawled({"/a": (2, 1), "/a?page": (3, 2), "/b": (16, 4), "/c": (9, 9)})
    first, repeated, *named = compared(panama, hourly, "cuspt-2021", "10", 0)
    assert (first.figure, first.cells[-1], repeated.figure, repeated.cells[-1]) == (8, "**no**", 4, "yes")
    assert "median 3.00" in first.work
    assert named[0].cells == ("`/b`", "cuspt-2021", "16.0 s, 8.00 ×", "4.00 s, 4.00 ×", "")
    assert named[-1].cells[:3:2] == ("`/c`", "9.00 s, not in Panama")


def test_a_lines_second_page_is_set_against_a_lines_page():
    panama = crawled({"/a": (1, 1), "/a?line": (10, 10), "/b?line&page": (5, 5)})
    assert next(compared(panama, crawled({"/a?line&page": (20, 20)}), "cuspt-2021", "", 0)).figure == 2


def test_a_page_that_fails_is_not_left_out_in_silence():
    with pytest.raises(BenchmarkError, match="/b answers 500"):
        list(compared(crawled({"/a": (1, 1)}), crawled({"/a": (1, 1)}, {"/b": "/b answers 500"}), "cuspt-2021", "", 0))


def test_a_page_that_waits_counts_twice_and_its_worker_is_named(monkeypatch):
    monkeypatch.setattr(crawl, "time", SimpleNamespace(thread_time=count().__next__, perf_counter=count(0, 7).__next__))
    url = "/runs/1/usage/?line=A"
    waiting = f'<div hx-get="{url}" hx-trigger="detail-settled"><p hx-get="/runs/1/details/x/" hx-trigger="every 1s">'
    monkeypatch.setitem(SITE, url, waiting)
    stuck = crawl.crawl(site(), {"run_id": 1}, [url])
    hourly = crawl.crawl(
        site(lambda: SITE.update({url: '<a href="../findings/">in the answer</a>'})), {"run_id": 1}, [url]
    )
    assert stuck.failures == {"/runs/N/usage/?line": f"{url} never stops waiting"}
    assert list(hourly.pages) == ["/runs/N/usage/?line", "/runs/N/findings/"]
    _first, _repeated, named, *_rest = compared(crawled({"/runs/N/usage/?line": (1, 1)}), hourly, "cuspt-2021", "10", 0)
    assert named.cells[2:] == ("2.00 s, 2.00 ×", "1.00 s, 1.00 ×", "7.00 s")
