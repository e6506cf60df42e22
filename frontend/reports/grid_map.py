"""The map for a report."""

from collections.abc import Iterator, Sequence

from frontend.maps.geometry import Geometry
from frontend.maps.picture import Flows, Painter
from frontend.maps.standalone import svg_file
from frontend.reports.subject import RunSubject
from tariffs.engine.spans import net_flow_mw
from tariffs.engine.year import TariffYear
from tariffs.methods.flows import LINE_LOADING
from tariffs.tables.display import heading
from tariffs.tables.table import Table


def grid_map(run: RunSubject, language: str, charges: Sequence[Table | None]) -> Iterator[bytes]:
    """Year 1's mean flows, once for each table of one side's charges. None leaves the zones uncoloured."""
    year, geometry = TariffYear.of(run.study, 1), Geometry.of(run.study)
    mean_mw = run.results[LINE_LOADING.name].where(year=1).numbers("mean_mw")
    painter = Painter(geometry, year, Flows.of(year, net_flow_mw(year), mean_mw), language)
    for own in charges:
        picture = painter.picture(own, "" if own is None else heading(own.spec["charge"], language))
        yield svg_file(picture, run.study.is_illustrative, language)
