"""Takes a supply component's cost from what a distributor pays in a transmission run."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db import transaction

from tariffs import payments
from tariffs.engine import registry
from tariffs.engine.study import Study
from tariffs.methods.distribution.tables import COMPONENTS, COSTS, SUPPLY, SUPPLY_SOURCES
from tariffs.models import Run, Status
from tariffs.problems import Place, Problem, stop_on_errors
from tariffs.reading import Read
from tariffs.store import audit, studies
from tariffs.store.conflicts import Conflict
from tariffs.store.derived import load_payments
from tariffs.store.snapshots import Frozen
from tariffs.tables import options
from tariffs.tables.inputs import AGENTS, REVENUE, SETTINGS
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table
from tariffs.text import Text, listing

SUPPLY_YEAR = 1
"""The only year of a supply component that counts (section 5.3.1 of the 2023 filing)."""

_UNFINISHED = Text("That run has not finished successfully.", "Esa corrida no ha terminado con éxito.")
_NO_PAYMENTS = Text("That run sets no transmission payments.", "Esa corrida no fija pagos de transmisión.")
_RIVALS = Text(
    "That run has two use charges for the same revenue, so its payments count it twice. Use a run with one.",
    "Esa corrida tiene dos cargos por uso para el mismo ingreso, y sus pagos lo cuentan dos veces. Use una con uno.",
)
_BY_LEVEL = Text(
    "This component's cost is split among levels, and a transmission run gives one amount.",
    "El costo de este componente se reparte entre niveles, y una corrida de transmisión da un solo monto.",
)


@dataclass(frozen=True)
class Taken:
    component: str
    run: Run
    agent: str
    year: int
    """Of the transmission run."""
    paid: Table
    """The agent's rows of `agent_payments`."""
    previous: Decimal
    illustrative: bool
    """The study, afterwards."""
    findings: Sequence[Problem]

    @property
    def amount(self) -> Decimal:
        return net_amount(self.paid)

    @property
    def by_concept(self) -> dict[str, Decimal]:
        return {row.text("concept"): row.money("amount") for row in self.paid}


@transaction.atomic
def take_supply_cost(study_id: int, *, component: str, run: Run, agent: str, year: int, by: str) -> Taken:
    """What `agent` pays in the run's `year`, net of its credits, becomes the component's cost."""
    study = studies.load_study(studies.locked_study(study_id))
    if obstacle := obstacle_to(run):
        raise Conflict("not_a_source", obstacle)
    everybody = load_payments(run)
    stop_on_errors([*_component_problems(study, component), *_payer_problems(run, everybody, agent, year)])
    paid, former = everybody.where(agent=agent, year=year), supply_costs(study, component)
    amount, level = net_amount(paid), former.row(0)["level"] if len(former) else None
    key: dict[str, Cell] = {"component": component, "year": SUPPLY_YEAR}
    origin: dict[str, Cell] = {"agent": agent, "run": str(run.pk), "input_sha256": run.snapshot_id, "run_year": year}
    tables = [
        _with_row(study[COSTS], key, level=level, amount=amount),
        _with_row(study[SUPPLY_SOURCES], key, **origin, amount=amount),
    ]
    if run.illustrative and not study.is_illustrative:
        tables.append(_with_row(study[SETTINGS], {"key": options.ILLUSTRATIVE.name}, value="yes"))
    findings = studies.replace_tables(study_id, Read(tables, []), by=by)
    previous = net_amount(former)
    facts = {"component": component, **origin, "amount": f"{amount:f}", "previous": f"{previous:f}"}
    audit.record(by, "study.supply_taken", f"study {study_id}", study_id=study_id, reason="", **facts)
    return Taken(component, run, agent, year, paid, previous, run.illustrative or study.is_illustrative, findings)


def obstacle_to(run: Run) -> Text | None:
    """Why no cost can be taken from it."""
    calculations = run.calculations.split()
    if run.status != Status.SUCCEEDED:
        return _UNFINISHED
    if not payments.concepts(calculations):
        return _NO_PAYMENTS
    return _RIVALS if sum(REVENUE in method.needs for method in registry.chosen_methods(calculations)) > 1 else None


def supply_components(study: Study) -> list[str]:
    return study[COMPONENTS].where(kind=SUPPLY).texts("component")


def supply_costs(study: Study, component: str) -> Table:
    return study[COSTS].where(component=component, year=SUPPLY_YEAR)


def distributors(run: Run) -> list[str]:
    return Frozen(run.snapshot_id).table(AGENTS).where(kind="distributor").texts("agent")


def paid_years(paid: Table) -> list[int]:
    return sorted({row.integer("year") for row in paid})


def net_amount(rows: Table) -> Decimal:
    return sum((row.money("amount") for row in rows), Decimal("0.00"))


def _component_problems(study: Study, component: str) -> Iterator[Problem]:
    known = Text("The study's supply components are", "Los componentes de abastecimiento del estudio son")
    yield from _among("component", component, supply_components(study), known)
    if component in supply_components(study) and len(supply_costs(study, component)) > 1:
        yield Place(column="component", value=component).error("split_by_level", _BY_LEVEL)


def _payer_problems(run: Run, paid: Table, agent: str, year: int) -> Iterator[Problem]:
    known = Text("The run's distributors are", "Las distribuidoras de la corrida son")
    yield from _among("agent", agent, distributors(run), known)
    known = Text("The years with payments in the run are", "Los años con pagos en la corrida son")
    yield from _among("year", str(year), list(map(str, paid_years(paid))), known)


def _among(column: str, value: str, names: Sequence[str], known: Text) -> Iterator[Problem]:
    if value not in names:
        listed = listing(names, most=20)
        message = known + Text(f": {listed or 'none'}.", f": {listed or 'ninguno'}.")
        yield Place(column=column, value=value).error("unknown_reference", message)


def _with_row(table: Table, key: dict[str, Cell], **values: Cell) -> Table:
    """In the place of the row with this key, or else at the end."""
    rows = list(table.cells())
    index = next((row.index for row in table if all(row[name] == key[name] for name in key)), len(rows))
    rows[index : index + 1] = [tuple((key | values).get(name) for name in table.spec.names)]
    return Table.of_rows(table.spec, rows)
