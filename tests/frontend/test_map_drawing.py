"""The map's geometry and its file."""

from xml.etree import ElementTree

import pytest
from scipy.spatial.distance import pdist

from benchmarks import networks
from benchmarks.studies import hourly_study
from frontend.maps import scales
from frontend.maps.geometry import WIDTH, Geometry
from frontend.maps.picture import MOST_LINES
from frontend.reports.grid_map import grid_map
from frontend.reports.subject import Identity, RunSubject
from tariffs.engine import pipeline
from tariffs.reading import read_json
from tests.support import calculate, case_tables


def study_of(tables):
    return read_json({"tables": tables}).study


def drawn(study, results, language):
    [svg] = grid_map(RunSubject(study, results, Identity("", "")), language, [results.get("zone_charges")])
    return ElementTree.fromstring(svg)


@pytest.mark.parametrize("located", [24, 8, 0])
def test_panamas_buses_and_circuits_stand_apart_with_or_without_coordinates(located):
    tables = case_tables("panama-2021")
    tables["buses"] = [
        b if n % 3 < located / 8 else b | {"lat": None, "lon": None} for n, b in enumerate(tables["buses"])
    ]
    geometry = Geometry.of(study_of(tables))
    assert geometry.located == located
    assert pdist(geometry.buses).min() > 40
    assert ((geometry.buses > 0) & (geometry.buses < (WIDTH, geometry.height))).all()
    six = [n for n, line in enumerate(tables["lines"]) if line["line"].startswith("VEL-LSA")]
    assert pdist(geometry.routes[six, 1]).min() > 6
    assert all(geometry.outlines)


def test_the_file_needs_no_database_and_keeps_names_as_text(django_assert_num_queries):
    tables = case_tables()
    tables["buses"][0]["name"] = "<b> & co"
    with django_assert_num_queries(0):
        svg = drawn(study_of(tables), calculate(tables), "en")
    texts = {element.text for element in svg.iter()}
    assert {"<b> & co", "AC: A → C, 90.0 MW, 45\N{NO-BREAK SPACE}%", "Map of the grid"} <= texts
    assert not any("style" in element.attrib or "href" in element.attrib for element in svg.iter())


def test_a_line_is_overloaded_only_past_its_rating_and_wider_the_more_it_carries():
    assert [scales.stroke_of(x).label.en for x in (1 + 1e-12, 1.001, float("nan"))] == [
        "75–100 %",
        "> 100 %",
        "No rating",
    ]
    widths = [scales.stroke_of(x).width for x in (0.1, 0.3, 0.6, 0.9, 1.2)]
    assert widths == sorted(set(widths))


def test_a_grid_of_thousands_of_buses_is_simplified():
    study = hourly_study(networks.generated(2000), "flows", scenarios=2)
    results = pipeline.calculate(study, [])
    svg = drawn(study, results, "es")
    titles = [element.text for element in svg.iter("{http://www.w3.org/2000/svg}title")]
    assert sum("MW" in title for title in titles) == MOST_LINES
    assert "Mapa de la red" in titles
    assert any(title.startswith("Zona ") for title in titles)
    assert len(list(svg.iter())) < 2000
