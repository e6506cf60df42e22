"""Our interpretations in billing, where a legal text is silent. The manual lists them word for word."""

from tariffs.engine.method import Reading
from tariffs.text import Text

READINGS = (
    Reading(
        "true_up",
        Text(
            "A true-up is last year's highest MW reading above the forecast × last year's charge, if positive, × the "
            "months in service / 12. It counts in the reconciliation of the year that it corrects.",
            "El ajuste por potencia real es la mayor lectura de MW del año anterior por encima de la previsión × el "
            "cargo de ese año, si es positivo, × los meses en servicio / 12. Cuenta en la conciliación del año que "
            "corrige.",
        ),
    ),
    Reading(
        "hourly_capacity",
        Text(
            "The highest hourly reading stands in for the MW of a demand or a self-generator. For any other plant it "
            "does so only above the forecast, since output cannot show that installed capacity is less.",
            "La mayor lectura horaria suple los MW de una demanda o de un autogenerador. En las demás centrales solo "
            "lo hace si supera la previsión, pues la producción no demuestra que la capacidad instalada sea menor.",
        ),
    ),
    Reading(
        "unscheduled_contribution",
        Text(
            "An unscheduled point pays no contribution, since its saving had no part in setting the share.",
            "Un punto no programado no paga contribución, pues su ahorro no contó al fijar el porcentaje.",
        ),
    ),
    Reading(
        "paso_10",
        Text(
            "Paso 10 traces the month's own network, on the year's revenue × the month's share of the year's hours. A "
            "zone's rate is its traced cost over its metered MWh, and the stamp collects the rest over the month's kW.",
            "El Paso 10 hace el seguimiento en la red del mes, con el ingreso del año × la proporción de horas del "
            "mes. El cargo de una zona es su costo por seguimiento entre sus MWh medidos, y la estampilla cobra el "
            "resto entre los kW del mes.",
        ),
    ),
    Reading(
        "sporadic_2021",
        Text(
            "Under the 2021 rules, an exchange in a zone with no energy charge pays its side's average, weighted by "
            "energy. The income from exchanges counts towards the IMP, as the proposal no longer splits it 95 / 5.",
            "Con las reglas de 2021, un intercambio en una zona sin cargo por energía paga el promedio de su lado, "
            "ponderado por energía. El ingreso por intercambios abona al IMP, pues la propuesta ya no lo reparte "
            "95 / 5.",
        ),
    ),
    Reading(
        "soi_sporadic",
        Text(
            "The 2021 proposal keeps the SOI charge on exchanges but drops the paragraph with its formula. The earlier "
            "formula is used.",
            "La propuesta de 2021 mantiene el cargo por SOI a los intercambios, pero elimina el párrafo con su "
            "fórmula. Se usa la fórmula anterior.",
        ),
    ),
)
