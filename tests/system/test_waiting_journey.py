"""A page that waits for a Celery worker, in the browser."""

import sys

import pytest

from tests.system.browsing import log_in

pytestmark = [pytest.mark.services, pytest.mark.browser]

_ANY_YEAR_IS_LARGE = """
import os, django
os.environ["DJANGO_SETTINGS_MODULE"] = "tariffs.settings.server"
django.setup()
from tariffs import cli
from tariffs.store import details
details._MOST_FLOWS_AT_ONCE = 0
cli.main()
"""


def test_the_map_fills_in_who_pays_for_a_line_when_a_worker_has_worked_it_out(served, page):
    """AC is the only reinforcement, and the revenue of 230 kV is B/. 3,000,000 over three equal lines."""
    worker = served.worker()
    served.launcher = [sys.executable, "-P", "-c", _ANY_YEAR_IS_LARGE]
    served.serve()
    api = served.api()
    run = api.start_run(api.upload())
    assert api.outcome(run) == "succeeded"
    log_in(page, served)
    page.goto(f"{served.url}/runs/{run}/map/?line=AC")

    page.get_by_role("heading", name="Línea AC: B/. 1,000,000.00").wait_for()
    assert "pliego.work_out_detail" in worker.log
    drawing = page.locator(".map > svg")
    whole = drawing.get_attribute("viewBox")
    page.get_by_role("button", name="Acercar").click()
    assert drawing.get_attribute("viewBox") != whole
