"""Each line's yearly cost (Resolución AN 4524-Elec, Art. 190, Paso 4), with the checks that it rests on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from network.grid import BoolArray, FloatArray, IntArray
from network.loadflow import NO_FLOW_MW
from tariffs.engine.method import check
from tariffs.engine.study import Study
from tariffs.engine.year import Period, TariffYear
from tariffs.problems import Place, Problem
from tariffs.tables import columns as c
from tariffs.tables.inputs import INITIAL, LINES, REINFORCEMENT, REVENUE, REVENUE_ADJUSTMENTS
from tariffs.tables.spec import Column, Kind, TableSpec
from tariffs.tables.table import Row, Table
from tariffs.text import Text

# Dividing by less would overflow.
_NO_LENGTH_KM = 1e-9

LINE_COSTS = TableSpec(
    "line_costs",
    Text("Line costs", "Costo de las líneas"),
    Text(
        "Paso 4: each voltage's revenue, spread over the km of its lines in service.",
        "Paso 4: el ingreso de cada tensión, repartido entre los km de sus líneas en servicio.",
    ),
    (
        c.YEAR,
        c.LINE,
        LINES["asset_class"],
        c.KV,
        c.ASSIGNED_TO,
        LINES["length_km"],
        Column("months", Kind.INTEGER, Text("Months in service", "Meses en servicio")),
        c.money("unit_cost", Text("Unit cost (CU)", "Costo unitario (CU)"), Text("B/./km", "B/./km")),
        c.money("cost", Text("Cost", "Costo")),
    ),
    key=("year", "line"),
)


@dataclass(frozen=True, eq=False)
class LineCosts:
    """An entry for each row of `lines`; 0 for a line that bears no cost."""

    year: TariffYear
    unit_cost: FloatArray
    """CU, in B/. for each km."""
    cost: FloatArray

    @property
    def rows(self) -> IntArray:
        """The lines that bear a cost and are in service in some month."""
        return np.flatnonzero(_costed(self.year.study) & self.year.lines_in_service.any(axis=0))

    def total(self, column: str, value: str) -> float:
        return float(self.cost[self.year.study[LINES].equals(column, value)].sum())


def total_amount(table: Table) -> Decimal:
    return sum((row.money("amount") for row in table), Decimal(0))


def allowed_revenue(study: Study, year: int) -> Decimal:
    """The year's IMP, with its adjustments."""
    return total_amount(study[REVENUE].where(year=year)) + total_amount(study[REVENUE_ADJUSTMENTS].where(year=year))


def assigned_revenue(study: Study, year: int, assigned_to: str) -> Decimal:
    """The part of the year's IMP that is shared, or assigned to demand, with its part of the adjustments."""
    return total_amount(study[REVENUE].where(year=year, assigned_to=assigned_to)) * _adjustment(study, year)


def _adjustment(study: Study, year: int) -> Decimal:
    listed = total_amount(study[REVENUE].where(year=year))
    return allowed_revenue(study, year) / listed if listed else Decimal(0)


def line_costs(year: TariffYear) -> LineCosts:
    revenue, adjustment = year.study[REVENUE].where(year=year.number), _adjustment(year.study, year.number)
    km = _km_in_service(year)
    unit_cost = np.zeros(len(km))
    for row in revenue:
        pool = _pool(year.study, row)
        if km[pool].any():
            unit_cost[pool] = float(row.money("amount") * adjustment) / km[pool].sum()
    return LineCosts(year, unit_cost, unit_cost * km)


def line_cost_table(years: Sequence[LineCosts]) -> Table:
    parts = []
    for costs in years:
        months, rows = costs.year.lines_in_service.sum(axis=0), costs.rows
        lines = costs.year.study[LINES].take(rows.tolist())
        copied = {name: lines.filled(name) for name in ("line", "asset_class", "kv", "assigned_to", "length_km")}
        figures = {"months": months[rows].tolist(), "unit_cost": costs.unit_cost[rows], "cost": costs.cost[rows]}
        parts.append(Table.of_columns(LINE_COSTS, {"year": [costs.year.number] * len(rows), **copied, **figures}))
    return Table.joined(LINE_COSTS, parts)


def _costed(study: Study) -> BoolArray:
    return study[LINES].equals("asset_class", INITIAL) | study[LINES].equals("asset_class", REINFORCEMENT)


def _km_in_service(year: TariffYear) -> FloatArray:
    km = year.study[LINES].numbers("length_km") * year.lines_in_service.mean(axis=0)
    return np.where(_costed(year.study) & (km >= _NO_LENGTH_KM), km, 0.0)


def _pool(study: Study, revenue: Row) -> BoolArray:
    """The lines that a row of `revenue` pays for."""
    lines = study[LINES]
    return _costed(study) & lines.equals("kv", revenue["kv"]) & lines.equals("assigned_to", revenue["assigned_to"])


@check()
def _lines_can_be_costed(period: Period) -> Iterator[Problem]:
    lines = period.study[LINES]
    for index in np.flatnonzero(lines.equals("asset_class", None)):
        yield (
            lines.row(index)
            .place("asset_class")
            .error(
                "required",
                Text(
                    "Use charges need each line's class: initial, reinforcement or none.",
                    "Los cargos por uso necesitan la clase de cada línea: inicial, refuerzo o ninguna.",
                ),
            )
        )
    costed = _costed(period.study)
    for column in ("kv", "length_km", "rating_mw"):
        for index in np.flatnonzero(costed & lines.equals(column, None)):
            yield (
                lines.row(index)
                .place(column)
                .error(
                    "required",
                    Text("A line that bears a cost needs this value.", "Una línea con costo necesita este valor."),
                )
            )
    for index in np.flatnonzero(costed & (lines.numbers("rating_mw") < NO_FLOW_MW)):
        yield (
            lines.row(index)
            .place("rating_mw")
            .error(
                "out_of_range",
                Text(
                    "A line that bears a cost needs a rating above 0.",
                    "Una línea con costo necesita capacidad mayor que 0.",
                ),
            )
        )


@check(
    "period",
    "revenue",
    *(f"lines.{name}" for name in ("kv", "length_km", "asset_class", "assigned_to", "in_service", "retired")),
)
def _revenue_meets_lines(period: Period) -> Iterator[Problem]:
    study = period.study
    for year in period.years:
        revenue, km = study[REVENUE].where(year=year.number), _km_in_service(year)
        if not len(revenue):
            yield Place(REVENUE.name, None, "year", str(year.number)).error(
                "missing_year", Text(f"Year {year.number} has no revenue.", f"El año {year.number} no tiene ingreso.")
            )
            continue
        unpaid = _costed(study) & year.lines_in_service.any(axis=0)
        for row in revenue:
            pool = _pool(study, row)
            unpaid &= ~pool
            if row["amount"] and not km[pool].any():
                yield row.place("kv").error(
                    "revenue_without_lines",
                    Text(
                        f"In year {year.number}, no costed line of this voltage and assignment bears this revenue.",
                        f"En el año {year.number}, ninguna línea con costo de esta tensión y asignación soporta "
                        "este ingreso.",
                    ),
                )
        for index in np.flatnonzero(unpaid):
            yield (
                study[LINES]
                .row(index)
                .place("kv")
                .error(
                    "line_without_revenue",
                    Text(
                        f"Year {year.number} has no revenue for this line's voltage and assignment.",
                        f"El año {year.number} no tiene ingreso para la tensión y la asignación de esta línea.",
                    ),
                )
            )


@check("revenue.year", "revenue.amount", "revenue_adjustments")
def _adjustments_can_be_spread(period: Period) -> Iterator[Problem]:
    study = period.study
    for row in study[REVENUE_ADJUSTMENTS]:
        year = row.integer("year")
        if row["amount"] and not total_amount(study[REVENUE].where(year=year)):
            yield row.place("amount").error(
                "adjustment_without_revenue",
                Text(
                    f"Year {year} has no revenue to spread this over.", f"El año {year} no tiene ingreso que ajustar."
                ),
            )
        elif row.money("amount") < 0 and allowed_revenue(study, year) < 0:
            yield row.place("amount").error(
                "negative_revenue",
                Text(f"Year {year}'s revenue becomes negative.", f"El ingreso del año {year} queda negativo."),
            )


COST_CHECKS = (_lines_can_be_costed, _revenue_meets_lines, _adjustments_can_be_spread)
