"""The losses that the transmitter bears, and each zone's loss factor."""

from collections.abc import Iterator

from frontend.reports.chapters import Chapter, Step, has_rows, listings, result
from frontend.reports.chapters.common import zones_chart
from frontend.reports.composer import Composer
from frontend.reports.document import Block
from frontend.reports.subject import RunSubject
from tariffs.methods.losses import METHOD
from tariffs.methods.losses.tables import EXCESS_LOSSES, LOSS_FACTORS
from tariffs.text import Text, same

_ENERGY = ("injected_mwh", "lost_mwh", "efficient_mwh", "excess_mwh")
_PERCENT = 100


def _results(out: Composer, run: RunSubject) -> Iterator[Block]:
    yield from out.table(result(run, EXCESS_LOSSES), "month", *_ENERGY, "price", "amount", totals=(*_ENERGY, "amount"))
    yield from listings(out, run, METHOD)
    if factors := result(run, LOSS_FACTORS):
        yield zones_chart(out, factors, "factor", same("%"), LOSS_FACTORS.label, _PERCENT)
    yield out.note(Text("Losses enter no charge.", "Las pérdidas no entran en ningún cargo."))


CHAPTER = Chapter(
    _results,
    (
        Step(
            same("Art. 171"),
            Text(
                "Each month, the transmitter bears the MWh lost beyond the efficient level, at the month's price.",
                "Cada mes, el transmisor asume los MWh perdidos por encima del nivel eficiente, al precio del mes.",
            ),
            has_rows(EXCESS_LOSSES),
        ),
        Step(
            Text("Reading of Art. 171", "Interpretación del Art. 171"),
            Text(
                "A bus's factor is the MW lost for one more MW put in there and taken out at the reference bus. A "
                "zone's is the mean over its connected buses.",
                "El factor de una barra son los MW perdidos por un MW más inyectado en ella y retirado en la de "
                "referencia. El de una zona es el promedio de sus barras conectadas.",
            ),
            has_rows(LOSS_FACTORS),
        ),
    ),
    {"monthly_excess": has_rows(EXCESS_LOSSES), "indicative_factors": has_rows(LOSS_FACTORS)},
)
