"""Where the 2023 filing is silent or has a slip."""

from tariffs.engine.method import Reading
from tariffs.text import Text

READINGS = (
    Reading(
        "distribution_off_peak",
        Text(
            "Off-peak load uses the off-peak maximum. The sum printed in section 4.1 repeats the peak one.",
            "La carga fuera de punta usa la máxima fuera de punta. La suma impresa en la sección 4.1 repite la de "
            "punta.",
        ),
    ),
    Reading(
        "distribution_power",
        Text(
            "A category's kW are its kW-months / 12, or without a demand meter its kWh / 8,760 / its load factor. A "
            "single demand serves for both periods.",
            "Los kW de una categoría son sus kW-mes / 12 o, sin medición de demanda, sus kWh / 8,760 / su factor de "
            "carga. Una demanda única sirve para ambos horarios.",
        ),
    ),
    Reading(
        "distribution_discounting",
        Text(
            "Year j is discounted by 1 / ((1 + r/2)(1 + r)^(j−1)), as for the SOI; the filing gives no formula. "
            "Shares and VADU use present values of all years, in both calculations. Supply uses year 1 alone, "
            "undiscounted.",
            "El año j se descuenta con 1 / ((1 + r/2)(1 + r)^(j−1)), como en el SOI; la propuesta no da fórmula. Las "
            "participaciones y el VADU usan valores presentes de todos los años, en ambos cálculos. El "
            "abastecimiento usa solo el año 1, sin descontar.",
        ),
    ),
    Reading(
        "distribution_extraordinary",
        Text(
            "In the extraordinary calculation, each category's income of year 1 at the applied tariff is taken off "
            "its own cost, and the later years recover the rest. Supply is not affected.",
            "En el cálculo extraordinario, el ingreso del año 1 de cada categoría a la tarifa aplicada se resta de "
            "su propio costo, y los años siguientes recuperan el resto. No afecta al abastecimiento.",
        ),
    ),
    Reading(
        "distribution_subsidy",
        Text(
            "Incomes are net of the subsidy discount, so a category's charges rise to cover its own discount. A bill "
            "takes the same share off each discounted line.",
            "Los ingresos son netos del descuento por subsidio, así que los cargos de una categoría suben para "
            "cubrir su propio descuento. La factura resta esa misma proporción de cada línea con descuento.",
        ),
    ),
    Reading(
        "distribution_curves",
        Text(
            "Load curves are an average day. A level's curve is the sum of its categories' curves, each scaled to "
            "year 1's energy and multiplied by its loss factor. Power is coincident in the first hour of the level's "
            "maximum in each period. FC is mean power over the sum of the customers' maxima.",
            "Las curvas de carga son de un día promedio. La de un nivel es la suma de las de sus categorías, cada "
            "una escalada a la energía del año 1 y multiplicada por su factor de pérdidas. La potencia es "
            "coincidente en la primera hora de la máxima del nivel en cada horario. FC es la potencia media entre la "
            "suma de las máximas de los clientes.",
        ),
    ),
    Reading(
        "distribution_internal_factor",
        Text(
            "Section 5.2.2 prints FCT for the internal off-peak factor. It is read as FCI, as in section 5.2.1.",
            "La sección 5.2.2 imprime FCT para el factor interno fuera de punta. Se lee FCI, como en la sección 5.2.1.",
        ),
    ),
    Reading(
        "distribution_updates",
        Text(
            "An update factor multiplies the base charge and replaces the component's earlier factor. It changes the "
            "schedule and bills, not the closure. The filing does not give its formula.",
            "Un factor de ajuste multiplica el cargo base y sustituye al factor anterior del componente. Cambia el "
            "pliego y las facturas, no el cierre. La propuesta no da su fórmula.",
        ),
    ),
    Reading(
        "distribution_bills",
        Text(
            "A block includes its upper limit, so 300 kWh lie in the first block of BTS. Bills use charges rounded "
            "to 6 places, and round each line to the cent; the filing sets no rounding.",
            "Un bloque incluye su límite superior, así que 300 kWh caen en el primer bloque de BTS. Las facturas "
            "usan cargos redondeados a 6 decimales y redondean cada línea al centavo; la propuesta no fija redondeo.",
        ),
    ),
)
