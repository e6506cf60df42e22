"""Rates and last uses on real servers."""

import sqlite3
from contextlib import closing
from urllib.error import HTTPError

import pytest

from tests.system.installation import Api, Installation


@pytest.mark.services
def test_two_servers_share_a_tokens_rate_and_go_on_serving_without_redis(tmp_path, database_url, redis):
    variables = {"DATABASE_URL": database_url, "REDIS_URL": redis.url, "PLIEGO_TOKEN_RATE": "3/day"}
    (tmp_path / "other").mkdir()
    with Installation(tmp_path, **variables) as one, Installation(tmp_path / "other", **variables) as other:
        token = one.command("user", "etesa", "--role", "transmitter", "--token").splitlines()[-1]
        one.serve()
        other.serve()
        for server in (one, other, one):
            Api(server, token).get("me/")
        with pytest.raises(HTTPError, match="429"):
            Api(other, token).get("me/")
        redis.kill()
        assert Api(other, token).get("me/")["name"] == "etesa"


def test_noting_a_tokens_use_does_not_wait_for_sqlites_writer(embedded):
    api = embedded.api()
    embedded.serve()
    with closing(sqlite3.connect(embedded.folder / "home" / "pliego.sqlite3", isolation_level=None)) as database:

        def last_use():
            return database.execute("SELECT last_used_at FROM frontend_token").fetchone()[0]

        database.execute("UPDATE frontend_token SET created_at = '2020-01-01 00:00:00'")
        database.execute("BEGIN IMMEDIATE")
        assert api.get("me/")["name"] == "integration"
        database.execute("ROLLBACK")
        assert last_use() is None
        api.get("me/")
        assert last_use()
