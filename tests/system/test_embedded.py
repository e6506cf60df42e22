"""One server process on SQLite, with nothing set."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.system.browsing import assert_shows_three_bus_charges, log_in


@pytest.mark.browser
def test_an_uploaded_study_is_run_by_the_server_and_its_charges_are_read_in_the_browser(embedded, page):
    embedded.serve()
    api = embedded.api()
    run = api.start_run(api.upload())
    api.assert_gives_expected_tables(run)
    log_in(page, embedded)
    assert_shows_three_bus_charges(page, embedded, run)


@pytest.mark.services
def test_uploads_and_runs_at_the_same_moment_lose_nothing_to_locks(embedded):
    server, api = embedded.serve(), embedded.api()
    with ThreadPoolExecutor(6) as pool:
        outcomes = list(pool.map(lambda _: api.outcome(api.start_run(api.upload())), range(12)))
    assert outcomes == ["succeeded"] * 12
    server.stop()
    assert "Traceback" not in server.log


@pytest.mark.services
def test_the_demo_serves_new_runs_and_keeps_its_data_when_started_again(embedded):
    demo, api = embedded.serve("demo"), embedded.api()
    run = api.start_run(api.upload())
    assert api.outcome(run) == "succeeded"
    studies = [study["id"] for study in api.get("studies/")["results"]]
    demo.stop()
    assert f":{embedded.port}" in demo.log

    embedded.serve("demo")
    assert len(studies) > 1
    assert [study["id"] for study in api.get("studies/")["results"]] == studies
    api.assert_gives_expected_tables(run)
