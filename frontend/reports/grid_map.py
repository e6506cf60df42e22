"""The map for a report. The commands load neither Django's templates nor its catalogues, so this brings its own."""

import gettext
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from django.template import Context, Engine, Library
from django.utils import translation

from frontend import catalogues
from frontend.maps.geometry import Geometry
from frontend.maps.picture import Flows, Painter
from frontend.reports.subject import RunSubject
from tariffs.engine.spans import net_flow_mw
from tariffs.engine.year import TariffYear
from tariffs.methods.flows import LINE_LOADING
from tariffs.tables.columns import ZONE
from tariffs.tables.display import heading
from tariffs.tables.table import Table
from tariffs.text import Text

_LEGEND_HEIGHT = 70

register = Library()


@register.simple_tag(takes_context=True)
def translate(context: Context, message: str) -> str:
    return Text(message, _spanish().gettext(message)).of(context["language"])


@register.filter
def text(words: str) -> str:
    """The legend's labels are already in the report's language."""
    return words


@cache
def _spanish() -> gettext.GNUTranslations:
    catalogues.compile_if_stale()
    with catalogues.COMPILED.open("rb") as file:
        return gettext.GNUTranslations(file)


@cache
def _engine() -> Engine:
    return Engine(dirs=[str(Path(__file__).parent.parent / "templates")], builtins=[__name__])


def grid_map(run: RunSubject, language: str, charges: Sequence[Table | None]) -> Iterator[bytes]:
    """Year 1's mean flows, once for each table of one side's charges. None leaves the zones uncoloured."""
    year, geometry = TariffYear.of(run.study, 1), Geometry.of(run.study)
    mean_mw = run.results[LINE_LOADING.name].where(year=1).numbers("mean_mw")
    painter = Painter(geometry, year, Flows.of(year, net_flow_mw(year), mean_mw))
    for own in charges:
        with translation.override("en"):
            picture = painter.picture(own, "" if own is None else heading(own.spec["charge"], language))
        areas = [
            replace(area, name=f"{ZONE.label.of(language)} {zone}") if area.name == f"{ZONE.label.en} {zone}" else area
            for area, zone in zip(picture.areas, geometry.zones.names, strict=False)
        ]
        strokes = [{**vars(stroke), "label": stroke.label.of(language)} for stroke in picture.strokes]
        values = {
            "picture": {**vars(picture), "areas": areas, "strokes": strokes},
            "height": picture.height + _LEGEND_HEIGHT,
            "illustrative": run.study.is_illustrative,
            "language": language,
        }
        yield _engine().get_template("maps/file.html").render(Context(values, use_l10n=False)).encode()
