"""The allowed revenue (Ingreso Máximo Permitido) of the existing assets, from the asset register."""

from tariffs.engine.method import Calculation, Method, Outcome, Published, Reading
from tariffs.methods.imp import tables
from tariffs.methods.imp.checks import CHECKS
from tariffs.methods.imp.results import result_tables, supplied_revenue
from tariffs.tables import options
from tariffs.tables.inputs import REVENUE
from tariffs.text import Text


def calculate(calculation: Calculation) -> Outcome:
    return Outcome(result_tables(calculation.study))


METHOD = Method(
    name="imp",
    title=Text("Allowed revenue (IMP)", "Ingreso máximo permitido (IMP)"),
    source=Text(
        "2021 proposal put to public hearing (Audiencia Pública 007-21), Art. 186 A",
        "Propuesta de 2021 sometida a la Audiencia Pública 007-21, Art. 186 A",
    ),
    order=10,
    needs=(tables.ASSETS,),
    may_use=(tables.OTHER_COSTS,),
    settings=(
        options.OM_RATE,
        options.ADMIN_RATE,
        options.RETURN_RATE,
        tables.NON_ELECTRIC_CAP,
        tables.NON_ELECTRIC_SHARE,
    ),
    results=(
        tables.ALLOWED_REVENUE,
        tables.IMP_COMPONENTS,
        tables.IMP_CALENDAR_YEARS,
        tables.IMP_NON_ELECTRIC,
        tables.IMP_ASSETS,
        tables.IMP_VOLTAGES,
    ),
    published=(Published(tables.ALLOWED_REVENUE, "amount"),),
    checks=CHECKS,
    calculate=calculate,
    supplies=(REVENUE,),
    supply=supplied_revenue,
    readings=(
        Reading(
            "one_ratio",
            Text(
                "%NE is one ratio for the whole company, not one for shared assets and another for those assigned "
                "to demand. The setting non_electric_share replaces it in administration, operation and maintenance.",
                "El %NE es una sola relación para toda la empresa, no una para los activos compartidos y otra para "
                "los asignados a la demanda. El parámetro non_electric_share lo sustituye en la administración, la "
                "operación y el mantenimiento.",
            ),
        ),
        Reading(
            "opening_net_value",
            Text(
                "The register's net value is that of 1 January of the year in which the period starts. It falls in a "
                "straight line, and each calendar year earns its return on the value that it starts with.",
                "El valor neto del registro es el del 1 de enero del año en que empieza el período. Baja de forma "
                "lineal, y cada año calendario obtiene su rentabilidad sobre el valor con que comienza.",
            ),
        ),
        Reading(
            "calendar_mean",
            Text(
                "A tariff year is the mean of its two calendar years, as in ETESA's 2009 table. If it does not start "
                "in July, each counts by its months.",
                "Un año tarifario es el promedio de sus dos años calendario, como en el cuadro de ETESA de 2009. Si "
                "no empieza en julio, cada uno pesa según sus meses.",
            ),
        ),
        Reading(
            "voltage_split",
            Text(
                "For use charges, the IMP is split over voltages by the replacement value of the electric assets.",
                "Para los cargos por uso, el IMP se reparte entre las tensiones según el valor nuevo de reemplazo "
                "de los activos eléctricos.",
            ),
        ),
    ),
)
