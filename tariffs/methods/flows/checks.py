"""What a network and its scenarios must satisfy before a load flow."""

from collections.abc import Iterator

import numpy as np

from network.loadflow import SingularNetworkError
from tariffs import limits
from tariffs.engine.method import check
from tariffs.engine.months import month_name
from tariffs.engine.year import Period, TariffYear
from tariffs.problems import Place, Problem
from tariffs.tables.inputs import BUSES, LINES, POINTS, QUANTITIES, SCENARIOS
from tariffs.tables.table import cell_text
from tariffs.text import Text, listing

_HOURS_A_YEAR = (8760, 8784)
_HOURS_TOLERANCE = 0.01
_IMBALANCE = 0.05
# Dispatch is often written with fewer decimals than capacity.
_CAPACITY_TOLERANCE_MW = 0.01


@check("period", "scenarios.year", "scenarios.month", "scenarios.hours")
def _hours_make_a_year(period: Period) -> Iterator[Problem]:
    for year in period.years:
        number, total = year.number, float(year.hours.sum())
        if not len(year.hours):
            yield Place(SCENARIOS.name, None, "year", str(number)).error(
                "missing_year", Text(f"Year {number} has no scenarios.", f"El año {number} no tiene escenarios.")
            )
            continue
        first_row = period.study[SCENARIOS].row_numbers[year.scenario_rows[0]]
        if len(year.hours) > limits.SCENARIOS.value:
            yield limits.SCENARIOS.refusal(Place(SCENARIOS.name, first_row, "year", str(number)))
        elif all(abs(total - hours) > _HOURS_TOLERANCE for hours in _HOURS_A_YEAR):
            shown = cell_text(round(total, 6))
            yield Place(SCENARIOS.name, first_row, "hours", shown).error(
                "hours",
                Text(
                    f"Year {number}'s hours add up to {shown}; they must make 8760 or 8784.",
                    f"Las horas del año {number} suman {shown}; deben sumar 8760 u 8784.",
                ),
            )


@check("period", "scenarios.year")
def _months_lie_in_their_year(period: Period) -> Iterator[Problem]:
    for row in period.study[SCENARIOS]:
        if row["month"] is None:
            continue
        months = [month_name(month) for month in period.year(row.integer("year")).months]
        if row["month"] not in months:
            yield row.place("month").error(
                "outside_period",
                Text(
                    f"Year {row['year']} runs from {months[0]} to {months[-1]}.",
                    f"El año {row['year']} va de {months[0]} a {months[-1]}.",
                ),
            )


@check("topology", "lines.x_pu", "lines.tap", "lines.shift_deg")
def _network_can_be_solved(period: Period) -> Iterator[Problem]:
    lines = period.study[LINES]
    for year in period.years:
        try:
            _ = year.load_flow
        except SingularNetworkError as error:
            involved = [lines.row(line) for line in year.network.lines[error.lines]]
            names = listing([row.text("line") for row in involved], most=20)
            yield (
                min(involved, key=lambda row: row.number("x_pu"))
                .place("x_pu")
                .error(
                    "singular_network",
                    Text(
                        f"In year {year.number}, the reactances of {names} cancel out: their flows have no solution.",
                        f"En el año {year.number}, las reactancias de {names} se anulan: el flujo no tiene solución.",
                    ),
                )
            )


def _cell(year: TariffYear, scenario: int, column: int) -> Place:
    scenarios = year.study[SCENARIOS]
    point = year.study[POINTS].row(year.dispatched_points[column]).text("point")
    value = float(year.dispatch(scenario, scenario + 1)[0, column])
    return Place(SCENARIOS.name, scenarios.row_numbers[year.scenario_rows[scenario]], point, cell_text(value))


@check("topology", "locations", "dispatch")
def _islands_have_no_power(period: Period) -> Iterator[Problem]:
    buses = period.study[BUSES]
    for year in period.years:
        cut_off = ~year.network.connected
        bus_of_column = year.points.bus[year.dispatched_points]
        for column in np.flatnonzero(cut_off[bus_of_column]):
            powered = np.flatnonzero(year.dispatch()[:, column])
            if len(powered):
                bus = buses.row(bus_of_column[column]).text("bus")
                yield _cell(year, int(powered[0]), int(column)).error(
                    "island",
                    Text(
                        f"In year {year.number}, bus {bus} has power but no path to the reference bus.",
                        f"En el año {year.number}, la barra {bus} tiene potencia, pero no está conectada a la barra "
                        "de referencia.",
                    ),
                )
        if cut_off.any():
            rows = [buses.row(bus) for bus in np.flatnonzero(cut_off)]
            names = listing([row.text("bus") for row in rows], most=20)
            yield (
                rows[0]
                .place("bus")
                .warning(
                    "buses_left_out",
                    Text(
                        f"In year {year.number}, these buses have no path to the reference bus and are left out: "
                        f"{names}.",
                        f"En el año {year.number}, estas barras no están conectadas a la de referencia y quedan fuera: "
                        f"{names}.",
                    ),
                )
            )


@check("locations", "dispatch", "points.side", "scenarios")
def _dispatch_balances(period: Period) -> Iterator[Problem]:
    for year in period.years:
        is_generation = year.points.is_generation[year.dispatched_points]
        generation, demand = (year.dispatch() @ np.column_stack([is_generation, ~is_generation]).astype(float)).T
        gap = np.abs(generation - demand)
        unbalanced = np.flatnonzero(gap > _IMBALANCE * demand + 1e-6)
        if len(unbalanced):
            worst = unbalanced[gap[unbalanced].argmax()]
            figures = f"{generation[worst]:,.1f} MW", f"{demand[worst]:,.1f} MW"
            yield (
                period.study[SCENARIOS]
                .row(year.scenario_rows[worst])
                .place("scenario")
                .warning(
                    "imbalance",
                    Text(
                        f"In year {year.number}, the reference bus absorbs over 5 % of demand in {len(unbalanced):,} "
                        f"scenario(s). The worst has {figures[0]} of generation and {figures[1]} of demand.",
                        f"En el año {year.number}, la barra de referencia absorbe más del 5 % de la demanda en "
                        f"{len(unbalanced):,} escenario(s). El peor tiene {figures[0]} de generación y {figures[1]} "
                        "de demanda.",
                    ),
                )
            )


@check("locations", "dispatch", "points", "quantities", "scenarios")
def _dispatch_fits_its_points(period: Period) -> Iterator[Problem]:
    for year in period.years:
        points, dispatch = year.points, year.dispatch()
        peak_mw = dispatch.max(axis=0, initial=0.0)
        for column in np.flatnonzero(peak_mw):
            point = year.dispatched_points[column]
            if not points.months[point]:
                code = "dispatch_out_of_service"
                fault = Text("it is not in service that year", "no está en servicio ese año")
            elif QUANTITIES in period.study and peak_mw[column] > points.mw[point] + _CAPACITY_TOLERANCE_MW:
                code, mw = "dispatch_above_capacity", f"{points.mw[point]:,.2f} MW"
                fault = Text(f"its quantity is {mw}", f"su cantidad es de {mw}")
            else:
                continue
            place = _cell(year, int(dispatch[:, column].argmax()), int(column))
            yield place.warning(
                code,
                Text(
                    f"In year {year.number}, {place.column} is dispatched at {peak_mw[column]:,.2f} MW but {fault.en}.",
                    f"En el año {year.number}, {place.column} se despacha con {peak_mw[column]:,.2f} MW, "
                    f"pero {fault.es}.",
                ),
            )


@check("buses", "lines.from_bus", "lines.to_bus")
def _voltages_agree(period: Period) -> Iterator[Problem]:
    """A line that bears no cost may be a transformer, so it need only match one of its buses."""
    buses, lines = period.study[BUSES], period.study[LINES]
    kv = lines.numbers("kv")
    at_from, at_to = (buses.numbers("kv")[buses.positions(lines.columns[end])] for end in ("from_bus", "to_bus"))
    costless = lines.equals("asset_class", "none") | lines.equals("asset_class", None)
    agrees = np.where(costless, (kv == at_from) | (kv == at_to), (kv == at_from) & (kv == at_to))
    for line in np.flatnonzero(~agrees & ~np.isnan(kv)):
        row, ends = lines.row(line), f"{at_from[line]:g} / {at_to[line]:g} kV"
        yield row.place("kv").warning(
            "voltage_mismatch",
            Text(
                f"{row['line']} is of {kv[line]:g} kV but joins buses of {ends}.",
                f"{row['line']} es de {kv[line]:g} kV, pero une barras de {ends}.",
            ),
        )


CHECKS = (
    _network_can_be_solved,
    _islands_have_no_power,
    _dispatch_balances,
    _dispatch_fits_its_points,
    _hours_make_a_year,
    _months_lie_in_their_year,
    _voltages_agree,
)
