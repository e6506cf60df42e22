"""The map as an SVG file with its legend, for reports. It needs no database and no style sheet."""

from collections.abc import Mapping

from django.template.loader import render_to_string
from django.utils import translation

from frontend.maps.geometry import Geometry
from frontend.maps.picture import Flows, Painter, Picture, charge_heading
from frontend.maps.rules import rules_among
from tariffs.engine.spans import net_flow_mw
from tariffs.engine.study import Study
from tariffs.engine.year import TariffYear
from tariffs.methods.flows import LINE_LOADING
from tariffs.tables.columns import GENERATION
from tariffs.tables.table import Table
from tariffs.text import DEFAULT_LANGUAGE

_LEGEND_HEIGHT = 70


def grid_svg(
    study: Study,
    results: Mapping[str, Table],
    year: int = 1,
    side: str = GENERATION,
    *,
    method: str | None = None,
    language: str = DEFAULT_LANGUAGE,
) -> bytes:
    """The year's mean flows and one side's charges, under `method` or else the study's first set of rules."""
    own, rules = TariffYear.of(study, year), rules_among([method] if method else study.calculations)
    flows = Flows.of(own, net_flow_mw(own), results[LINE_LOADING.name].where(year=year).numbers("mean_mw"))
    charges = results[rules[0].charges.name].where(side=side) if rules else None
    with translation.override(language):
        heading = "" if charges is None else charge_heading(charges, side)
        return svg_file(Painter(Geometry.of(study), own, flows).picture(charges, heading), study.is_illustrative)


def svg_file(picture: Picture, illustrative: bool) -> bytes:
    context = {"picture": picture, "height": picture.height + _LEGEND_HEIGHT, "illustrative": illustrative}
    text = render_to_string("maps/file.html", context)
    return "".join(letter for letter in text if letter >= " " or letter == "\n").encode()  # XML has no controls.
