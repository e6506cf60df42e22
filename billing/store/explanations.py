"""The explanation of a line, from the very run and data that it was billed from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from billing.engine.bill import month_of
from billing.engine.explaining import credited, explain_line, tracing
from billing.engine.explaining.basis import Basis
from billing.engine.lines import Line
from billing.models import Invoice
from billing.store.drafts import Draft
from billing.store.previews import Preview
from billing.tables import INPUT_TABLES
from tariffs.engine.study import Study
from tariffs.explaining.explanation import Explanation
from tariffs.methods.flows import LINE_FLOWS
from tariffs.models import Run
from tariffs.money import exact
from tariffs.store.explanations import workings_of
from tariffs.store.results import load_results
from tariffs.store.snapshots import Frozen
from tariffs.tables.table import Table


@dataclass(frozen=True)
class ExplainedLine:
    line: Line
    run: Run
    data: Study
    """The month's tables, whose rows the explanation's cells number."""
    explanation: Explanation
    traced: tracing.Traced | None = None
    """If the explanation is of a traced cost behind the line, and not of its amount."""

    @property
    def value(self) -> Decimal:
        return exact(self.traced.cost) if self.traced else self.line.amount

    @property
    def agrees(self) -> bool:
        return self.explanation.gives(self.value) if self.traced else self.explanation.last.value == self.value


def explain_issued(invoice: Invoice, position: int, key: Sequence[str] = ()) -> ExplainedLine:
    """From its month's snapshot, whatever was uploaded since. A credit note's line is explained by its invoice's.

    With a `key`, here and below, it explains that cost of the month's tracing, or raises `NoSuchFigureError`.
    """
    line = invoice.lines.get(position=position).as_line()
    if invoice.cancels:
        cancelled = replace(explain_issued(invoice.cancels, position, key), line=line)
        return cancelled if key else replace(cancelled, explanation=credited(cancelled.explanation))
    study = Frozen(invoice.billed.snapshot_id).study(matrices=line.concept in tracing.CONCEPTS)
    return _explained(invoice.billed.approval.run, study, line, key)


def explain_previewed(preview: Preview, draft: Draft, position: int, key: Sequence[str] = ()) -> ExplainedLine:
    return _explained(preview.approval.run, preview.study, draft.lines[position - 1], key)


def _explained(run: Run, study: Study, line: Line, key: Sequence[str]) -> ExplainedLine:
    # Rows from several files may share a number, so they are counted afresh, as issuing does.
    data = [Table.of_columns(spec, study[spec].columns) for spec in INPUT_TABLES]
    month = month_of(study.with_tables(*data), load_results(run, without=[LINE_FLOWS]), line.month)
    if not key:
        return ExplainedLine(line, run, Study.of(data), explain_line(workings_of(run), month, line))
    traced = tracing.explain_traced(Basis(workings_of(run), month, line), *key)
    return ExplainedLine(line, run, Study.of([tracing.own_scenarios(month)]), traced.explanation, traced)
