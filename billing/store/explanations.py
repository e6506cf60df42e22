"""The explanation of a line, from the very run and data that it was billed from."""

from dataclasses import dataclass, replace

from billing.engine import catalogue
from billing.engine.bill import month_of
from billing.engine.explaining import credited, explain_line
from billing.engine.lines import Line
from billing.models import Invoice
from billing.store.drafts import Draft
from billing.store.previews import Preview
from billing.tables import INPUT_TABLES
from tariffs.engine.study import Study
from tariffs.explaining.explanation import Explanation
from tariffs.methods.flows import LINE_FLOWS
from tariffs.models import Run
from tariffs.store.explanations import workings_of
from tariffs.store.results import load_results
from tariffs.store.snapshots import Frozen
from tariffs.tables.table import Table

_TRACED = (catalogue.CUSPT_ENERGY, catalogue.CUSPT_STAMP)


@dataclass(frozen=True)
class ExplainedLine:
    line: Line
    run: Run
    data: Study
    """The month's tables, whose rows the explanation's cells number."""
    explanation: Explanation

    @property
    def agrees(self) -> bool:
        return self.explanation.last.value == self.line.amount


def explain_issued(invoice: Invoice, position: int) -> ExplainedLine:
    """From its month's snapshot, whatever was uploaded since. A credit note's line is explained by its invoice's."""
    line = invoice.lines.get(position=position).as_line()
    if invoice.cancels:
        cancelled = explain_issued(invoice.cancels, position)
        return replace(cancelled, line=line, explanation=credited(cancelled.explanation))
    study = Frozen(invoice.billed.snapshot_id).study(matrices=line.concept in _TRACED)
    return _explained(invoice.billed.approval.run, study, line)


def explain_previewed(preview: Preview, draft: Draft, position: int) -> ExplainedLine:
    return _explained(preview.approval.run, preview.study, draft.lines[position - 1])


def _explained(run: Run, study: Study, line: Line) -> ExplainedLine:
    # Rows from several files may share a number, so they are counted afresh, as issuing does.
    data = [Table.of_columns(spec, study[spec].columns) for spec in INPUT_TABLES]
    month = month_of(study.with_tables(*data), load_results(run, without=[LINE_FLOWS]), line.month)
    return ExplainedLine(line, run, Study.of(data), explain_line(workings_of(run), month, line))
