"""What the database refuses, and what `pliego audit` finds when it was made to accept it."""

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from tariffs.models import AuditEntry, ResultChunk, Snapshot
from tariffs.models.audit import AuditLink
from tariffs.store import audit, audit_search
from tariffs.store.audit_file import csv_rows
from tests.billing.ledger import approved_study, run_of
from tests.billing.studies import approved
from tests.flushing import triggers_lifted

committing = pytest.mark.django_db(transaction=True)


@pytest.fixture
def lines():
    for number, reason in enumerate(["'=1+1", 'ñ,"\r\n', "-", "x" * 200_000], 1):
        audit.record("asep", "run.approved", f"run {number}", reason=reason, rows={"b": 1, "aa": 2})
    return list(audit_search.chained_lines(audit_search.matching()))


@pytest.fixture
def check(capsys):
    def run(*arguments):
        try:
            call_command("audit", "--lang", "en", *map(str, arguments))
        except SystemExit as stopped:
            return stopped.code, "".join(capsys.readouterr())
        return 0, capsys.readouterr().out

    return run


def sql(statement):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


@pytest.mark.django_db
def test_the_database_refuses_to_change_the_log_or_anything_of_an_approved_run():
    study = approved_study(approved())
    audit.chain_waiting()
    sql("INSERT INTO tariffs_blob VALUES ('x', 'x')")
    changes = {
        "auditentry": "reason = 'x'",
        "auditlink": "sha256 = 'x'",
        "run": "engine_version = 'x'",
        "resulttable": "run_id = NULL",
        "resultchunk": "data = 'x'",
        "snapshot": "tables = 'x'",
        "blob": "data = 'y'",
    }
    statements = [f"UPDATE tariffs_{table} SET {change}" for table, change in changes.items()]
    statements += [f"DELETE FROM tariffs_{table}" for table in [*changes, "storedstudy"]]
    statements += ["INSERT INTO tariffs_resulttable (run_id, name, row_count) SELECT id, 'x', 0 FROM tariffs_run"]
    if connection.vendor == "sqlite":
        replaced = set(changes) - {"snapshot", "blob"}
        statements += [f"REPLACE INTO tariffs_{table} SELECT * FROM tariffs_{table}" for table in replaced]
        sql("REPLACE INTO tariffs_snapshot SELECT sha256, 'x' FROM tariffs_snapshot")
        assert len(Snapshot.objects.get().tables) > 1
    else:
        sql("SET CONSTRAINTS ALL IMMEDIATE")
        statements += [f"TRUNCATE tariffs_{table} CASCADE" for table in [*changes, "storedstudy"]]
    for statement in statements:
        with pytest.raises(IntegrityError, match=r"append-only|approved run"):
            sql(statement)
    drafts = ResultChunk.objects.filter(table__run=run_of(study))
    assert drafts.delete()[0] > 0
    assert not drafts.exists()


@committing
def test_an_entry_is_chained_when_it_commits_and_a_rollback_leaves_no_gap(lines, check):
    with transaction.atomic():
        audit.record("asep", "run.started", "run 5")
        transaction.set_rollback(True)
    audit.record("asep", "run.started", "run 6")
    assert (audit_search.head().number, audit_search.head().previous_sha256) == (5, lines[3].sha256)
    assert check() == (0, f"Entries checked, all intact: 5\nLast hash: {audit_search.head().sha256}\n")


@committing
def test_an_entry_whose_process_died_before_chaining_it_is_chained_by_the_check(lines, check):
    AuditEntry.objects.create(by="asep", action="run.started", subject="run 5")
    assert check()[1].startswith("Entries that were chained only now: 1\nEntries checked, all intact: 5")


@committing
def test_the_check_names_the_first_changed_entry_even_if_its_hash_is_repaired(lines, check):
    with triggers_lifted():
        AuditEntry.objects.filter(subject__in=["run 2", "run 4"]).update(by="cnd")
    assert check() == (1, "Entry 2 was changed: it does not match its hash.\n")
    with triggers_lifted():
        AuditLink.objects.filter(number=2).update(sha256=lines[1]._replace(by="cnd").digest())
    assert check()[1].startswith("Entry 3 does not follow")


@committing
def test_a_removed_entry_is_named_and_a_removed_end_shows_against_a_noted_hash(lines, check):
    def remove(number):
        with triggers_lifted():
            AuditLink.objects.filter(number=number).delete()
            AuditEntry.objects.filter(link=None).delete()

    remove(4)
    assert check("--head", lines[1].sha256.upper())[1].startswith("The hash that you noted is entry 2.")
    assert (check()[0], check("--head", lines[3].sha256)[0]) == (0, 1)
    remove(2)
    assert check() == (1, "Entry 2 is missing.\n")


@committing
def test_an_export_is_checked_without_the_database(lines, check, tmp_path, django_assert_num_queries):
    def of(kept, *arguments):
        (tmp_path / "log.csv").write_bytes("".join(csv_rows(kept)).encode())
        with django_assert_num_queries(0):
            return check("--file", tmp_path / "log.csv", *arguments)

    assert of(lines) == check()
    assert of(lines[::2]) == (1, "Entry 2 is missing.\n")
    assert of(lines[::2], "--filtered")[0] == 0
    assert of([lines[0], lines[2]._replace(reason="")], "--filtered")[1].startswith("Entry 3 was changed")
    assert of([*lines, lines[3]], "--filtered")[1].startswith("Entry 4 is repeated")
    assert of(lines[:3], "--head", lines[3].sha256)[0] == 1
    assert of([lines[0]._replace(number="uno")])[0] == 2
    assert of([])[0] == 2


@pytest.mark.parametrize("content", [b"", b"a,b\n1,2\n", b"\xff\xfe", None])
def test_a_file_that_is_no_export_is_bad_input(check, tmp_path, content):
    if content is not None:
        (tmp_path / "log.csv").write_bytes(content)
    status, said = check("--file", tmp_path / "log.csv")
    assert status == 2
    assert "log.csv" in said
