"""The load flow's allocations as fractions of a cost, so that costs stay live in the workbook.

Both methods' allocations are linear in each line's cost. So the fractions of some lines are what the method's own
`measure` gives for a study in which those lines cost B/. 1 in all, and no other line costs anything.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from frontend.reports.live.costs import LINE_COSTS_TITLE, POOLS
from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Field, formula, label, link
from network.grid import FloatArray
from tariffs.engine.block import Block
from tariffs.engine.line_costs import line_costs
from tariffs.engine.method import Measures
from tariffs.engine.pipeline import plan
from tariffs.engine.year import TariffYear
from tariffs.tables import columns as c
from tariffs.tables import options
from tariffs.tables.inputs import LINES, REVENUE, REVENUE_ADJUSTMENTS, SETTINGS
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table
from tariffs.text import NOTHING, Text

MOST_ROWS_BY_LINE = 100_000
MEASURED_SHARE = 0.5
"""The generation share under which fractions are measured. The study's own may be 0 or 1, and hide a side."""

_MOST_VALUES_BY_LINE, _LEAST_VALUES_A_PASS = 20_000_000, 25_000
_FIXED = Text(
    "The fractions come from the load flow of every scenario. Changing the network, a rating or the dispatch needs a "
    "new run.",
    "Las fracciones salen del flujo de carga de todos los escenarios. Cambiar la red, la capacidad de una línea o el "
    "despacho exige una nueva corrida.",
)
_POOLED = Text(
    " This study is too large to list each line, so they are summed by voltage and assignment: changing a length needs "
    "a new run too.",
    " Este estudio es demasiado grande para listar cada línea y se suman por tensión y asignación: cambiar una "
    "longitud también exige una nueva corrida.",
)


@dataclass(frozen=True, eq=False)
class Source:
    """A line, or the lines of one voltage and assignment, in one year."""

    year: TariffYear
    lines: Sequence[int]
    kv: Cell
    assigned_to: Cell
    row: int
    """In `line_costs` for a line, or else in `pools`."""


@dataclass(frozen=True)
class Allocations:
    model: Model
    classes: tuple[str, ...]
    """The asset classes whose cost is allocated."""
    by_line: bool

    @classmethod
    def of(cls, model: Model, classes: tuple[str, ...], users: int) -> "Allocations":
        """By line, unless that would make too many rows for `users` zones or points, or take too many passes."""
        years = [source.year for source in cls(model, classes, True).sources()]
        values = sum(max(_LEAST_VALUES_A_PASS, len(y.hours) * (y.network.grid.line_count + users)) for y in years)
        return cls(model, classes, len(years) * users <= MOST_ROWS_BY_LINE and values <= _MOST_VALUES_BY_LINE)

    @property
    def fixed_because(self) -> Text:
        return _FIXED + (NOTHING if self.by_line else _POOLED)

    def sources(self) -> Iterator[Source]:
        lines = self.model.study[LINES]
        line_rows = self.model["line_costs"].rows_by("year", "line")
        pool_rows = self.model["pools"].rows_by("year", "kv", "assigned_to")
        for year in self.model.period.years:
            groups: dict[tuple[int, Cell, Cell], list[int]] = {}
            for line in map(lines.row, line_costs(year).rows):
                if line["asset_class"] in self.classes:
                    pool = (line["kv"], line["assigned_to"])
                    row = line_rows[year.number, line["line"]] if self.by_line else pool_rows[year.number, *pool]
                    groups.setdefault((row, *pool), []).append(line.index)
            yield from (Source(year, members, kv, to, row) for (row, kv, to), members in groups.items())

    def measured(self, source: Source, measure: Callable[[Block], Measures]) -> dict[str, FloatArray]:
        total: dict[str, FloatArray] = {}
        year = self._costing_one(source)
        for block in (Block.of(year, p.start, p.stop) for p in plan(self.model.period) if p.year == year.number):
            total = {name: figures + total.get(name, 0.0) for name, figures in measure(block).items()}
        return total

    def _costing_one(self, source: Source) -> TariffYear:
        study, members = source.year.study, set(source.lines)
        lines = study[LINES]
        classes = [name if index in members else "none" for index, name in enumerate(lines.columns["asset_class"])]
        # A line of no length still gets its fractions, for when the reader gives it one.
        lengths = [1.0] * len(lines) if self.by_line else lines.columns["length_km"]
        settings = {key: value for key, value, *_ in study[SETTINGS].cells()}
        settings[options.GENERATION_SHARE.name] = str(MEASURED_SHARE)
        changed = study.with_tables(
            replace(lines, columns={**lines.columns, "asset_class": classes, "length_km": lengths}),
            Table.of_rows(REVENUE, [(source.year.number, source.kv, Decimal(1), source.assigned_to)]),
            Table.of_rows(REVENUE_ADJUSTMENTS, []),
            Table.of_rows(SETTINGS, list(settings.items())),
        )
        return replace(source.year, study=changed)

    def fields(self, sources: Sequence[Source]) -> list[Field]:
        """What each row is a fraction of, ending with the formula `whole`."""
        whole, rows = c.money("whole", Text("Cost to share", "Costo a repartir")), [s.row for s in sources]
        assigned_to = label(c.ASSIGNED_TO, [source.assigned_to for source in sources])
        if self.by_line:
            names = self.model.study[LINES].texts("line")
            line = label(c.LINE, [names[source.lines[0]] for source in sources])
            return [
                line,
                assigned_to,
                link("source", LINE_COSTS_TITLE, rows),
                formula(whole, "line_costs.cost[source]"),
            ]
        name = "_".join(self.classes)
        sums = (f'SUMIFS(line_costs.cost, line_costs.pool, n, line_costs.asset_class, "{one}")' for one in self.classes)
        english, spanish = (
            " + ".join(LINES["asset_class"].choice_label(one).of(language) for one in self.classes)
            for language in ("en", "es")
        )
        self.model["pools"].extend(formula(c.money(name, Text(english, spanish)), " + ".join(sums)))
        kv = label(c.KV, [source.kv for source in sources])
        return [kv, assigned_to, link("source", POOLS, rows), formula(whole, f"pools.{name}[source]")]
