"""Retail tariffs from a distributor's allowed costs, as in EDEMET and EDECHI's filing of June 2023."""

from tariffs.engine.method import Calculation, Method, Outcome, Published
from tariffs.engine.reconciliation import reconcile
from tariffs.methods.distribution import result_tables, tables
from tariffs.methods.distribution.checks import CHECKS
from tariffs.methods.distribution.readings import READINGS
from tariffs.methods.distribution.reports import report_tables
from tariffs.methods.distribution.results import step_tables
from tariffs.methods.distribution.steps import design
from tariffs.tables import options
from tariffs.text import Text


def calculate(calculation: Calculation) -> Outcome:
    study = calculation.study
    found = {table.spec: table for table in step_tables(study, design(study))}
    found |= {table.spec: table for table in report_tables(study, found)}
    return Outcome([found[spec] for spec in result_tables.RESULTS], list(reconcile(found[result_tables.SUMMARY])))


METHOD = Method(
    name="distribution",
    title=Text("Distribution tariffs", "Tarifas de distribución"),
    source=Text(
        "EDEMET and EDECHI's tariff filing of June 2023, sections 3 to 5",
        "Propuesta de pliego tarifario presentada por EDEMET y EDECHI en junio de 2023, secciones 3 a 5",
    ),
    order=70,
    needs=(tables.CATEGORIES, tables.COMPONENTS, tables.COSTS, tables.BILLING_UNITS, tables.REFERENCE_TARIFF),
    may_use=(
        *(tables.APPLIED_TARIFF, tables.UPDATE_FACTORS, tables.LEVELS, tables.COINCIDENCE),
        *(tables.MANUAL_SHARES, tables.LOAD_CURVES, tables.SUPPLY_SOURCES),
    ),
    settings=(options.DISCOUNT_RATE, tables.FROM_YEAR, tables.PEAK_START, tables.PEAK_END),
    results=result_tables.RESULTS,
    published=(Published(result_tables.CHARGES, "charge"),),
    checks=CHECKS,
    calculate=calculate,
    readings=READINGS,
)
