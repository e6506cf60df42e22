"""A tariff year's reconciliation as a workbook."""

from typing import IO

from billing.engine.reconciliation.tables import ACCOUNT
from billing.store.reconciliations import Reconciled
from frontend.downloads import file_name
from frontend.reports.document import Fact
from frontend.reports.invoices import approval_fact
from frontend.reports.sheets import Cover, write_report
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.store.snapshots import Frozen
from tariffs.tables import options
from tariffs.tables.display import shown
from tariffs.tables.inputs import SETTINGS


def reconciliation_name(reconciled: Reconciled) -> str:
    approval = reconciled.approval
    stem = f"conciliacion-estudio-{approval.study_id}-anual-{reconciled.reconciliation.year}"
    return file_name(stem, "xlsx", illustrative=approval.run.illustrative)


def write_reconciliation(reconciled: Reconciled, file: IO[bytes]) -> None:
    """A table with no rows gets no sheet."""
    reconciliation, run = reconciled.reconciliation, reconciled.approval.run
    names = Frozen(run.snapshot_id).table(SETTINGS).where(key=options.NAME.name).texts("value")
    differences = [(shown(account.name, ACCOUNT, "es"), account.difference) for account in reconciliation.accounts]
    billed = {m.month for a in reconciliation.accounts for m in a.months[:MONTHS_A_YEAR] if m.is_billed}
    facts = [
        Fact("Cómo leerlo", "Cada monto es lo facturado, neto de notas de crédito, menos lo permitido en todo el año."),
        Fact("Meses facturados", f"{len(billed)} de {MONTHS_A_YEAR}"),
        *(Fact("Observación", finding.message.es) for finding in reconciliation.findings),
        *(Fact("Estudio", name) for name in names),
        approval_fact(reconciled.approval),
        Fact("SHA-256 de la corrida", run.snapshot_id),
    ]
    cover = Cover(f"Conciliación del año tarifario {reconciliation.year}", differences, facts, run.illustrative)
    write_report(file, cover, [table for table in reconciliation.tables.values() if len(table)])
