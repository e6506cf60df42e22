"""The compensation in the Pliego Tarifario."""

from collections.abc import Iterator, Mapping

from tariffs.engine.schedule import PUBLISHED, Concept, Due, Listing, Schedule
from tariffs.methods.compensation.tables import COMPENSATION, CONTRIBUTIONS
from tariffs.money import rounded
from tariffs.tables.table import Table
from tariffs.text import Text


def _contributions(results: Mapping[str, Table]) -> Iterator[Due]:
    for row in results[CONTRIBUTIONS.name]:
        yield Due(row.integer("year"), row.text("agent"), rounded(row.money("contribution")))


def _credits(results: Mapping[str, Table]) -> Iterator[Due]:
    """The very cents that the others give, so that the two concepts cancel."""
    compensated = {row.integer("year"): row.text("agent") for row in results[COMPENSATION.name]}
    for due in _contributions(results):
        yield Due(due.year, compensated[due.year], -due.amount)


SCHEDULE = Schedule(
    (Listing(Text("Amount and share", "Monto y porcentaje"), COMPENSATION, ("amount", "total_saving", "share")),),
    (
        Concept(
            "edechi_contribution",
            Text("Contribution to the compensation", "Contribución a la compensación"),
            PUBLISHED,
            Text(
                "The year's share × each point's saving, on charges at 2 places. Each point's is rounded to the cent.",
                "El porcentaje del año × el ahorro de cada punto, con los cargos a 2 decimales. La de cada punto se "
                "redondea al centavo.",
            ),
            (CONTRIBUTIONS,),
            _contributions,
        ),
        Concept(
            "edechi_credit",
            Text("Compensation credit", "Crédito por compensación"),
            PUBLISHED,
            Text("The sum of the contributions, to the cent.", "La suma de las contribuciones, al centavo."),
            (COMPENSATION, CONTRIBUTIONS),
            _credits,
        ),
    ),
)
