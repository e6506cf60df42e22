"""A comparison as its address asks to see it: for which years, and with whose waterfall."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from frontend.comparing import PUBLISHED, find_charge
from frontend.pages.base import Request, chosen
from frontend.pages.comparisons import grids as shown
from frontend.wording import current_language
from tariffs.comparing.waterfall import Step
from tariffs.comparing.winners import NO_MONEY, AgentChange
from tariffs.engine import registry
from tariffs.engine.schedule import schedule_of
from tariffs.store.attributions import Attribution, AttributionState, PublishedAttribution, attribution_for
from tariffs.store.comparisons import Compared
from tariffs.tables.columns import AMOUNT
from tariffs.tables.spec import Column

_WHOLE_PERIOD = 0
_MOST_CELLS = 300


@dataclass(frozen=True)
class Waterfall:
    title: str
    column: Column
    steps: Sequence[Step]


@dataclass(frozen=True)
class ComparisonView:
    request: Request
    compared: Compared

    @cached_property
    def year(self) -> int:
        return chosen(self.request, "year", [_WHOLE_PERIOD, *self.compared.years])

    @property
    def years(self) -> Sequence[int]:
        return [self.year] if self.year else self.compared.years

    @cached_property
    def agents(self) -> list[AgentChange]:
        return self.compared.agents(self.years)

    @cached_property
    def attribution(self) -> Attribution | PublishedAttribution:
        return attribution_for(self.compared)

    @property
    def sides(self) -> shown.Sides:
        return (_("Before"), _("After")) if self.compared.before else (_("Published charges"), _("Run"))

    @cached_property
    def by_agent(self) -> dict[str, list[Step]]:
        if self.attribution.state is not AttributionState.READY:
            return {}
        return self.attribution.of_agents(self.agents, self.years)

    @cached_property
    def waterfall(self) -> Waterfall | None:
        """Of the charge or agent that is named, else of the agent that moves most, else of the charge that does."""
        if self.attribution.state is not AttributionState.READY:
            return None
        charge = find_charge(self.compared.every_charge, self.request.GET.get("charge", ""))
        if charge is None and self.agents:
            by_size = [change.agent for change in sorted(self.agents, key=lambda change: -abs(change.difference))]
            agent = chosen(self.request, "agent", by_size)
            return Waterfall(agent, AMOUNT, self.by_agent[agent])
        shared = [each for each in self.compared.charges(self.years) if each.difference is not None]
        if not (charge or shared):
            return None
        charge = charge or max(shared, key=lambda each: abs(each.difference or NO_MONEY))
        return Waterfall(shown.charge_name(charge), shown.charge_column(charge), self.attribution.of_charge(charge))

    @property
    def is_unchanged(self) -> bool:
        """Whether the two runs read the same input and give the same figures."""
        moved = any(agent.difference for agent in self.agents) or any(c.differs for c in self.compared.every_charge)
        return not (self.attribution.causes or moved)

    def query(self, **more: str) -> str:
        before, year = self.compared.before, {"year": self.year} if self.year else {}
        return urlencode({"before": before.pk if before else PUBLISHED, "after": self.compared.after.pk} | year | more)

    def link(self, kind: str, name: str) -> str:
        return f"{reverse('compare')}?{self.query(**{kind: name})}#causes"

    def causes_context(self) -> dict[str, Any]:
        waterfall, asked, scaling = self.waterfall, self.request.GET, self.compared.scaling
        subject = {kind: asked.get(kind, "") for kind in ("agent", "charge") if kind in asked}
        return {
            "attribution": self.attribution,
            "query": self.query(),
            "subject_query": self.query(**subject, **{"in": current_language()}),
            "waterfall": waterfall,
            "steps": waterfall and shown.steps_grid(waterfall.steps, waterfall.column),
            "collected": scaling and shown.collected_grid(scaling.of_years(self.years), self.sides),
            "is_published": scaling is not None,
            "by_cause": shown.causes_grid(self.by_agent, self.link),
        }

    def context(self) -> dict[str, Any]:
        compared, link = self.compared, self.link
        more, less = [a for a in self.agents if a.difference > 0], [a for a in self.agents if a.difference < 0]
        runs = filter(None, (compared.before, compared.after))
        methods = registry.chosen_methods([name for run in runs for name in run.calculations.split()])
        inputs = [
            (registry.input_tables()[name].label, found, shown.inputs_grid(found.changes[:_MOST_CELLS]))
            for name, found in compared.inputs.items()
        ]
        return self.causes_context() | {
            "compared": compared,
            "is_unchanged": self.is_unchanged,
            "year": self.year,
            "sides": self.sides,
            "rules_cautions": [caution for method in methods if (caution := schedule_of(method).caution)],
            "more": more,
            "less": less[::-1],
            "rise": sum((agent.difference for agent in more), NO_MONEY),
            "fall": -sum((agent.difference for agent in less), NO_MONEY),
            "net": sum((agent.difference for agent in self.agents), NO_MONEY),
            "agents": shown.agents_grid(self.agents, link, self.sides),
            "groups": shown.charge_groups(compared.charges(self.years), link, self.sides),
            "inputs": inputs,
        }
