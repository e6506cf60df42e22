"""The words on an invoice line: concepts with their legal sources, units, and where a quantity came from."""

from tariffs.tables.spec import Choice
from tariffs.text import Text, same

RULES_2011, RULES_2021 = "2011", "2021"

CUSPT = "cuspt"
CUSPT_ENERGY = "cuspt_energy"
CUSPT_STAMP = "cuspt_stamp"
CUSPT_ADDITIONAL = "cuspt_additional"
SPORADIC = "sporadic"
TRUE_UP = "true_up"
CONTRIBUTION = "edechi_contribution"
CREDIT = "edechi_credit"
SOI = "soi"
SOI_ADJUSTMENT = "soi_adjustment"
SOI_SPORADIC = "soi_sporadic"
CONNECTION = "connection"

CONCEPTS = (
    Choice(CUSPT, Text("Use charge (CUSPT)", "Cargo por uso (CUSPT)")),
    Choice(CUSPT_ENERGY, Text("Use charge, by energy (CUSPT)", "Cargo por uso, por energía (CUSPT)")),
    Choice(CUSPT_STAMP, Text("Use charge, postage stamp (CUSPT)", "Cargo por uso, estampilla postal (CUSPT)")),
    Choice(CUSPT_ADDITIONAL, Text("Additional investments (CUSPTA)", "Inversiones adicionales (CUSPTA)")),
    Choice(SPORADIC, Text("Sporadic use", "Uso esporádico")),
    Choice(TRUE_UP, Text("True-up of last year's capacity", "Ajuste por la potencia real del año anterior")),
    # CUARTO, point 4, dictates the Spanish wording.
    Choice(
        CONTRIBUTION,
        Text("Contribution to reduce the credit in EDECHI", "Contribución para la reducción del crédito en EDECHI"),
    ),
    Choice(CREDIT, Text("Credit for the transmission service", "Crédito por el servicio de transmisión")),
    Choice(SOI, Text("Integrated operation service (SOI)", "Servicio de operación integrada (SOI)")),
    Choice(SOI_ADJUSTMENT, Text("IPSOI adjustment", "Ajuste IPSOI")),
    Choice(SOI_SPORADIC, Text("SOI on sporadic use", "SOI por uso esporádico")),
    Choice(CONNECTION, Text("Connection charge", "Cargo por conexión")),
)
"""In the order of an invoice."""

KW, MWH, MONTH = "kW", "MWh", "month"
UNITS = (Choice(KW, same(KW)), Choice(MWH, same(MWH)), Choice(MONTH, Text("month", "mes")))

FORECAST, READING, HOURLY, GROUP, ABOVE_BAND, EXCHANGE = (
    "forecast",
    "reading",
    "hourly",
    "group",
    "hourly_above_band",
    "exchange",
)
ORIGINS = (
    Choice(FORECAST, Text("Forecast", "Previsión")),
    Choice(READING, Text("Monthly reading", "Lectura mensual")),
    Choice(HOURLY, Text("Hourly readings", "Lecturas horarias")),
    Choice(GROUP, Text("Its part of its group's maximum", "Su parte del máximo de su grupo")),
    Choice(ABOVE_BAND, Text("Each hour's energy above 10 MWh", "Energía de cada hora por encima de 10 MWh")),
    Choice(EXCHANGE, Text("Import or export", "Importación o exportación")),
)


def resolution_2011(part: str) -> Text:
    return same(f"Resolución AN 4524-Elec, {part}")


def proposal_2021(part: str) -> Text:
    return Text(
        f"Proposal put to Audiencia Pública 007-21, {part}",
        f"Propuesta sometida a la Audiencia Pública 007-21, {part}",
    )
