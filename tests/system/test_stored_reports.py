"""A large run's bundle, made by a worker that shares nothing with the server but PostgreSQL and Redis."""

import urllib.request

import pytest

from tests.system.processes import wait_for

pytestmark = pytest.mark.services


def test_a_worker_signs_a_bundle_with_the_key_that_the_server_publishes(served, tmp_path):
    served.environment["PLIEGO_REPORT_ROWS_AT_ONCE"] = "1"
    served.serve()
    served.environment["PLIEGO_HOME"] = str(tmp_path / "another-machine")
    worker, api = served.worker(), served.api()
    run = api.start_run(api.upload())
    assert api.outcome(run) == "succeeded"
    token = served.command("user", "approver", "--role", "approver", "--token").splitlines()[-1]
    headers = {"Authorization": f"Bearer {token}"}
    served.fetch(f"/api/v1/runs/{run}/approve/", b"reason=Resolution", headers)
    assert api.get(f"runs/{run}/bundle.zip")["status"] == "queued"

    def bundle():
        request = urllib.request.Request(f"{served.url}/api/v1/runs/{run}/bundle.zip", headers=headers)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as response:
            return response.status == 200 and response.read()

    (tmp_path / "bundle.zip").write_bytes(wait_for(bundle, "the bundle"))
    (tmp_path / "key.pem").write_text(api.text("signing-key.pem"))
    assert "pliego.make_reports" in worker.log
    assert "[signature_checked]" in served.command("verify", "bundle.zip", "--key", "key.pem")
