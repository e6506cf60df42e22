"""A large run on the threads of one server."""

import pytest

from tests.system.test_served import ten_hourly_years


@pytest.mark.services
def test_a_server_that_did_a_run_in_parts_stops_cleanly(embedded):
    server, api = embedded.serve(), embedded.api()
    study = api.post("studies/", tables=ten_hourly_years())["id"]
    run = api.post(f"studies/{study}/runs/", flows=True)["id"]
    assert api.outcome(run) == "succeeded"
    last = api.text(f"runs/{run}/tables/line_flows/?format=csv").splitlines()[-1]
    assert last.startswith("10,h8759,")
    server.stop()
    assert "error" not in server.log.lower()
