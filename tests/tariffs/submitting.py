"""A two-year draft, and submissions to it written as plain rows."""

import json

import pytest

from tariffs.problems import InputError
from tariffs.reading import read_json
from tariffs.submissions.proposal import propose
from tariffs.tables.encoding import json_rows
from tests.tariffs.studies import three_buses


def two_years():
    """The hand-worked three buses, with year 2 the same as year 1."""
    tables = three_buses(years=2)
    yearly = ("quantities", "scenarios", "revenue")
    return tables | {name: [*tables[name], *(row | {"year": "2"} for row in tables[name])] for name in yearly}


def as_file(**tables):
    return json.dumps({"tables": tables}).encode(), "envio.json"


def proposed(year, file, draft=None):
    return propose(read_json({"tables": draft or two_years()}).study, year, *file)


def merged_rows(proposal, name, *columns):
    proposal.checked()
    rows = json_rows(proposal.draft.with_tables(*proposal.tables).tables[name], "en")
    return [tuple(row[column] for column in columns) for row in rows]


def refusal(proposal):
    with pytest.raises(InputError) as refused:
        proposal.checked()
    return refused.value


def places(problems):
    return [(p.place.table, p.place.row, p.place.column, p.place.value, p.code) for p in problems]


def errors(proposal):
    """Those that the sender is told."""
    return places(refusal(proposal).errors)


def quantities(**mw):
    return [{"point": point, "mw": value} for point, value in mw.items()]
