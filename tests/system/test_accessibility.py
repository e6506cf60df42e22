"""One page of every kind, on the demo's data, in a real browser."""

from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.frontend.routes import routes
from tests.frontend.touring import route_of, tour
from tests.system.browsing import log_in

pytestmark = pytest.mark.browser

TABLET = {"width": 820, "height": 1180}
NOT_PAGES = {
    *("healthz", "logout", "run-start", "run-cancel", "run-other-rules", "sweep-cancel", "study-start", "study-undo"),
    *("compare-causes", "study-check", "study-edit", "study-paste", "study-export"),
    *("run-map-file", "run-names", "run-detail", "run-progress", "submission-effect", "readyz", "metrics"),
}
"""Files, posts, and parts of other pages."""

_PREPARE = """
from tariffs.models import Run
from tariffs.reading import read_json
from tariffs.store import reductions, studies

runs = {run.study.example: run for run in Run.objects.all()}
small, billed = runs["three-bus-2011"].study_id, runs["billing-2011"].study_id
revenue = [{"year": 1, "kv": 230, "amount": 2900000}]
studies.replace_tables(small, read_json({"tables": {"revenue": revenue}}), by="analyst")
reduced = reductions.reduce_study(runs["panama-2009"].study_id, 2, by="analyst").study
pair = f"?before={runs['three-bus-2011'].pk}&after={runs['three-bus-2021'].pk}"
print(small, f"/compare/{pair} /studies/{reduced.pk}/reduction/")
print(f"/studies/{small}/history/2/ /billing/{billed}/ /billing/{billed}/months/2011-07/")
print(f"/studies/{runs['panama-hourly'].study_id}/reduce/")
print(f"/billing/{billed}/months/2011-08/preview/?issuer=ETESA&agent=FORTUNA")
"""


def sweep_and_submit(page, installation, study):
    page.goto(f"{installation.url}/studies/{study}/sweeps/")
    page.get_by_role("button", name="Iniciar el barrido").click()
    page.locator("img.chart").first.wait_for()
    page.goto(f"{installation.url}/submissions/new/?study={study}")
    rows = b"year,point,mw\n1,GA,250\n1,GC,100\n1,DB,30\n1,DC,170\n"
    page.set_input_files("#file", {"name": "quantities.csv", "mimeType": "text/csv", "buffer": rows})
    page.get_by_role("button", name="Enviar a la ASEP").click()
    page.get_by_role("heading", name="Efecto en cada cargo").wait_for()
    return ["/sweeps/1/", "/submissions/1/"]


def test_no_page_has_a_serious_axe_fault_a_console_error_or_is_wider_than_a_tablet(embedded, page):
    embedded.command("demo", "--no-serve")
    small, *starts = embedded.python(_PREPARE).split()
    embedded.serve()
    page.set_viewport_size(TABLET)
    axe, faults = Axe(), []

    def visit(url):
        if "." in urlsplit(url).path:
            return ""
        assert page.goto(embedded.url + url).status == 200, url
        found = axe.run(page, options={"resultTypes": ["violations"]}).response["violations"]
        faults.extend((url, f["id"], f["nodes"][0]["html"]) for f in found if f["impact"] in ("serious", "critical"))
        if page.evaluate("document.documentElement.scrollWidth") > TABLET["width"]:
            faults.append((url, "too wide"))
        return page.content()

    visit("/login/")
    log_in(page, embedded, "admin", "admin")
    seen = set(tour(visit, ["/", *starts, *sweep_and_submit(page, embedded, small)], route_of))
    # Each method's page is linked only from the runs that have it.
    api = embedded.api()
    for run in api.get("runs/")["results"]:
        page.goto(f"{embedded.url}/runs/{run['id']}/findings/")
        tabs = page.locator("main nav a").evaluate_all("links => links.map(link => link.pathname)")
        seen |= set(tour(visit, tabs, route_of, without=seen))

    assert faults == []
    pages = {name for name, _ in routes() if not name.startswith("api:") and not name.endswith("chart")}
    assert pages - NOT_PAGES - {"login"} - {name for name, _ in seen} == set()
