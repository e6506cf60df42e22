"""Zone charges, laid out like Cuadros 2 and 3 of Resolución AN 4524-Elec."""

from collections.abc import Iterator

from frontend.reports.chapters import Chapter, Step, listings, result
from frontend.reports.chapters.common import has_non_payers, verdict, zone_pictures
from frontend.reports.composer import Composer
from frontend.reports.document import Block
from frontend.reports.subject import RunSubject
from tariffs.methods.compensation.tables import APPROVED_CHARGES
from tariffs.methods.cuspt_2011 import METHOD
from tariffs.methods.cuspt_2011.tables import BILLABLE_CAPACITY, RECOGNISED_COSTS, SIDE_TOTALS, ZONE_CHARGES
from tariffs.text import Text, same

_CLOSING = ("target", "revenue", "difference")
_APPROVED = Text(
    "These are the calculated charges. The study also gives approved charges, and in the years that those cover, they "
    "are the ones billed.",
    "Estos son los cargos calculados. El estudio trae además cargos aprobados, y en los años que estos cubren son los "
    "que se facturan.",
)


def _results(out: Composer, run: RunSubject) -> Iterator[Block]:
    totals = result(run, SIDE_TOTALS)
    if APPROVED_CHARGES in run.study:
        yield out.warning(_APPROVED)
    yield from listings(out, run, METHOD)
    yield from zone_pictures(out, run, ZONE_CHARGES)
    yield from out.table(totals, "year", "side", "share", *_CLOSING, totals=_CLOSING)
    yield verdict(out, totals, Text("the period's IMP", "el IMP del período"))
    yield from out.table(result(run, RECOGNISED_COSTS))
    title = Text("Stamp and removal of negative charges", "Estampilla y eliminación de cargos negativos")
    yield from out.table(totals, "year", "side", "mw", "zone_costs", "stamp", "floor_factor", title=title)


CHAPTER = Chapter(
    _results,
    (
        Step(
            same("Art. 190, Paso 4"),
            Text(
                "Each voltage's revenue, with the year's adjustments, is divided among its lines by length and months "
                "in service.",
                "El ingreso de cada tensión, con los ajustes del año, se reparte entre sus líneas según su longitud y "
                "sus meses en servicio.",
            ),
        ),
        Step(
            same("Art. 190, Paso 5"),
            Text(
                "CRECI is the cost of the initial equipment, and CRECR that of the reinforcements.",
                "El CRECI es el costo del equipamiento inicial, y el CRECR el de los refuerzos.",
            ),
        ),
        Step(
            same("Art. 190, Paso 6"),
            Text(
                "Each zone and side bears its factor × CRECI. The factors are the resolution's, unless the study gives "
                "its own.",
                "Cada zona y lado asume su factor × CRECI. Los factores son los de la resolución, salvo que el estudio "
                "dé los suyos.",
            ),
        ),
        Step(
            same("Art. 190, Paso 7"),
            Text(
                "In each scenario, a reinforcement's used cost is its cost × its flow / its rating. It goes to the "
                "payers that push in the direction of the flow, in proportion to their dispatch × β.",
                "En cada escenario, el costo usado de un refuerzo es su costo × su flujo / su capacidad. Se asigna a "
                "los usuarios que empujan en el sentido del flujo, en proporción a su despacho × β.",
            ),
        ),
        Step(
            same("Art. 190, Paso 8"),
            Text(
                "The factor FPR scales the nodal costs to CRECR. A zone's charge is its cost / its billable kW, plus a "
                "stamp that brings each side to its share of the IMP.",
                "El factor FPR ajusta los costos nodales al CRECR. El cargo de una zona es su costo / sus kW "
                "facturables, más una estampilla que lleva a cada lado a su parte del IMP.",
            ),
        ),
        Step(
            same("Art. 190, Paso 9"),
            Text(
                "In the years to which it applies, a negative charge becomes 0, and the side's other charges shrink by "
                "one factor until it again pays its share.",
                "En los años en que se aplica, un cargo negativo pasa a 0, y los demás cargos de su lado se reducen "
                "con un mismo factor hasta que este vuelve a pagar su parte.",
            ),
        ),
    ),
    {
        "non_payers": has_non_payers(BILLABLE_CAPACITY),
        "zone_without_payers": lambda run: not result(run, ZONE_CHARGES).numbers("mw").all(),
    },
)
