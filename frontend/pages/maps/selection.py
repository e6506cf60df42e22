"""What a request asks the map to show, and the figures for it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import compress
from urllib.parse import quote_plus

import numpy as np
from django.http import Http404
from django.utils.http import urlencode

from frontend.maps.geometry import Geometry
from frontend.maps.picture import Flows, Marks, Painter, Picture, charge_heading
from frontend.maps.rules import Rules, rules_among
from frontend.pages.base import Request, chosen
from frontend.pages.runs.frame import finished_run
from frontend.wording import current_language
from tariffs.engine.spans import position
from tariffs.engine.year import TariffYear
from tariffs.methods.flows import LINE_LOADING
from tariffs.models import Run
from tariffs.store import derived
from tariffs.store.derived import AGENT
from tariffs.store.results import result_counts
from tariffs.tables.columns import SIDES
from tariffs.tables.inputs import AGENTS, BUSES, LINES, POINTS
from tariffs.tables.table import Table
from tariffs.usage import LINE, POINT, Question

BUS = "bus"
NAMED = {LINE: LINES, POINT: POINTS, AGENT: AGENTS, BUS: BUSES}
"""What can be chosen, and the table that names it."""


@lru_cache(maxsize=8)
def geometry_of(snapshot_id: str) -> Geometry:
    return Geometry.of(derived.load_period(snapshot_id).study)


@dataclass(frozen=True, eq=False)
class MapView:
    run: Run
    year: TariffYear
    scenario: str | None
    side: str
    rules: Rules | None
    """None in a run of flows alone."""
    question: Question | None

    @classmethod
    def of(cls, request: Request, run_id: int) -> "MapView":
        run = finished_run(request, run_id)
        if LINE_LOADING.name not in result_counts(run):
            raise Http404
        period, among = derived.load_period(run.snapshot_id), rules_among(run.calculations.split())
        year, scenario = chosen(request, "year", period.study.years), request.GET.get("scenario", "").strip() or None
        names = ((about, request.GET.get(about, "").strip()) for about in NAMED)
        question = next((Question(about, name, year, scenario) for about, name in names if name), None)
        if question and question.about == BUS and len(own := period.study[POINTS].where(bus=question.name)) == 1:
            question = Question(POINT, own.row(0).text("point"), year, scenario)  # There is nothing to choose among.
        rules = chosen(request, "rules", among) if among else None
        return cls(run, period.year(year), scenario, chosen(request, "side", SIDES), rules, question)

    def kept(self) -> dict[str, str]:
        """The choices that last when something else is picked."""
        choices = {"year": self.year.number, "scenario": self.scenario, "side": self.side, "rules": self.rules}
        return {name: str(value) for name, value in choices.items() if value}

    def address(self, about: str, name: str) -> str:
        return f"?{self._kept_query}&{about}={quote_plus(name)}#map"

    @cached_property
    def _kept_query(self) -> str:
        return urlencode(self.kept())

    def chosen_row(self) -> int | None:
        """Refuses a name that the study lacks."""
        if self.question is None:
            return None
        spec = NAMED[self.question.about]
        return position(spec, self.year.study[spec].texts(self.question.about), self.question.name)

    def flows(self) -> Flows:
        net_mw = derived.load_net_flows(self.run.snapshot_id, self.year.number, self.scenario)
        if self.scenario:
            return Flows.of(self.year, net_mw, np.abs(net_mw))
        return Flows.of(
            self.year, net_mw, derived.kept_result(self.run, LINE_LOADING, self.year.number).numbers("mean_mw")
        )

    def charges(self) -> Table | None:
        return derived.kept_table(self.run, self.rules.charges).where(side=self.side) if self.rules else None

    def picture(self, flows: Flows, charges: Table | None, shares: Table | None, *, links: bool = True) -> Picture:
        link = self.address if links else lambda _about, _name: ""
        language = current_language()
        painter = Painter(geometry_of(self.run.snapshot_id), self.year, flows, language, self._marks(shares), link)
        return painter.picture(charges, "" if charges is None else charge_heading(charges, self.side, language))

    def _marks(self, shares: Table | None) -> Marks:
        """What was chosen, and those that pay for it or that it pays for, weighed by their balboas."""
        row, study, bus_of = self.chosen_row(), self.year.study, self.year.points.bus
        if self.question is None or row is None:
            return Marks()
        about, weights = self.question.about, dict[int, float]()
        if shares and self.rules:
            paid = shares.numbers(self.rules.cost)
            other = POINT if about == LINE else LINE
            rows = study[NAMED[other]].positions(compress(shares.columns[other], (paid > 0).tolist()))
            places, at = np.unique(bus_of[rows] if about == LINE else rows, return_inverse=True)
            weights = dict(zip(places.tolist(), np.bincount(at, paid[paid > 0]).tolist(), strict=True))
        if about == LINE:
            return Marks({row: 1.0}, weights)
        buses = [row] if about == BUS else bus_of[study[POINTS].equals(about, self.question.name)].tolist()
        return Marks(weights, dict.fromkeys(buses, 0.0))
