"""The invoice lines as formulas, and the invoices that add them up."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from billing.engine import catalogue
from billing.engine.bill import Bill
from billing.engine.lines import RATE_PLACES, Line, Usage
from billing.engine.sites import Site
from billing.tables import INVOICE_LINES
from frontend.reports.live.amounts import half_up
from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Sheet, formula, label, link
from tariffs.tables import columns as c
from tariffs.tables.spec import Cell, TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text

_INVOICES = Text("Invoices", "Facturas")
_ORDER = [choice.value for choice in catalogue.CONCEPTS]
_NAMES = ("issuer", "agent", "concept", "point", "detail")
_FIGURES = ("quantity", "unrounded_rate", "rate", "amount")
_NOTE = Text(
    "Amount = quantity × rate, to the cent, with halves rounded up. The inner ROUND only clears binary noise, which "
    "would turn an exact half down. A line of 0 is not invoiced; it is here in case you change an input.",
    "Monto = cantidad × tarifa, al centavo, con las mitades hacia arriba. El REDONDEAR interior solo limpia el ruido "
    "binario, que bajaría una mitad exacta. Una línea de 0 no se factura; está aquí por si usted cambia un dato.",
)


@dataclass(frozen=True)
class Draft:
    """A line that the month may bill. Its quantity and rate are formulas."""

    concept: str
    payer: Site | Usage
    unit: str
    quantity: str
    rate: str
    places: int | None = RATE_PLACES
    """At which the rate is rounded before it multiplies. None: it is not."""
    detail: str | None = None
    owner: str | None = None
    """Who issues it, if not the transmitter."""

    def names(self, issuer: str) -> tuple[Cell, ...]:
        return (self.owner or issuer, self.payer.agent, self.concept, self.payer.point, self.detail)


def add_lines(model: Model, drafts: Sequence[Draft], bill: Bill, issuer: str) -> None:
    drafts = sorted(drafts, key=lambda draft: (draft.owner or issuer, draft.payer.agent, _ORDER.index(draft.concept)))
    names = [draft.names(issuer) for draft in drafts]
    totals = dict.fromkeys((key[:2] for key in names), Decimal(0))
    for line in bill.lines:
        totals[line.issuer, line.agent] = totals.get((line.issuer, line.agent), Decimal(0)) + line.amount
    invoices, spec = {key: index for index, key in enumerate(totals)}, INVOICE_LINES
    fields = [
        *(label(spec[name], (key[position] for key in names)) for position, name in enumerate(_NAMES)),
        link("invoice_row", _INVOICES, (invoices[key[:2]] for key in names)),
        formula(spec["quantity"], (draft.quantity for draft in drafts)),
        label(spec["unit"], (draft.unit for draft in drafts)),
        formula(spec["unrounded_rate"], (draft.rate for draft in drafts)),
        formula(spec["rate"], (half_up("unrounded_rate", d.places) if d.places else "unrounded_rate" for d in drafts)),
        formula(spec["amount"], half_up("quantity * rate", 2)),
    ]
    sheet = model.add(Sheet("lines", spec.label, _NOTE, fields))
    columns = (sheet["n"].column, *(spec[name] for name in (*_NAMES, *_FIGURES)))
    billed = TableSpec(spec.name, spec.label, spec.note, columns, key=("n", *_NAMES[1:]))
    model.compare(sheet, Table.of_rows(billed, _billed(drafts, bill, issuer)))
    _invoices(model, totals)


def _exchange(of: Site | Usage | Line) -> tuple[Cell, ...]:
    """What tells one agent's exchanges apart."""
    return (of.bus, of.side, of.quantity) if not isinstance(of, Site) and of.origin == catalogue.EXCHANGE else ()


def _billed(drafts: Sequence[Draft], bill: Bill, issuer: str) -> Iterator[tuple[Cell, ...]]:
    """The engine's figures for each draft. It keeps no line of 0."""
    lines: dict[tuple[Cell, ...], list[Line]] = defaultdict(list)
    for line in bill.lines:
        lines[*(getattr(line, name) for name in _NAMES), *_exchange(line)].append(line)
    for number, draft in enumerate(drafts, 1):
        found = lines[*draft.names(issuer), *_exchange(draft.payer)]
        figures = vars(found.pop(0)) if found else {"amount": 0}
        yield (number, *draft.names(issuer), *map(figures.get, _FIGURES))


def _invoices(model: Model, totals: dict[tuple[Cell, ...], Decimal]) -> None:
    note = Text(
        "The sum of each agent's lines, for each issuer. A negative total is a credit.",
        "La suma de las líneas de cada agente, por emisor. Un total negativo es un crédito.",
    )
    spec = TableSpec("invoices", _INVOICES, note, (INVOICE_LINES["issuer"], c.AGENT, c.AMOUNT), key=_NAMES[:2])
    fields = [
        *(label(spec[name], (key[position] for key in totals)) for position, name in enumerate(spec.key)),
        formula(c.AMOUNT, "ROUND(SUMIFS(lines.amount, lines.invoice_row, n), 2)"),
    ]
    sheet = model.add(Sheet(spec.name, _INVOICES, note, fields))
    model.compare(sheet, Table.of_rows(spec, [(*key, total) for key, total in totals.items()]))
