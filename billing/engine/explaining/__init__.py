"""How an invoice line came about: quantity × rate, each down to the readings and to the approved run."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from billing.engine import catalogue
from billing.engine.explaining import paso_10, rates
from billing.engine.explaining.basis import Basis, Settled
from billing.engine.explaining.quantities import quantity
from billing.engine.lines import Line
from billing.engine.month import Month
from billing.tables import INVOICE_LINES
from tariffs.explaining.explanation import Explanation
from tariffs.explaining.formulas import Formula, Step, to_places
from tariffs.explaining.workings import Workings
from tariffs.text import Text

_CONCEPTS: Mapping[str, tuple[Callable[[Basis], Step], Text]] = {
    catalogue.CUSPT: (
        rates.use,
        Text(
            "The forecast kW pay a twelfth of the zone's charge.", "Los kW previstos pagan un doceavo del cargo zonal."
        ),
    ),
    catalogue.CUSPT_ENERGY: (
        paso_10.energy_rate,
        Text(
            "The cost traced to the zone in the month is spread over its metered energy.",
            "El costo por seguimiento de la zona en el mes se reparte entre su energía medida.",
        ),
    ),
    catalogue.CUSPT_STAMP: (
        paso_10.stamp_rate,
        Text(
            "What the energy rates leave of the side's revenue for the month is spread over its kW.",
            "Lo que dejan los cargos por energía del ingreso del mes del lado se reparte entre sus kW.",
        ),
    ),
    catalogue.CUSPT_ADDITIONAL: (
        rates.additional,
        Text("The kW pay a twelfth of the year's charge.", "Los kW pagan un doceavo del cargo del año."),
    ),
    catalogue.SPORADIC: (
        rates.sporadic,
        Text("Sporadic use pays the zone's charge by energy.", "El uso esporádico paga el cargo zonal por energía."),
    ),
    catalogue.TRUE_UP: (
        rates.true_up,
        Text(
            "Last year's highest reading above the forecast pays last year's charge.",
            "La mayor lectura del año anterior por encima de la previsión paga el cargo de ese año.",
        ),
    ),
    catalogue.CONTRIBUTION: (
        rates.contribution,
        Text(
            "The point gives the year's share of what it saves in a month under the new charges.",
            "El punto aporta el porcentaje del año sobre lo que ahorra en un mes con los cargos nuevos.",
        ),
    ),
    catalogue.CREDIT: (
        rates.credit,
        Text("The credit returns the month's contributions.", "El crédito devuelve las contribuciones del mes."),
    ),
    catalogue.SOI: (
        rates.operation,
        Text("The kW pay the component's monthly charge.", "Los kW pagan el cargo mensual del componente."),
    ),
    catalogue.SOI_ADJUSTMENT: (
        rates.adjustment,
        Text(
            "Half of the difference is spread over the kW that the side's charge was set on.",
            "La mitad de la diferencia se reparte entre los kW con que se fijó el cargo del lado.",
        ),
    ),
    catalogue.SOI_SPORADIC: (
        rates.sporadic_operation,
        Text("An exchange pays its side's SOI charge by energy.", "Un intercambio paga por energía el SOI de su lado."),
    ),
    catalogue.CONNECTION: (
        rates.connection,
        Text("A twelfth of the year's charge for the asset.", "Un doceavo del cargo anual por el activo."),
    ),
}
_UNROUNDED_RATES = (catalogue.CUSPT, catalogue.TRUE_UP, catalogue.CONTRIBUTION)
_AMOUNT = INVOICE_LINES["amount"]
_UNROUNDED = replace(_AMOUNT, label=Text("Quantity × rate", "Cantidad × tarifa"), places=6)
_CREDITED = replace(_AMOUNT, label=Text("Amount of the credit note", "Monto de la nota de crédito"))
_CANCELS = Text(
    "The credit note cancels this line of its invoice. ", "La nota de crédito anula esta línea de su factura. "
)


def explain_line(run: Workings, month: Month, line: Line) -> Explanation:
    """`month` is the one that the line was billed from, and `run` its approved run."""
    basis, (rate, account) = Basis(run, month, line), _CONCEPTS[line.concept]
    product: Formula = quantity(basis) * rate(basis)
    if line.concept in _UNROUNDED_RATES:
        product = Settled("M0", product, _UNROUNDED, line.source)
    return Explanation(account, basis.step("M", to_places(product), _AMOUNT))


def credited(invoiced: Explanation) -> Explanation:
    """Of the credit note's line that cancels this one."""
    return Explanation(_CANCELS + invoiced.account, Step("NC", -invoiced.last, _CREDITED, invoiced.last.article))
