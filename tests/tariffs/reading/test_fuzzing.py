"""Seeded: what Pliego writes comes back, the quick way equals the careful one, and damage never crashes."""

import json
from contextlib import suppress
from random import Random

import numpy as np
import pytest

from tariffs.problems import InputError
from tariffs.reading import csv_source, read_json, wide
from tariffs.tables.digest import canonical
from tariffs.tables.encoding import csv_chunks, json_rows
from tests.support import case_tables
from tests.tariffs.reading.files import ods, read, unzipped, xls, xlsx, zipped

TABLES = case_tables()
SHEETS = {name: [list(rows[0]), *([v or None for v in r.values()] for r in rows)] for name, rows in TABLES.items()}
TEXTS = (
    "007",
    "NA",
    "1e3",
    "=1+1",
    "'=a",
    "-5",
    '="x"',
    "a,b",
    "a;b;c;d",
    'a "b"',
    "a\rb",
    "Total",
    "Mes",
    "* a b c d",
)
SCRAPS = (*(bytes([letter]) for letter in b'",;\n\r\0\xff(%-e.9<{['), b"Total", b"1e999", b"/", b"99999999", b"NaN")


def written(tables):
    return {f"{table.spec.name}.csv": "".join(csv_chunks(table, "es")).encode() for table in tables}


@pytest.mark.parametrize("seed", range(20))
def test_what_pliego_writes_reads_back_exactly(seed):
    random = Random(seed)
    points = [*random.sample(TEXTS, 8), *(f"G{n}" for n in range(random.choice([0, 12])))]

    def number():
        return random.choice([1.234, 123.456, 1000, 1e-7, random.random() * 1e4][: 2 + seed % 4])

    first = read_json(
        {
            "tables": {
                "settings": {"decimal_mark": "comma", "min_capacity_mw": 1.234, "name": random.choice(TEXTS)},
                "points": [{"point": p, "agent": random.choice(TEXTS), "bus": p, "side": "demand"} for p in points],
                "scenarios": [
                    {"year": 1, "scenario": name, "hours": number(), "month": None} | {p: number() for p in points}
                    for name in random.sample(TEXTS, 3)
                ],
            }
        }
    )
    assert first.problems == []
    as_json = json.dumps({"tables": {table.spec.name: json_rows(table, "es") for table in first.tables}})
    for again in (read(zipped(written(first.tables))), read(as_json, "a.json")):
        assert canonical(again.study.tables) == canonical(first.study.tables)


@pytest.mark.parametrize(("delimiter", "mark"), [(",", "."), (";", ","), ("\t", ".")])
def test_the_quick_way_through_dispatch_equals_the_careful_way(monkeypatch, delimiter, mark):
    texts, odd = [], ("1.234", "1,234", "-1", "x", "1e99", " 5", '"7"', "1.2.3", "Total", "-", "", "1.234,5", "+3")
    for seed in range(40):
        random = Random(seed)
        rows = [["year", "scenario", "hours", *(f"G{n}" for n in range(15)), "H (kW)"]]
        for name in "abc":
            cells = [
                random.choice(["", "0", "1.234", repr(random.random() * 10 ** random.randint(-7, 4))])
                for _ in range(16)
            ]
            rows.append(["1", name, "2920", *(cell.replace(".", mark) for cell in cells)])
        if seed % 2:
            rows[random.randint(1, 3)][random.randrange(19)] = random.choice(odd)
        texts.append("\n".join(delimiter.join(row) for row in rows))
    assert all(csv_source.sheet("scenarios", text).block for text in texts[::2])
    quick = [read(text, "scenarios.csv") for text in texts]
    monkeypatch.setattr(wide, "sheet", lambda *_: None)
    for text, found in zip(texts, quick, strict=True):
        careful = read(text, "scenarios.csv")
        assert (found.problems, found.tables[0].columns) == (careful.problems, careful.tables[0].columns)
        assert np.array_equal(found.tables[0].matrix.values, careful.tables[0].matrix.values)


def damaged(data, random):
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(data) + 1)
        scrap = random.choice([*SCRAPS, b"", random.randbytes(1), data[at // 2 : at // 2 + 20]])
        data = data[:at] + scrap + data[at + random.choice([0, 1, len(scrap), len(scrap)]) :]
    return data


SAMPLES = {
    "zip": lambda: zipped(written(read_json({"tables": TABLES}).tables)),
    "json": lambda: json.dumps({"tables": TABLES}).encode(),
    "xlsx": lambda: xlsx(SHEETS),
    "xls": lambda: xls(SHEETS),
    "ods": lambda: ods(SHEETS),
}


def fuzz(kind, seeds):
    clean, outcomes = SAMPLES[kind](), set()
    parts = unzipped(clean) if clean.startswith(b"PK") else {}
    for seed in seeds:
        random, outcome = Random(seed), "refused"
        member = random.choice(sorted(parts)) if parts and seed % 4 else None
        data = zipped(parts | {member: damaged(parts[member], random)}) if member else damaged(clean, random)
        with suppress(InputError):
            problems = read(data, f"study.{kind}").problems
            assert all(problem.describe("es") for problem in problems)
            outcome = "refused" if any(problem.is_error for problem in problems) else "read"
        outcomes.add(outcome)
    return outcomes


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_damaged_file_gives_tables_or_errors_and_never_a_crash(kind):
    assert fuzz(kind, range(80)) == {"read", "refused"}
