"""Charges for the integrated operation service (SOI): ETESA's of 2009, and Art. 209 to 214 of the 2021 proposal."""

from tariffs.engine.method import Calculation, Method, Outcome, Published, Reading
from tariffs.engine.payers import points_in_service_have_quantities
from tariffs.engine.reconciliation import reconcile
from tariffs.methods.soi import results, steps, tables
from tariffs.methods.soi.checks import CHECKS
from tariffs.tables import inputs, options
from tariffs.tables.table import Table
from tariffs.text import Text


def calculate(calculation: Calculation) -> Outcome:
    spans = steps.spans(calculation.period)
    charges = Table.of_rows(tables.SOI_CHARGES, results.charges(spans))
    payments = Table.of_rows(tables.SOI_PAYMENTS, results.payments(spans))
    present_values = Table.of_rows(tables.SOI_PRESENT_VALUES, results.present_values(spans))
    components = Table.of_rows(tables.SOI_COMPONENTS, results.components(spans, calculation.study))
    totals = Table.of_rows(tables.SOI_TOTALS, results.totals(spans, charges, payments))
    return Outcome([charges, payments, present_values, components, totals], list(reconcile(totals)))


METHOD = Method(
    name="soi",
    title=Text("Integrated operation service (SOI)", "Servicio de operación integrada (SOI)"),
    source=Text(
        "ETESA's preliminary charges for 2009-2013; proposal of Audiencia Pública 007-21, Art. 209 to 214",
        "Cargos preliminares de ETESA para 2009-2013; propuesta de la Audiencia Pública 007-21, Art. 209 a 214",
    ),
    order=50,
    needs=(inputs.BUSES, inputs.AGENTS, inputs.POINTS, inputs.QUANTITIES, tables.SOI_REVENUE),
    settings=(
        tables.SOI_BASIS,
        tables.SOI_SPLIT,
        tables.DISCOUNT_RATE,
        options.MIN_CAPACITY_MW,
        tables.SOI_MIN_CAPACITY_MW,
    ),
    results=(
        tables.SOI_CHARGES,
        tables.SOI_PAYMENTS,
        tables.SOI_PRESENT_VALUES,
        tables.SOI_COMPONENTS,
        tables.SOI_TOTALS,
    ),
    published=(Published(tables.SOI_CHARGES, "charge"),),
    checks=(points_in_service_have_quantities, *CHECKS),
    calculate=calculate,
    readings=(
        Reading(
            "soi_payers",
            Text(
                "Those liable to use charges pay SOI, wind farms included, with no Ley 45 exemption, as in ETESA's "
                "2009 totals. The 2021 proposal speaks of all installed capacity: the setting soi_min_capacity_mw "
                "can bring in smaller plants.",
                "Pagan el SOI los sujetos a cargos por uso, incluidas las eólicas y sin exenciones de la Ley 45, como "
                "en los totales de ETESA de 2009. La propuesta de 2021 habla de toda la capacidad instalada: el "
                "parámetro soi_min_capacity_mw puede incluir centrales menores.",
            ),
        ),
        Reading(
            "soi_discounting",
            Text(
                "On the period basis, year j is discounted by 1 / ((1 + r/2)(1 + r)^(j−1)). ETESA prints its factors "
                "but no formula or rate; this one gives them at 10.71 %.",
                "Con base en el período, el año j se descuenta con 1 / ((1 + r/2)(1 + r)^(j−1)). ETESA publica sus "
                "factores, pero no la fórmula ni la tasa; esta los reproduce con 10.71 %.",
            ),
        ),
        Reading(
            "soi_split",
            Text(
                "Components split the charge by the same weights as the total. ETESA's printed components follow "
                "only from undiscounted sums that include a year past the period, which soi_split = nominal gives.",
                "Los componentes se reparten el cargo con las mismas ponderaciones que el total. Los que publica "
                "ETESA solo resultan de sumas sin descontar que incluyen un año posterior al período, lo que se "
                "obtiene con soi_split = nominal.",
            ),
        ),
    ),
)
