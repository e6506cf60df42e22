"""The promises' checks fail on a break, and pass on an addition."""

import argparse
from dataclasses import dataclass, replace

import pytest

from tariffs.engine import registry
from tariffs.tables.columns import MW, SIDE
from tariffs.tables.spec import Kind
from tariffs.text import same
from tariffs.version import ENGINE_VERSION
from tests.promises.breaches import breaches
from tests.promises.facts import input_facts, migration_facts, parser_facts, table_facts
from tests.promises.http_facts import http_facts
from tests.promises.python_facts import facts_of
from tests.promises.test_stored_data import differences
from tests.support import calculate, case_tables, with_settings

TEXT, NUMBER = {"type": "string"}, {"type": "number"}


def breaks(facts, old, new):
    return bool(list(breaches(facts(old), facts(new))))


def api(path="/runs/", sent=None, received=None, parameters=(), status="200"):
    def body(name):
        return {"content": {"application/json": {"schema": {"$ref": f"#/components/schemas/{name}"}}}}

    shape = {"type": "object", "properties": {"a": TEXT, "b": TEXT}, "required": ["a"]}
    operation = {"parameters": parameters, "requestBody": body("In"), "responses": {status: body("Out")}}
    schemas = {"In": shape | (sent or {}), "Out": shape | (received or {})}
    return {"paths": {path: {"post": operation}}, "components": {"schemas": schemas}}


@pytest.mark.parametrize(
    ("change", "is_break"),
    [
        ({"path": "/jobs/"}, True),
        ({"status": "202"}, True),
        ({"parameters": [{"in": "query", "name": "year", "required": True}]}, True),
        ({"parameters": [{"in": "query", "name": "year"}]}, False),
        ({"sent": {"required": ["a", "b"]}}, True),
        ({"sent": {"required": []}}, False),
        ({"sent": {"properties": {"a": TEXT | {"enum": ["x"]}, "b": TEXT}}}, True),
        ({"sent": {"properties": {"a": TEXT | {"nullable": True}, "b": TEXT, "c": TEXT}}}, False),
        ({"received": {"properties": {"a": TEXT}}}, True),
        ({"received": {"properties": {"a": NUMBER, "b": TEXT}}}, True),
        ({"received": {"properties": {"a": TEXT | {"nullable": True}, "b": TEXT}}}, True),
        ({"received": {"required": []}}, True),
        ({"received": {"properties": {"a": TEXT, "b": TEXT, "c": TEXT}, "required": ["a", "b", "c"]}}, False),
    ],
)
def test_api(change, is_break):
    assert breaks(http_facts, api(), api(**change)) == is_break


def command(arguments):
    parser = argparse.ArgumentParser()
    for name, options in arguments.items():
        parser.add_argument(name, **options)
    return parser_facts(parser)


@pytest.mark.parametrize(
    ("arguments", "is_break"),
    [
        ({"--works": {}}, True),
        ({"--jobs": {"type": int}}, True),
        ({"--jobs": {"required": True}}, True),
        ({"--jobs": {"action": "store_true"}}, True),
        ({"--jobs": {}, "study": {}}, True),
        ({"--jobs": {}, "study": {"nargs": "?"}, "--flows": {}}, False),
    ],
)
def test_commands(arguments, is_break):
    assert breaks(command, {"--jobs": {}}, arguments) == is_break


@pytest.mark.parametrize(
    ("old", "new", "is_break"),
    [
        (MW, replace(MW, kind=Kind.INTEGER), True),
        (MW, replace(MW, unit=same("kW")), True),
        (MW.optional(), MW, True),
        (MW.optional(5.0), MW.optional(6.0), True),
        (SIDE, replace(SIDE, choices=SIDE.choices[:1]), True),
        (replace(SIDE, choices=SIDE.choices[:1]), SIDE, False),
        (MW, replace(MW.optional(), aliases=("potencia firme",)), False),
    ],
)
def test_columns_and_settings(old, new, is_break):
    assert breaks(input_facts, old, new) == is_break


@pytest.mark.parametrize(("added", "found"), [(MW, ["input > buses > mw: newly required"]), (MW.optional(), [])])
def test_a_new_column_must_be_optional(monkeypatch, added, found):
    promised, tables = table_facts(), registry.input_tables()
    wider = replace(tables["buses"], columns=(*tables["buses"].columns, added))
    monkeypatch.setattr(registry, "input_tables", lambda: tables | {"buses": wider})
    assert list(breaches(promised, table_facts())) == found


def released(study: str, year: int = 1) -> float: ...
def renamed(case: str, year: int = 1) -> float: ...
def retyped(study: bytes, year: int = 1) -> float: ...
def other_result(study: str, year: int = 1) -> str: ...
def other_default(study: str, year: int = 2) -> float: ...
def displaced(study: str, jobs: int = 1, year: int = 1) -> float: ...
def demanding(study: str, year: int = 1, *, by: str) -> float: ...
def extended(study: str = "", year: int = 1, *, jobs: int = 1) -> float: ...


@dataclass
class Released:
    mw: float

    def cost(self) -> float: ...


@dataclass
class Shrunk:
    mw: float


def test_python_names():
    for changed in (renamed, retyped, other_result, other_default, displaced, demanding):
        assert breaks(facts_of, released, changed), changed.__name__
    assert not breaks(facts_of, released, extended)
    assert breaks(facts_of, Released, Shrunk)
    assert not breaks(facts_of, Shrunk, Released)


def test_a_migration_may_be_added_but_not_edited(tmp_path):
    folder = tmp_path / "tariffs" / "migrations"
    folder.mkdir(parents=True)
    (folder / "0001_first.py").write_text("a = 1\n")
    promised = migration_facts(tmp_path)
    (folder / "0002_second.py").write_text("b = 1\n")
    assert not list(breaches(promised, migration_facts(tmp_path)))
    (folder / "0001_first.py").write_text("a = 2\n")
    assert len(list(breaches(promised, migration_facts(tmp_path)))) == 1


def test_a_moved_figure_is_found():
    stored = calculate(case_tables())
    assert not list(differences(stored, stored, ENGINE_VERSION))
    assert list(differences(stored, calculate(with_settings(case_tables(), generation_share="0.7001")), ENGINE_VERSION))
