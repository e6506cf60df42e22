"""The compensation: its amount, its share, and who contributes what."""

from collections.abc import Iterator

from frontend.reports.chapters import Chapter, Step, result
from frontend.reports.chapters.common import year_spans
from frontend.reports.composer import Composer
from frontend.reports.document import Block
from frontend.reports.subject import RunSubject
from frontend.statements import yearly_sums
from tariffs.engine.schedule import Listing
from tariffs.methods.compensation.tables import (
    APPROVED_CHARGES,
    COMPENSATED_AGENT,
    COMPENSATION,
    CONTRIBUTIONS,
    PREVIOUS_CHARGES,
)
from tariffs.text import Text

_LINES = ("previous_bill", "new_bill", "amount", "total_saving", "share")
_APPROVED = Text(
    "In the years that they cover, these approved charges are the new charges of the compensation.",
    "En los años que cubren, estos cargos aprobados son los cargos nuevos de la compensación.",
)


def _results(out: Composer, run: RunSubject) -> Iterator[Block]:
    years, agent = result(run, COMPENSATION), run.study.settings.text(COMPENSATED_AGENT)
    title = Text(f"Compensation of {agent}", f"Compensación a {agent}")
    yield from out.sideways(title, years, _LINES, year_spans(out, years))
    by_agent = yearly_sums(result(run, CONTRIBUTIONS), "agent", "contribution")
    title = Text("Each agent's contribution", "Contribución de cada agente")
    yield from out.by_year(title, by_agent, "contribution", "agent")
    yield out.note(Text("Totals add the unrounded amounts.", "Los totales suman los montos sin redondear."))
    for spec in (PREVIOUS_CHARGES, APPROVED_CHARGES):
        yield from out.listing(Listing(spec.label, spec, ("charge",)), run.study[spec])
    if APPROVED_CHARGES in run.study:
        yield out.note(_APPROVED)


def _point(number: int) -> Text:
    return Text(f"CUARTO, point {number}", f"CUARTO, punto {number}")


CHAPTER = Chapter(
    _results,
    (
        Step(
            _point(1),
            Text(
                "Each point is billed at the previous charges and at the new ones, both at 2 places. A contributor's "
                "saving is the fall in its charge × its billable kW.",
                "Cada punto se factura con los cargos anteriores y con los nuevos, ambos a 2 decimales. El ahorro de "
                "un contribuyente es la baja de su cargo × sus kW facturables.",
            ),
        ),
        Step(
            _point(2),
            Text(
                "The amount is the compensated agent's credit at the previous charges, unless the settings give "
                "another basis or a part of it.",
                "El monto es el crédito del agente compensado con los cargos anteriores, salvo que los parámetros den "
                "otra base o una parte de él.",
            ),
        ),
        Step(
            _point(3),
            Text("The share is the amount / the total saving.", "El porcentaje es el monto / el ahorro total."),
        ),
        Step(
            _point(4),
            Text(
                "Each contributor pays the share × its saving, so the contributions add up to the amount.",
                "Cada contribuyente paga el porcentaje × su ahorro, de modo que las contribuciones suman el monto.",
            ),
        ),
    ),
)
