"""Issuing on PostgreSQL, from processes that race and one that is killed."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.system.installation import Installation
from tests.system.processes import wait_for

pytestmark = pytest.mark.services

WAITING = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
AGENTS = 3
"""Of the three buses: TERMO has a charge of zero, and no invoice."""


@pytest.fixture
def site(tmp_path, database_url):
    with Installation(tmp_path, DATABASE_URL=database_url) as installation:
        yield installation


@pytest.fixture
def database(database_url):
    with psycopg.connect(database_url, autocommit=True) as connection:
        yield connection


def approved_studies(site, count):
    analyst, approver, studies = site.api(), site.api("approver", "approver"), []
    for _ in range(count):
        studies.append(analyst.upload())
        run = analyst.start_run(studies[-1])
        assert analyst.outcome(run) == "succeeded"
        approver.post(f"runs/{run}/approve/", reason="Resolución")
    return studies


def issuer(etesa, study, month):
    """Previews now, and issues when called."""
    address = f"studies/{study}/months/{month}/"
    seen = etesa.get(f"{address}preview/")["fingerprint"]
    return lambda: etesa.post(f"{address}issue/", fingerprint=seen)


def waiting(database):
    return database.execute(WAITING).fetchone()[0]


def assert_whole_months(database, count):
    numbers = database.execute("SELECT number FROM billing_invoice ORDER BY number").fetchall()
    assert numbers == [(number,) for number in range(1, AGENTS * count + 1)]
    sums = database.execute(
        "SELECT count(DISTINCT agent), sum(amount) = m.total FROM billing_billedmonth m "
        "LEFT JOIN billing_invoice i ON i.billed_id = m.id LEFT JOIN billing_invoiceline l ON l.invoice_id = i.id "
        "GROUP BY m.id"
    )
    assert sums.fetchall() == [(AGENTS, True)] * count
    logged = database.execute("SELECT count(*) FROM tariffs_auditentry WHERE action = 'month.issued'")
    assert logged.fetchone() == (count,)


def test_racing_issuers_and_a_killed_one_leave_no_gap_no_double_and_no_half_month(site, database, database_url):
    server, etesa = site.serve(), site.api("etesa", "transmitter")
    one, other = approved_studies(site, 2)

    # Two want one month, and a third wants the same issuer's numbers. The audit entry is an issue's last write, so
    # a lock on its table holds the first with its invoices written until all three are under way.
    racers = [issuer(etesa, study, "2011-07") for study in (one, one, other)]
    with ThreadPoolExecutor(3) as pool:
        with psycopg.connect(database_url) as gate:
            gate.execute("LOCK TABLE tariffs_auditentry IN EXCLUSIVE MODE")
            started = [pool.submit(racer) for racer in racers]
            wait_for(lambda: waiting(database) == len(racers), "all the issuers to be under way")
        first, twin, _third = (each.result() for each in started)
    assert first == twin
    assert_whole_months(database, 2)

    august = issuer(etesa, one, "2011-08")
    with ThreadPoolExecutor(1) as pool, psycopg.connect(database_url) as gate:
        gate.execute("LOCK TABLE tariffs_auditentry IN EXCLUSIVE MODE")
        doomed = pool.submit(august)
        wait_for(lambda: waiting(database) == 1, "the issuer to have written its invoices")
        written = database.execute("SELECT last_value FROM billing_invoice_id_seq").fetchone()
        server.kill()
        assert isinstance(doomed.exception(), OSError)
    assert written == (3 * AGENTS,)
    assert_whole_months(database, 2)

    site.serve()
    assert [invoice["number"] for invoice in august()["invoices"]] == [7, 8, 9]
    assert_whole_months(database, 3)

    for statement in (
        "UPDATE billing_invoice SET total = 0",
        "DELETE FROM billing_invoiceline",
        "TRUNCATE tariffs_run CASCADE",
    ):
        with pytest.raises(psycopg.IntegrityError, match=r"append-only|an approved run cannot change"):
            database.execute(statement)
