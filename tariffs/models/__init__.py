"""What is stored. Writes go through the named operations in `tariffs.store`."""

from tariffs.models import comparisons, edits, sweeps  # noqa: F401
from tariffs.models.approvals import Approval
from tariffs.models.audit import AuditEntry
from tariffs.models.jobs import Job, StoredDetail
from tariffs.models.runs import Blob, PartStatus, ResultChunk, ResultTable, Run, RunPart, Snapshot, Status
from tariffs.models.studies import Agent, Point, Quantity, Revenue, Scenario, StoredStudy, StoredTable
from tariffs.models.submissions import Assessment, Submission, SubmissionStatus

__all__ = [
    "Agent",
    "Approval",
    "Assessment",
    "AuditEntry",
    "Blob",
    "Job",
    "PartStatus",
    "Point",
    "Quantity",
    "ResultChunk",
    "ResultTable",
    "Revenue",
    "Run",
    "RunPart",
    "Scenario",
    "Snapshot",
    "Status",
    "StoredDetail",
    "StoredStudy",
    "StoredTable",
    "Submission",
    "SubmissionStatus",
]
