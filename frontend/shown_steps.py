"""An explanation's steps in the reader's language, with the address of each operand. Pages and the API share them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from django.core.paginator import Page, Paginator
from django.utils.translation import gettext as _

from frontend.wording import current_language, say
from tariffs.engine import registry
from tariffs.explaining.explanation import Explanation
from tariffs.explaining.formulas import Formula, LongSum, Operand, Step, Sum, Term
from tariffs.explaining.origins import Figure, InputCell, Origin, Stated
from tariffs.explaining.writing import Writer, precisely, written_value
from tariffs.tables.display import percent, shown
from tariffs.text import Text

LARGEST_TERMS = 10
TERMS_A_PAGE = 100
_ROUND_FROM = 100
"""A sum this large has terms that read well at the places of its unit."""

Addresses = Callable[[Origin], str]


@dataclass(frozen=True)
class ShownOperand:
    symbol: str
    label: str
    value: Decimal
    written: str
    unit: str
    source: str
    url: str
    step: int | None
    """Where it is the result of an earlier step."""
    origin: Origin | None

    @property
    def figure(self) -> Figure | None:
        return self.origin if isinstance(self.origin, Figure) else None

    @property
    def cell(self) -> InputCell | None:
        return self.origin if isinstance(self.origin, InputCell) else None


Pieces = Sequence[tuple[str, ShownOperand | None]]


@dataclass(frozen=True)
class ShownTerm:
    name: str
    pieces: Pieces
    value: Decimal
    written: str
    share: str

    @property
    def numbers(self) -> str:
        return "".join(text for text, _operand in self.pieces)

    @property
    def operands(self) -> list[ShownOperand]:
        return [operand for _text, operand in self.pieces if operand]

    @property
    def only(self) -> ShownOperand | None:
        """Its operand, if that is all there is to it."""
        return self.pieces[0][1] if len(self.pieces) == 1 else None


@dataclass(frozen=True)
class ShownSum:
    over: str
    count: int
    terms: Sequence[ShownTerm]
    rest: ShownTerm | None
    """All the terms that are not in `terms`."""
    total: str
    page: Page | None

    @property
    def has_numbers(self) -> bool:
        return not all(term.only for term in self.terms)

    @property
    def legend(self) -> list[ShownOperand]:
        return list({operand.symbol: operand for term in self.terms for operand in term.operands}.values())


@dataclass(frozen=True)
class ShownStep:
    number: int
    title: str
    article: str
    note: str
    symbol: str
    formula: str
    pieces: Pieces
    value: Decimal
    written: str
    unit: str
    operands: Sequence[ShownOperand]
    sums: Sequence[ShownSum]

    @property
    def numbers(self) -> str:
        return "".join(text for text, _operand in self.pieces)


class StepShower:
    """Each sum shows its largest terms, but those of the step `opened` show a `page` of all their terms."""

    def __init__(
        self, explanation: Explanation, address: Addresses, opened: str = "", page: str = "", size: int = TERMS_A_PAGE
    ) -> None:
        self._explanation, self._address, self._opened = explanation, cache(address), opened
        self._page, self._size = page, size
        self._numbers = {step: number for number, step in enumerate(explanation.steps, 1)}

    def steps(self) -> list[ShownStep]:
        return [self._step(step, number) for step, number in self._numbers.items()]

    def _step(self, step: Step, number: int) -> ShownStep:
        pieces = self._pieces(step.formula)
        return ShownStep(
            number=number,
            title=say(step.column.label),
            article=say(step.article),
            note=say(step.note),
            symbol=step.symbol,
            formula=Writer(current_language(), numbers=False).text(step.formula),
            pieces=pieces,
            value=step.value,
            written=written_value(step),
            unit=say(step.column.unit),
            operands=list(dict.fromkeys(operand for _text, operand in pieces if operand)),
            sums=[self._sum(one, step, opened=str(number) == self._opened) for one in step.sums],
        )

    def _pieces(self, formula: Formula) -> Pieces:
        pieces = Writer(current_language(), numbers=True).pieces(formula)
        return [(piece.text, self._operand(piece.stands_for) if piece.stands_for else None) for piece in pieces]

    def _operand(self, node: Operand | Step) -> ShownOperand:
        what = (node.symbol, say(node.column.label), node.value, written_value(node), say(node.column.unit))
        if isinstance(node, Step):
            number = self._numbers[node]
            return ShownOperand(*what, _("Step %(number)d above") % {"number": number}, f"#step-{number}", number, None)
        url = self._address(node.origin)
        return ShownOperand(*what, _source(node.origin, url), url, None, node.origin)

    def _sum(self, total: Sum | LongSum, step: Step, *, opened: bool) -> ShownSum:
        ranked = total.ranking
        page = Paginator(ranked, self._size).get_page(self._page) if opened else None
        # "The rest" of one or two terms would take as much room as they do.
        largest = ranked if len(ranked) <= LARGEST_TERMS + 2 else ranked[:LARGEST_TERMS]
        listed = [total.term(index) for index in (largest if page is None else page)]
        one_sign = total.has_one_sign

        def written(value: Decimal) -> str:
            return (
                shown(value, step.column, current_language())
                if abs(total.value) >= _ROUND_FROM
                else precisely(value, step.column)
            )

        def row(name: str, pieces: Pieces, value: Decimal) -> ShownTerm:
            return ShownTerm(name, pieces, value, written(value), percent(value / total.value, 1) if one_sign else "")

        terms = [row(_name(term), self._pieces(term.formula), term.formula.value) for term in listed]
        others = len(ranked) - len(listed)
        rest = row(_("The rest (%(count)s)") % {"count": f"{others:,}"}, (), total.value - _sum_of(listed))
        return ShownSum(say(total.over), len(ranked), terms, rest if others else None, written(total.value), page)


def _sum_of(terms: Iterable[Term]) -> Decimal:
    return sum((term.formula.value for term in terms), Decimal(0))


def _name(term: Term) -> str:
    return say(term.name) if isinstance(term.name, Text) else term.name


def _source(origin: Origin, url: str) -> str:
    if isinstance(origin, Stated):
        return say(origin.by)
    if isinstance(origin, Figure):
        return _("See how it came about") if url else _("A result of the run")
    spec = registry.input_tables().get(origin.table)
    return _("Input: %(table)s, row %(row)d") % {"table": say(spec.label) if spec else origin.table, "row": origin.row}
