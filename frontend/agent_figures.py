"""One agent's figures in a run, for its page and for the API."""

from dataclasses import dataclass

from django.http import Http404

from frontend.maps.rules import Rules, rules_among
from tariffs.models import Run
from tariffs.store.derived import kept_result, load_payments, load_period
from tariffs.tables.inputs import AGENTS, POINTS
from tariffs.tables.table import Row, Table


def agents_of(run: Run) -> Table:
    """As they were when the run started. A run with none has no pages for them."""
    agents = load_period(run.snapshot_id).study[AGENTS]
    if not len(agents):
        raise Http404
    return agents


@dataclass(frozen=True)
class AgentFigures:
    run: Run
    row: Row

    @classmethod
    def of(cls, run: Run, agent: str) -> "AgentFigures":
        agents = agents_of(run)
        if agent not in agents.columns["agent"]:
            raise Http404
        return cls(run, agents.find(agent))

    def payments(self) -> Table:
        return load_payments(self.run).where(agent=self.row["agent"])

    def points(self) -> Table:
        return load_period(self.run.snapshot_id).study[POINTS].where(agent=self.row["agent"])

    def rules(self) -> list[Rules]:
        return rules_among(self.run.calculations.split())

    def paying_points(self, rules: Rules, year: int) -> Table:
        return kept_result(self.run, rules.payers, year).where(agent=self.row["agent"])

    def charges(self, rules: Rules) -> Table:
        """Those of each zone and side in which it pays, in each year."""
        years = []
        for year in load_period(self.run.snapshot_id).study.years:
            own, charges = self.paying_points(rules, year), kept_result(self.run, rules.charges, year)
            places = set(zip(own.columns["zone"], own.columns["side"], strict=True))
            years.append(charges.take([row.index for row in charges if (row["zone"], row["side"]) in places]))
        return Table.joined(rules.charges, years)

    def tables(self) -> list[Table]:
        """All of these, for every year."""
        tables = [self.row.table.take([self.row.index]), self.payments(), self.points()]
        years = load_period(self.run.snapshot_id).study.years
        for rules in self.rules():
            tables += [Table.joined(rules.payers, [self.paying_points(rules, y) for y in years]), self.charges(rules)]
        return tables
