"""Each billed concept's rule in words, and which readings a month's lines rest on."""

from billing.engine import calendar
from billing.engine import catalogue as c
from billing.engine.readings import READINGS
from frontend.reports.subject import MonthSubject
from tariffs.engine.method import Reading
from tariffs.text import NOTHING, Text

_RULES = {
    c.CUSPT: Text(
        "Billable kW × the zone's yearly charge, at 2 places, / 12.",
        "kW facturables × el cargo anual de la zona, a 2 decimales, / 12.",
    ),
    c.CUSPT_ENERGY: Text(
        "Metered MWh × the zone's rate, which is its traced cost for the month / its metered MWh.",
        "MWh medidos × el cargo de la zona, que es su costo por seguimiento del mes / sus MWh medidos.",
    ),
    c.CUSPT_STAMP: Text(
        "kW × the stamp, which is what the traced costs leave of the side's revenue for the month / its kW.",
        "kW × la estampilla, que es lo que dejan los costos por seguimiento del ingreso mensual del lado / sus kW.",
    ),
    c.CUSPT_ADDITIONAL: Text("kW × the year's CUSPTA / 12.", "kW × el CUSPTA del año / 12."),
    c.SPORADIC: Text(
        "MWh × the zone's yearly charge, if positive, × 1,000 / 12 / 730 / 0.60.",
        "MWh × el cargo anual de la zona, si es positivo, × 1,000 / 12 / 730 / 0.60.",
    ),
    c.TRUE_UP: Text(
        "The kW read above last year's forecast × last year's charge, if positive, × the months in service / 12.",
        "Los kW leídos por encima de la previsión del año anterior × el cargo de ese año, si es positivo, × los meses "
        "en servicio / 12.",
    ),
    c.CONTRIBUTION: Text(
        "kW × the year's share × (the previous charge − the new one) / 12.",
        "kW × el porcentaje del año × (el cargo anterior − el nuevo) / 12.",
    ),
    c.CREDIT: Text("The sum of the month's contributions.", "La suma de las contribuciones del mes."),
    c.SOI: Text(
        "kW × each component's published charge. From year 2, a price index multiplies it by 0.33 + 0.67 × IPC / IPC₀.",
        "kW × el cargo publicado de cada componente. Desde el año 2, un índice de precios lo multiplica por 0.33 + "
        "0.67 × IPC / IPC₀.",
    ),
    c.SOI_ADJUSTMENT: Text(
        "kW × half of (actual − billed) / the side's billable kW / 12.",
        "kW × la mitad de (lo real − lo facturado) / los kW facturables del lado / 12.",
    ),
    c.SOI_SPORADIC: Text(
        "MWh × the side's total SOI charge, as indexed, × 1,000 / 730 / 0.60.",
        "MWh × el cargo total por SOI del lado, ya indexado, × 1,000 / 730 / 0.60.",
    ),
    c.CONNECTION: Text(
        "The year's charge for each asset / 12, paid to its owner.",
        "El cargo del año por cada activo / 12, que se paga a su propietario.",
    ),
}
_SPORADIC_2021 = Text("MWh × the zone's energy charge for the year.", "MWh × el cargo por energía del año de la zona.")


def rule_of(concept: str, rules: str) -> Text:
    return _SPORADIC_2021 if (concept, rules) == (c.SPORADIC, c.RULES_2021) else _RULES.get(concept, NOTHING)


def readings_relied_on(month: MonthSubject) -> list[Reading]:
    """One that is not named here is always relied on."""
    lines, is_2021 = month.bill.lines, calendar.rules_of(month.study) == c.RULES_2021
    concepts = {line.concept for line in lines}
    arises = {
        "true_up": c.TRUE_UP in concepts,
        "hourly_capacity": any(line.unit == c.KW and line.origin == c.HOURLY for line in lines),
        "unscheduled_contribution": c.CONTRIBUTION in concepts and any(line.scheduled == "no" for line in lines),
        "paso_10": bool(month.bill.steps),
        "sporadic_2021": is_2021 and c.SPORADIC in concepts,
        "soi_sporadic": is_2021 and c.SOI_SPORADIC in concepts,
    }
    return [reading for reading in READINGS if arises.get(reading.code, True)]
