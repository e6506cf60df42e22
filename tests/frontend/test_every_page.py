"""What must hold on every page, found by following links so that a new page is covered unasked."""

import html
import json
import re
from xml.etree import ElementTree

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from tariffs.store.approvals import approve_run
from tariffs.store.submissions import submit
from tests.billing.ledger import issue, run_of
from tests.frontend.touring import forget, kind_of, page_text, tour
from tests.support import case_tables, with_settings
from tests.tariffs.submitting import as_file

RULES = ["three-bus-2011", "three-bus-2021"]
AWKWARD = '=1+1 @SUM(A1) <b> #read("x") $x$'


@pytest.fixture
def lived_in(store):
    """lived_in(tables) gives a study two runs, a submission and a billed month, and returns where to start a tour."""

    def fill(tables):
        readings = [{"month": "2011-07", "point": row["point"], "mwh": 1000} for row in tables["points"]]
        study = store(tables | {"readings": readings}).pk
        first = run_of(study)
        assert not first.errors
        second = run_of(study, revenue=[row | {"amount": 0.99 * float(row["amount"])} for row in tables["revenue"]])
        submit(study, 1, *as_file(quantities=[row | {"mw": 300} for row in tables["quantities"]]), by="transmitter")
        approve_run(second.pk, by="approver", reason=AWKWARD)
        issue(study, "2011-07")
        pair = f"?before={first.pk}&after={second.pk}"
        return ["/", f"/runs/{second.pk}/", f"/compare/{pair}", f"/compare/causes/{pair}"]

    return fill


def renamed(tables, names):
    def row_of(row):
        return {names.get(column, column): names.get(value, value) for column, value in row.items()}

    return {name: [row_of(row) for row in rows] for name, rows in tables.items()}


@pytest.mark.parametrize("case", RULES)
def test_names_that_look_like_formulas_or_markup_stay_text_on_every_page_and_chart(pages, lived_in, case):
    names = {name: f"{AWKWARD} {name}" for name in ("Tres barras", "HIDRO", "GA", "A", "AC")}
    tables = renamed(case_tables(case), names)
    for name in tables.keys() & {"buses", "initial_factors", "previous_charges"}:
        tables[name] = [row | {"zone": f"{AWKWARD} Z"} if row["zone"] == "1" else row for row in tables[name]]
    client, shown, drawn = pages("admin"), set(), set()

    def visit(url):
        response = client.get(url, follow=True)
        assert response.status_code == 200, url
        if response["Content-Type"].startswith("image/svg"):
            drawing = ElementTree.fromstring(response.getvalue())
            assert not drawing.findall(".//{*}b"), url
            drawn.update(re.findall(r"=1\+1 @SUM", " ".join(drawing.itertext())))
        text = page_text(response)
        assert "<b>" not in text, url
        assert "&amp;lt;" not in text, url
        shown.update(re.findall(re.escape(AWKWARD) + r" (Tres barras|HIDRO|GA|AC|A|Z)\b", html.unescape(text)))
        return text

    routes = {kind[0] for kind in tour(visit, lived_in(tables))}
    assert routes >= {"run-map", "run-agent", "run-explanation", "invoice", "submission", "compare-causes-chart"}
    assert shown == {"Tres barras", "HIDRO", "GA", "A", "AC", "Z"}
    assert drawn


def with_spurs(tables, count):
    """Each spur has its own bus, zone, line, agent and plant, which sends 1 MW to the city."""
    tables = json.loads(json.dumps(tables))
    for n in range(count):
        tables["buses"].append({"bus": f"N{n}", "kv": 230, "zone": f"z{n}"})
        tables["lines"].append(tables["lines"][2] | {"line": f"L{n}", "from_bus": f"N{n}"})
        tables["agents"].append({"agent": f"E{n}", "kind": "generator"})
        tables["points"].append({"point": f"P{n}", "agent": f"E{n}", "bus": f"N{n}", "side": "generation"})
        tables["quantities"].append({"year": 1, "point": f"P{n}", "mw": 5})
        tables["scenarios"][0] |= {f"P{n}": 1, "DC": 171 + n}
        if "initial_factors" in tables:
            tables["initial_factors"].append({"zone": f"z{n}", "generation": 0, "demand": 0})
            sides = ("generation", "demand")
            tables["previous_charges"] += [{"year": 1, "zone": f"z{n}", "side": side, "charge": 0} for side in sides]
    return with_settings(tables, name=f"{count} spurs")


def by_any_way(url):
    """The way back from an explanation is all in its address."""
    return tuple(part for part in kind_of(url) if part != "via")


@pytest.mark.parametrize("case", RULES)
def test_no_pages_query_count_grows_with_the_study(pages, lived_in, case):
    client = pages("admin")

    def counts(spurs):
        queries = {}

        def visit(url):
            forget()
            with CaptureQueriesContext(connection) as captured:
                response = client.get(url, follow=True)
            assert response.status_code == 200, url
            queries[url] = len(captured)
            return page_text(response)

        with transaction.atomic():
            seen = tour(visit, lived_in(with_spurs(case_tables(case), spurs)), by_any_way)
            transaction.set_rollback(True)
        # An explanation reads only the tables that its own figure needs, so it is held against that same figure.
        return {(kind, "/explain/" in url and url.partition("?")[2]): queries[url] for kind, url in seen.items()}

    small, large = counts(1), counts(12)
    both = small.keys() & large.keys()
    assert len(both) > 50
    assert {kind: (small[kind], large[kind]) for kind in both if large[kind] > small[kind]} == {}
