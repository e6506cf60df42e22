"""Transmission use charges by flow tracing and postage stamp, under the 2021 proposal's Art. 188, 189 and 197."""

from collections.abc import Iterator

from tariffs.engine.line_costs import COST_CHECKS, LINE_COSTS, line_cost_table
from tariffs.engine.method import Calculation, Method, Outcome, Published, Reading
from tariffs.engine.payers import PAYERS_READING, points_in_service_have_quantities
from tariffs.engine.reconciliation import reconcile
from tariffs.methods.cuspt_2021 import results, tables, use
from tariffs.methods.cuspt_2021.checks import CHECKS
from tariffs.methods.cuspt_2021.steps import YearCharges, year_charges
from tariffs.problems import Place, Problem
from tariffs.tables import inputs, options
from tariffs.tables.columns import SIDE
from tariffs.tables.table import Table
from tariffs.text import Text

_ROWS = {
    tables.ENERGY_CHARGES: results.energy_charges,
    tables.CAPACITY_CHARGES: results.capacity_charges,
    tables.TRACING_TOTALS: results.tracing_totals,
    tables.USED_COSTS: results.used_costs,
    tables.POINT_PAYMENTS: results.point_payments,
}

RECONSTRUCTION = Reading(
    "reconstruction",
    Text(
        "The 2021 proposal prints Paso 8, Paso 10 and Ítem B, and omits Pasos 1 to 7 and 9. The line costs, the "
        "tracing and the energy charges are a reconstruction, from the opening of Art. 197 and the 2011 steps.",
        "La propuesta de 2021 imprime el Paso 8, el Paso 10 y el Ítem B, y omite los Pasos 1 a 7 y 9. Los costos de "
        "las líneas, el seguimiento y los cargos por energía son una reconstrucción, a partir del encabezado del "
        "Art. 197 y de los pasos de 2011.",
    ),
)


def calculate(calculation: Calculation) -> Outcome:
    years = [year_charges(year, use.Use.of(calculation.measures[year.number])) for year in calculation.period.years]
    made = {spec: Table.of_rows(spec, [row for year in years for row in rows(year)]) for spec, rows in _ROWS.items()}
    problems = [
        *reconcile(made[tables.TRACING_TOTALS]),
        calculation.study.settings.place(options.CALCULATIONS).info(RECONSTRUCTION.code, RECONSTRUCTION.text),
        *(finding for year in years for finding in _findings(year)),
    ]
    return Outcome([*made.values(), line_cost_table([year.costs for year in years])], problems)


def _findings(charges: YearCharges) -> Iterator[Problem]:
    for s in charges.sides:
        if s.mw and not s.energy.mwh.any():
            year, label = charges.year.number, SIDE.choice_label(s.side)
            yield Place(inputs.SCENARIOS.name, None, None, s.side).warning(
                "side_without_energy",
                Text(
                    f"In year {year}, no paying {label.en.lower()} is dispatched, so the stamp collects all its share.",
                    f"En el año {year} no se despacha {label.es.lower()} que pague; toda su parte va a la estampilla.",
                ),
            )


METHOD = Method(
    name="cuspt-2021",
    title=Text("Use charges (CUSPT), 2021 proposal", "Cargos por uso (CUSPT), propuesta de 2021"),
    source=Text(
        "Proposal put to Audiencia Pública 007-21, Art. 188, 189, 197",
        "Propuesta sometida a la Audiencia Pública 007-21, Art. 188, 189, 197",
    ),
    order=45,
    implies=("flows", "losses"),
    needs=(inputs.BUSES, inputs.LINES, inputs.AGENTS, inputs.POINTS, inputs.QUANTITIES, inputs.REVENUE),
    may_use=(inputs.REVENUE_ADJUSTMENTS, tables.ADDITIONAL_REVENUE),
    settings=(options.GENERATION_SHARE, options.MIN_CAPACITY_MW),
    results=(*_ROWS, LINE_COSTS),
    published=(
        Published(tables.ENERGY_CHARGES, "charge"),
        Published(tables.CAPACITY_CHARGES, "stamp_charge"),
        Published(tables.CAPACITY_CHARGES, "additional_charge"),
    ),
    checks=(*COST_CHECKS, points_in_service_have_quantities, *CHECKS),
    measure=use.measure,
    calculate=calculate,
    readings=(
        RECONSTRUCTION,
        Reading(
            "used_cost",
            Text(
                "A line's used cost is its cost × its flow over its rating, at most 1, weighted by hours.",
                "El costo usado de una línea es su costo × su flujo entre su capacidad, como máximo 1, ponderado por "
                "horas.",
            ),
        ),
        Reading(
            "proportional_sharing",
            Text(
                "Tracing is proportional sharing, with each bus's generation and demand kept apart, not netted.",
                "El seguimiento eléctrico es un reparto proporcional, sin netear la generación y la demanda de cada "
                "barra.",
            ),
        ),
        PAYERS_READING,
        Reading(
            "untraced_cost",
            Text(
                "The stamp collects the used cost that falls on points that do not pay, on the imbalance at the "
                "reference bus, or on a loop that no power enters.",
                "La estampilla cobra el costo usado que recae en puntos que no pagan, en el desbalance de la barra de "
                "referencia o en un lazo al que no entra potencia.",
            ),
        ),
    ),
)
