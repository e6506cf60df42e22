"""Connection charges, laid out like Tablas 2 to 8 of Resolución AN 12725-Elec."""

from collections.abc import Iterator

from frontend.reports.chapters import Chapter, Step, result
from frontend.reports.composer import MOST_CHARGE_ROWS, Composer, column_sum
from frontend.reports.document import Block, GridColumn
from frontend.reports.subject import RunSubject
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.methods.connection.tables import CONNECTION_CHARGES, CONNECTION_HALF_YEARS, CONNECTION_SHARES
from tariffs.tables.display import number, year_label
from tariffs.tables.table import Table
from tariffs.text import Text

_MOST_AGENTS = 12
_PARTS = ("depreciation", "return", "maintenance", "administration", "charge")


def _results(out: Composer, run: RunSubject) -> Iterator[Block]:
    charges = result(run, CONNECTION_CHARGES)
    agents = list(dict.fromkeys(charges.texts("agent")))
    if len(agents) <= _MOST_AGENTS:
        for agent in agents:
            title = Text(f"Connection charge that applies to {agent}", f"Cargo por conexión aplicable a {agent}")
            yield from out.by_year(title, charges.where(agent=agent), "charge", "asset", "owner")
    else:
        yield from out.by_year(charges.spec.label, charges, "charge", "agent", "asset", "owner")
    yield from _monthly(out, run, charges, agents)
    names = ("asset", "agent", "mw", "usage", "common_share", "dedicated_share", "share")
    yield from out.table(result(run, CONNECTION_SHARES), *names)
    halves = result(run, CONNECTION_HALF_YEARS)
    for agent in agents[:_MOST_AGENTS]:
        title = Text(f"Each half year of {agent}", f"Cada semestre de {agent}")
        names_by_half = ("asset", "year", "half", *_PARTS)
        yield from out.table(halves.where(agent=agent), *names_by_half, title=title, totals=_PARTS)


def _monthly(out: Composer, run: RunSubject, charges: Table, agents: list[str]) -> Iterator[Block]:
    years = run.study.years
    rows = [
        [agent, *(number(column_sum(charges.where(agent=agent, year=y), "charge") / MONTHS_A_YEAR) for y in years)]
        for agent in agents[:MOST_CHARGE_ROWS]
    ]
    columns = [out.column(charges.spec["agent"]), *(GridColumn(out.say(year_label(year)), True) for year in years)]
    return out.grid(Text("Monthly charge (B/.)", "Cargo mensual (B/.)"), columns, rows, of=len(agents))


CHAPTER = Chapter(
    _results,
    (
        Step(
            Text("Annex A, Tablas 2 and 4", "Anexo A, Tablas 2 y 4"),
            Text(
                "PROPui is a user's MW / all users' MW, or / the asset's capacity where it is given. Its share is its "
                "dedicated part + PROPui × the common part. The owner is not charged.",
                "El PROPui son los MW de un usuario / los de todos, o / la capacidad del activo si se indica. Su "
                "porcentaje es su parte dedicada + PROPui × la parte común. Al propietario no se le cobra.",
            ),
        ),
        Step(
            Text("Annex A, Tablas 5 to 7", "Anexo A, Tablas 5 a 7"),
            Text(
                "Each half year, on that share and at half the yearly rates: depreciation on the original cost, the "
                "return on the net value, and maintenance and administration on the replacement value.",
                "Cada semestre, sobre ese porcentaje y a la mitad de las tasas anuales: depreciación sobre el costo "
                "original, rentabilidad sobre el valor neto, y mantenimiento y administración sobre el valor nuevo de "
                "reemplazo.",
            ),
        ),
        Step(
            Text("Annex A, Tabla 8", "Anexo A, Tabla 8"),
            Text(
                "A year's charge is the sum of its two halves, and a month's is one twelfth of that.",
                "El cargo de un año es la suma de sus dos semestres, y el de un mes es su doceava parte.",
            ),
        ),
    ),
)
