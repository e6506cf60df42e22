"""Transmission use charges (CUSPT) by zone, under Resolución AN 4524-Elec, Art. 182 and 190."""

from collections.abc import Iterator

from tariffs.engine.line_costs import COST_CHECKS, LINE_COSTS, line_cost_table
from tariffs.engine.method import Calculation, Method, Outcome, Published, Reading
from tariffs.engine.payers import PAYERS_READING, points_in_service_have_quantities
from tariffs.engine.reconciliation import reconcile
from tariffs.methods.cuspt_2011 import reinforcements, results, tables
from tariffs.methods.cuspt_2011.checks import CHECKS
from tariffs.methods.cuspt_2011.steps import YearCharges, year_charges
from tariffs.problems import Place, Problem
from tariffs.tables import inputs, options
from tariffs.tables.table import Table
from tariffs.text import Text, same

_ROWS = {
    tables.ZONE_CHARGES: results.zone_charges,
    tables.SIDE_TOTALS: results.side_totals,
    tables.RECOGNISED_COSTS: results.recognised_costs,
    tables.NODAL_COSTS: results.nodal_costs,
    tables.BILLABLE_CAPACITY: results.billable_capacity,
}


def calculate(calculation: Calculation) -> Outcome:
    years = [year_charges(year, calculation.measures[year.number]) for year in calculation.period.years]
    made = {spec: Table.of_rows(spec, [row for year in years for row in rows(year)]) for spec, rows in _ROWS.items()}
    problems = [*reconcile(made[tables.SIDE_TOTALS]), *(finding for year in years for finding in _findings(year))]
    return Outcome([*made.values(), line_cost_table([year.costs for year in years])], problems)


def _findings(charges: YearCharges) -> Iterator[Problem]:
    if charges.crecr and not charges.nodal.fpr:
        year = charges.year.number
        yield Place(inputs.LINES.name).warning(
            "reinforcements_unused",
            Text(
                f"In year {year}, no payer uses any reinforcement, so the stamp collects their cost.",
                f"En el año {year}, nadie que pague usa los refuerzos; su costo se cobra en la estampilla.",
            ),
        )


METHOD = Method(
    name="cuspt-2011",
    title=Text("Use charges (CUSPT), 2011 rules", "Cargos por uso (CUSPT), reglas de 2011"),
    source=same("Resolución AN 4524-Elec, Art. 182, 190"),
    order=30,
    implies=("flows",),
    needs=(inputs.BUSES, inputs.LINES, inputs.AGENTS, inputs.POINTS, inputs.QUANTITIES, inputs.REVENUE),
    may_use=(inputs.REVENUE_ADJUSTMENTS, tables.INITIAL_FACTORS),
    settings=(options.GENERATION_SHARE, options.MIN_CAPACITY_MW, tables.FLOOR_FROM_YEAR),
    results=(*_ROWS, LINE_COSTS),
    published=(Published(tables.ZONE_CHARGES, "charge"),),
    checks=(*COST_CHECKS, points_in_service_have_quantities, *CHECKS),
    measure=reinforcements.measure,
    calculate=calculate,
    readings=(
        PAYERS_READING,
        Reading(
            "cxuso_first_term",
            Text(
                "The first term of the CXUSO formula is the zone's own cost. As printed, with the total of all "
                "zones, the charges cannot add up to the IMP.",
                "El primer término de la fórmula de CXUSO es el costo de la propia zona. Tal como está impreso, con "
                "el total de todas las zonas, los cargos no pueden sumar el IMP.",
            ),
        ),
        Reading(
            "zone_without_payers",
            Text(
                "The stamp collects the cost of a zone without payers. Such a zone still gets a charge, as in the "
                "published tables: the stamp plus the mean cost of one more MW at its connected buses.",
                "La estampilla cobra el costo de una zona sin usuarios. Esa zona recibe igualmente un cargo, como en "
                "los cuadros publicados: la estampilla más el costo medio de un MW más en sus barras conectadas.",
            ),
        ),
    ),
)
