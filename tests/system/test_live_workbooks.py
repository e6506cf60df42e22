"""LibreOffice recalculates the live workbooks, and must get what the engine gets from a study changed likewise."""

from decimal import Decimal
from functools import cache

import pytest

from frontend.reports.live import checking, cover
from tariffs.examples import EXAMPLES
from tariffs.tables.inputs import LINES, POINTS, QUANTITIES, REVENUE, REVENUE_ADJUSTMENTS
from tariffs.tables.table import Table
from tests.frontend.reports.live_books import Trial, model_of, recalculated, study_of, with_cell, with_values
from tests.strategies import random_study, random_study_2021
from tests.system.processes import program

pytestmark = pytest.mark.services

_STUDIES = {name: example.study for name, example in EXAMPLES.items()} | {
    "random-2011": lambda: study_of(random_study(3, buses=8, years=2)),
    "random-2021": lambda: study_of(random_study_2021(3, buses=8, years=2)),
}


@cache
def original(name):
    study = _STUDIES[name]()
    return study, model_of(study)


def unchanged(study, model):
    return Trial(model), study


def in_english(study, model):
    return Trial(model, language="en"), study


def imp(study, model):
    """A study with no revenue of its own works its IMP out from the rate of return."""
    if REVENUE not in study:
        return settings(return_rate=0.0931)(study, model)
    amount = study[REVENUE].row(0).money("amount") - Decimal("123456.78")
    return Trial(model, {("revenue", "amount", 0): float(amount)}), with_cell(study, REVENUE, "amount", 0, amount)


def refund(study, model):
    rows = [(1, Decimal(-54321), None)]
    changed = study.with_tables(Table.of_rows(REVENUE_ADJUSTMENTS, rows))
    return Trial(model, {("revenue_adjustments", "amount", 0): -54321}), changed


def length(study, model):
    row = model["lines"]["asset_class"].cells.index("reinforcement")
    line = study[LINES].find(model["lines"]["line"].cells[row])
    return Trial(model, {("lines", "length_km", row): 345.6}), with_cell(study, LINES, "length_km", line.index, 345.6)


def plant(mw):
    def change(study, model):
        plants = set(study[POINTS].where(side="generation").texts("point"))
        rows = [row for row in study[QUANTITIES] if row["point"] in plants]
        if "zone_charges" not in model and "contributions" in model:  # Only a contributor's MW then move a figure.
            contributors = set(model.results["contributions"].keys())
            rows = [row for row in rows if (row["year"], row["point"]) in contributors]
        row = max(rows, key=lambda row: row["mw"])
        cell = ("quantities", "mw", model["quantities"].rows_by("year", "point")[row["year"], row["point"]])
        return Trial(model, {cell: mw}), with_cell(study, QUANTITIES, "mw", row.index, mw)

    return change


def settings(**values):
    return lambda study, model: (Trial(model, settings=values), with_values(study, **values))


_QUICK_WITH_USE_CHARGES = ("panama-2009", "three-bus-2011", "three-bus-2021")
_WITH_USE_CHARGES = (*_QUICK_WITH_USE_CHARGES, "panama-2021", "panama-hourly", "billing-2011")
_OTHER_READINGS = settings(compensation_basis="make_whole", compensation_share=0.5, contributors="previous_positive")
CHANGES = {
    **{f"{name} unchanged": (name, unchanged) for name in EXAMPLES},
    **{f"{name} IMP": (name, imp) for name in (*_WITH_USE_CHARGES, "imp-2021")},
    **{f"{name} MW": (name, plant(777.7)) for name in (*_QUICK_WITH_USE_CHARGES, "edechi-2011", "soi-2009")},
    **{f"{name} length": (name, length) for name in ("random-2011", "random-2021")},
    **{f"{name} share": (name, settings(generation_share=0.15)) for name in ("random-2011", "random-2021")},
    **{f"{name} English": (name, in_english) for name in ("three-bus-2011", "random-2021")},
    "refund": ("three-bus-2011", refund),
    "no floor": ("three-bus-2011", settings(floor_from_year=2)),
    "other readings": ("edechi-2011", _OTHER_READINGS),
    "5 MW under 2021": ("three-bus-2021", plant(5.0)),
    "5 MW under approved charges": ("edechi-2011", plant(5.0)),
}


@pytest.fixture(scope="module")
def books(request, tmp_path_factory):
    """Those of the selected tests, in one start of LibreOffice."""
    soffice = program("soffice")
    chosen = {item.callspec.params.get("title") for item in request.session.items if hasattr(item, "callspec")}
    changes = {title: CHANGES[title] for title in CHANGES if title in chosen or title == "three-bus-2011 MW"}
    changes["5 MW under 2011"] = ("three-bus-2011", plant(5.0))
    made = {title: change(*original(name)) for title, (name, change) in changes.items()}
    found = recalculated(soffice, {title: trial for title, (trial, _) in made.items()}, tmp_path_factory.mktemp("live"))
    return {title: (*made[title], found[title]) for title in made}


def cover_texts(book, language="es"):
    return [cell.value for cell in book[cover.TITLE.of(language)]["B"] if cell.value]


@pytest.mark.parametrize("title", CHANGES)
def test_the_recalculated_workbook_has_the_engines_figures(books, title):
    trial, changed, book = books[title]
    is_changed = bool(trial.cells or trial.settings)

    assert trial.mismatches(book, model_of(changed) if is_changed else trial.model) == []
    verdict = checking.DIFFER if is_changed else checking.AGREE
    assert cover_texts(book, trial.language)[0].startswith(verdict.of(trial.language))
    assert [c.coordinate for page in book for row in page.iter_rows() for c in row if c.data_type == "e"] == []


def test_the_cover_warns_when_a_plant_stops_paying_under_the_2011_rules(books):
    def warns(title):
        return any("El Paso 7 conserva" in text for text in cover_texts(books[title][2]))

    assert warns("5 MW under 2011")
    assert not warns("three-bus-2011 MW")
