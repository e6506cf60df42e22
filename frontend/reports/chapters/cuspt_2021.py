"""The 2021 use charges: by energy for each zone, and by capacity for each side."""

from collections.abc import Iterator

from frontend.reports.chapters import Chapter, Step, listings, result
from frontend.reports.chapters.common import has_non_payers, verdict, zone_pictures
from frontend.reports.composer import Composer
from frontend.reports.document import Block
from frontend.reports.subject import RunSubject
from tariffs.engine.reconciliation import adds_up
from tariffs.methods.cuspt_2021 import METHOD
from tariffs.methods.cuspt_2021.tables import ENERGY_CHARGES, POINT_PAYMENTS, TRACING_TOTALS, USED_COSTS
from tariffs.text import Text, same

_CLOSING = ("traced_cost", "stamp_cost", "revenue", "target", "difference")
_RECONSTRUCTED = Text("Reconstruction", "Reconstrucción")


def _results(out: Composer, run: RunSubject) -> Iterator[Block]:
    totals = result(run, TRACING_TOTALS)
    yield from listings(out, run, METHOD)
    yield from zone_pictures(out, run, ENERGY_CHARGES)
    title = Text("Reconciliation with the IMP", "Conciliación con el IMP")
    yield from out.table(totals, "year", "side", *_CLOSING, title=title, totals=_CLOSING)
    yield verdict(out, totals, Text("the period's IMP", "el IMP del período"))
    title = Text("What the charges are spread over", "Bases de reparto de los cargos")
    yield from out.table(totals, "year", "side", "share", "mwh", "mw", "additional_revenue", title=title)


def _leaves_cost_untraced(run: RunSubject) -> bool:
    traced, used = result(run, TRACING_TOTALS).numbers("traced_cost"), result(run, USED_COSTS).numbers("used_cost")
    return not adds_up(float(traced.sum()), float(used.sum()))


CHAPTER = Chapter(
    _results,
    (
        Step(
            _RECONSTRUCTED,
            Text("The load flow is that of the 2011 rules.", "El flujo de carga es el de las reglas de 2011."),
        ),
        Step(
            _RECONSTRUCTED,
            Text(
                "As in the 2011 rules, each voltage's revenue is divided among its lines by length and months in "
                "service. A line's used cost is its cost × its flow / its rating, at most 1, weighted by hours.",
                "Como en las reglas de 2011, el ingreso de cada tensión se reparte entre sus líneas por longitud y "
                "meses en servicio. El costo usado de una línea es su costo × su flujo / su capacidad, como máximo 1, "
                "ponderado por horas.",
            ),
        ),
        Step(
            _RECONSTRUCTED,
            Text(
                "Power leaves a bus in the mix in which it entered. Each side's part of a used cost goes to the points "
                "whose power the line carries. Demand bears all of a line assigned to it.",
                "La potencia sale de una barra en la proporción en que entró. La parte del costo usado que toca a cada "
                "lado va a los puntos cuya potencia lleva la línea. La demanda asume toda línea asignada a ella.",
            ),
        ),
        Step(
            _RECONSTRUCTED,
            Text(
                "A zone's energy charge is its payers' traced cost / their MWh.",
                "El cargo por energía de una zona es el costo por seguimiento de sus usuarios / sus MWh.",
            ),
        ),
        Step(
            same("Art. 197, Paso 8"),
            Text(
                "The stamp is what the traced costs leave of a side's revenue / its billable kW.",
                "La estampilla es lo que dejan los costos por seguimiento del ingreso de un lado / sus kW facturables.",
            ),
        ),
        Step(
            same("Art. 197, Ítem B"),
            Text(
                "CUSPTA is a side's part of the revenue for additional investments / its billable kW.",
                "El CUSPTA es la parte de un lado en el ingreso por inversiones adicionales / sus kW facturables.",
            ),
        ),
    ),
    {"non_payers": has_non_payers(POINT_PAYMENTS), "untraced_cost": _leaves_cost_untraced},
)
