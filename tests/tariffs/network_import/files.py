"""Small network files. Unless told otherwise, bus 1 sends 90 MW to bus 3 over a triangle of equal lines."""

import pytest

from tariffs.engine import pipeline
from tariffs.network_import import read_network
from tariffs.problems import InputError

TRIANGLE = {"L1-2-1": 30, "L2-3-1": 30, "L1-3-1": 60}
BUSES = ("1,'UNO',230,3,1,1", "2,'DOS',230,1,1,2", "3,'TRES',230,1,1,3")
LINES = ("1,2,'1',0,0.1", "2,3,'1',0,0.1", "1,3,'1',0,0.1")

_ORDER = "buses loads shunts generators lines switches transformers areas dc vsc corrections multi_dc"


def raw(revision=33, base=100, **sections):
    sections = {"buses": BUSES, "loads": ["3,'1',1,1,1,90"], "generators": ["1,'1',90"], "lines": LINES} | sections
    names = _ORDER.split()
    if revision < 34:
        names.remove("switches")
    if revision == 30:
        names.remove("shunts")
        names.insert(names.index("corrections"), "switched_shunts")
    rows = [row for name in names for row in (*sections.get(name, ()), f"0 / end of {name}")]
    return "\n".join([f"0, {base}, {revision}, 0, 0, 60 / test", "A title's line", "", *rows, "Q", ""])


def matpower(after="", load=90, x=0.1):
    return f"""function mpc = triangle
mpc.version = '2';
mpc.baseMVA = 100;  % it's a comment; [
mpc.bus = [
  1 3 0 0 0 0 1 1 0 230 1 1.1 0.9;
  2 1 0 0 0 0 1 1 0 230 2 1.1 0.9;
  3 1 {load} 0 0 0 1 1 0 230 3 1.1 0.9;
];
mpc.gen = [1, 90, 0, Inf, -Inf, 1, 100, 1, 200, 0];
mpc.branch = [
  1 2 0 {x} 0 150 0 0 0 0 1
  2 3 0 {x} 0 0 0 0 0 0 1
  1 3 0 {x} 0 Inf ... the rest
    0 0 0 0 1
];
{after}
"""


def read(text, name="red.txt", **options):
    return read_network(text if isinstance(text, bytes) else text.encode(), name, **options)


def flows_of(study):
    table = pipeline.calculate(study)["line_flows"]
    return dict(zip(table.texts("line"), table.numbers("flow_mw").tolist(), strict=True))


def flows(text):
    return pytest.approx(flows_of(read(text).study), abs=1e-3)


def cells(imported, table, *columns):
    return [tuple(row[column] for column in columns) for row in imported.study.tables[table]]


def said(imported, code):
    return " ".join(problem.message.en for problem in imported.problems if problem.code == code)


def refusal(text, name="red.txt"):
    with pytest.raises(InputError) as error:
        read(text, name)
    return str(error.value)
