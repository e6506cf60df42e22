"""The DC load flow of each scenario (Resolución AN 4524-Elec, Art. 190, Pasos 1 to 3)."""

from collections.abc import Iterator, Sequence

import numpy as np

from network.grid import FloatArray
from tariffs.engine.block import Block
from tariffs.engine.method import Calculation, Measures, Method, Outcome, Reading
from tariffs.engine.year import TariffYear
from tariffs.methods.flows.checks import CHECKS
from tariffs.problems import Problem
from tariffs.tables import columns as c
from tariffs.tables import options
from tariffs.tables.inputs import BUSES, LINES, POINTS, SCENARIOS
from tariffs.tables.spec import Column, Kind, TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text, same

LINE_FLOWS = TableSpec(
    "line_flows",
    Text("Line flows", "Flujos por línea"),
    Text(
        "Positive away from the line's first bus. Past 100 scenarios in a year, only on request.",
        "Positivos desde la barra de origen. Con más de 100 escenarios en un año, solo a petición.",
    ),
    (c.YEAR, c.SCENARIO, c.LINE, Column("flow_mw", Kind.NUMBER, Text("Flow", "Flujo"), c.MEGAWATTS)),
    key=("year", "scenario", "line"),
)
LINE_LOADING = TableSpec(
    "line_loading",
    Text("Line loading", "Carga de las líneas"),
    Text("On absolute flows, weighted by hours.", "Sobre los flujos absolutos, ponderados por horas."),
    (
        c.YEAR,
        c.LINE,
        Column("mean_mw", Kind.NUMBER, Text("Mean flow", "Flujo medio"), c.MEGAWATTS),
        Column("max_mw", Kind.NUMBER, Text("Highest flow", "Flujo máximo"), c.MEGAWATTS),
        Column("hours_over_rating", Kind.NUMBER, Text("Time over rating", "Tiempo en sobrecarga"), same("h"), places=0),
        LINES["rating_mw"],
        Column("max_loading", Kind.FRACTION, Text("Highest loading", "Carga máxima"), required=False, places=1),
    ),
    key=("year", "line"),
)

# A line exactly at its rating must not count as overloaded by the solver's last digits.
_OVERLOAD_MW = 1e-6


def _ratings(year: TariffYear) -> FloatArray:
    """NaN for a line that has none."""
    rating_mw = year.study[LINES].numbers("rating_mw")[year.network.lines]
    return np.where(rating_mw > 0, rating_mw, np.nan)


def measure(block: Block) -> Measures:
    size_mw = np.abs(block.flow_mw)
    peak_mw = size_mw.max(axis=1, where=block.hours > 0, initial=0.0)
    limit_mw = _ratings(block.year) + _OVERLOAD_MW
    overloaded = np.flatnonzero(peak_mw > limit_mw)
    hours_over = np.zeros(len(peak_mw))
    hours_over[overloaded] = np.einsum("ls,s->l", size_mw[overloaded] > limit_mw[overloaded, None], block.hours)
    mean_mw = np.einsum("ls,s->l", size_mw, block.weights)
    measures = {"mean_mw": mean_mw, "max_mw": peak_mw, "hours_over_rating": hours_over}
    return measures | ({"flow_mw": block.flow_mw} if block.keep_flows else {})


def calculate(calculation: Calculation) -> Outcome:
    years = [(year, calculation.measures[year.number]) for year in calculation.period.years]
    loading = Table.joined(LINE_LOADING, [_loading(year, blocks) for year, blocks in years])
    kept = [(year, blocks) for year, blocks in years if "flow_mw" in blocks[0]]
    flows = [flow_table(year, 0, np.hstack([block["flow_mw"] for block in blocks])) for year, blocks in kept]
    tables = [Table.joined(LINE_FLOWS, flows), loading] if flows else [loading]
    return Outcome(tables, list(_overloads(loading, calculation.study[LINES])))


def _line_names(year: TariffYear) -> list[str]:
    names = year.study[LINES].texts("line")
    return [names[line] for line in year.network.lines]


def flow_table(year: TariffYear, start: int, flow_mw: FloatArray) -> Table:
    """The rows of `line_flows` for lines × scenarios, which are the year's from `start` on."""
    lines, names = _line_names(year), year.study[SCENARIOS].texts("scenario")
    rows = year.scenario_rows[start : start + flow_mw.shape[1]]
    return Table.of_columns(
        LINE_FLOWS,
        {
            "year": [year.number] * flow_mw.size,
            "scenario": [names[row] for row in rows for _ in lines],
            "line": lines * len(rows),
            "flow_mw": flow_mw.T.ravel(),
        },
    )


def _loading(year: TariffYear, blocks: Sequence[Measures]) -> Table:
    max_mw, rating_mw = np.max([block["max_mw"] for block in blocks], axis=0), _ratings(year)
    return Table.of_columns(
        LINE_LOADING,
        {
            "year": [year.number] * len(max_mw),
            "line": _line_names(year),
            "mean_mw": np.sum([block["mean_mw"] for block in blocks], axis=0),
            "max_mw": max_mw,
            "hours_over_rating": np.sum([block["hours_over_rating"] for block in blocks], axis=0),
            "rating_mw": rating_mw,
            "max_loading": max_mw / rating_mw,
        },
    )


def _overloads(loading: Table, lines: Table) -> Iterator[Problem]:
    for row in loading:
        if hours := row.number("hours_over_rating"):
            line, year, peak = row.text("line"), row["year"], row.number("max_mw")
            yield (
                lines.find(line)
                .place("rating_mw")
                .warning(
                    "overload",
                    Text(
                        f"In year {year}, {line} is over its rating for {hours:,.0f} h, with up to {peak:,.1f} MW.",
                        f"En el año {year}, {line} supera su capacidad {hours:,.0f} h, con hasta {peak:,.1f} MW.",
                    ),
                )
            )


METHOD = Method(
    name="flows",
    title=Text("Load flow", "Flujo de carga"),
    source=same("Resolución AN 4524-Elec, Art. 190, Pasos 1–3"),
    order=20,
    needs=(BUSES, LINES, POINTS, SCENARIOS),
    settings=(options.REFERENCE_BUS, options.BASE_MVA),
    results=(LINE_LOADING, LINE_FLOWS),
    checks=CHECKS,
    measure=measure,
    calculate=calculate,
    aliases=("flujos",),
    readings=(
        Reading(
            "fifteenth",
            Text(
                "The text speaks of entry before and after the 15th. Entry on the 15th itself counts for that month.",
                "El texto habla de ingresos antes y después del día 15. El propio día 15 cuenta para ese mes.",
            ),
        ),
        Reading(
            "topology_tie",
            Text(
                "When two sets of lines hold for equally many months, the year uses the later one.",
                "Cuando dos conjuntos de líneas duran los mismos meses, el año usa el más tardío.",
            ),
        ),
    ),
)
