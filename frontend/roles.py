"""The one table of who may do what."""

from enum import StrEnum

from tariffs.text import Text


class Role(StrEnum):
    ANALYST = "analyst"
    APPROVER = "approver"
    TRANSMITTER = "transmitter"
    AUDITOR = "auditor"
    ADMIN = "admin"

    @property
    def label(self) -> Text:
        return _LABELS[self]


_LABELS = {
    Role.ANALYST: Text("Analyst", "Analista"),
    Role.APPROVER: Text("Approver", "Aprobador"),
    Role.TRANSMITTER: Text("Transmitter", "Transmisor"),
    Role.AUDITOR: Text("Auditor", "Auditor"),
    Role.ADMIN: Text("Administrator", "Administrador"),
}


class Permission(StrEnum):
    LIST_STUDIES = "list_studies"
    """Their names and periods."""
    READ_DRAFTS = "read_drafts"
    """A study's tables, and every run."""
    READ_RUNS = "read_runs"
    """Those runs that `frontend.visibility` shows to the user."""
    EDIT_STUDIES = "edit_studies"
    """Create, change and run them."""
    READ_AUDIT_LOG = "read_audit_log"
    READ_SUBMISSIONS = "read_submissions"
    """Their state, reason and file. What they change in a draft needs READ_DRAFTS."""
    SUBMIT_DATA = "submit_data"
    """ASEP may too, for a file that reached it by other means."""
    DECIDE_SUBMISSIONS = "decide_submissions"
    APPROVE_RUNS = "approve_runs"
    """Those that someone else started."""
    READ_BILLING = "read_billing"
    """Approvals, a month's data and preview, invoices, statements and reconciliations. None holds a draft."""
    UPLOAD_READINGS = "upload_readings"
    """And the rest of a month's data. ASEP may too, for a file that reached it by other means."""
    ISSUE_INVOICES = "issue_invoices"
    """And correct them, also in a connection owner's name."""
    OWN_ACCOUNT = "own_account"
    """One's own password, second factor and tokens."""
    MANAGE_USERS = "manage_users"


_ASEP = frozenset({Role.ANALYST, Role.APPROVER, Role.ADMIN})

GRANTS: dict[Permission, frozenset[Role]] = {
    Permission.LIST_STUDIES: frozenset(Role),
    Permission.READ_DRAFTS: _ASEP | {Role.AUDITOR},
    Permission.READ_RUNS: frozenset(Role),
    Permission.EDIT_STUDIES: _ASEP,
    Permission.READ_AUDIT_LOG: _ASEP | {Role.AUDITOR},
    Permission.READ_SUBMISSIONS: frozenset(Role),
    Permission.SUBMIT_DATA: _ASEP | {Role.TRANSMITTER},
    Permission.DECIDE_SUBMISSIONS: _ASEP,
    Permission.APPROVE_RUNS: frozenset({Role.APPROVER, Role.ADMIN}),
    Permission.READ_BILLING: frozenset(Role),
    Permission.UPLOAD_READINGS: _ASEP | {Role.TRANSMITTER},
    Permission.ISSUE_INVOICES: frozenset({Role.TRANSMITTER}),
    Permission.OWN_ACCOUNT: frozenset(Role),
    Permission.MANAGE_USERS: frozenset({Role.ADMIN}),
}

SCOPES = {
    Permission.EDIT_STUDIES: Text("Edit and run studies", "Editar y calcular estudios"),
    Permission.SUBMIT_DATA: Text("Submit data", "Presentar datos"),
    Permission.DECIDE_SUBMISSIONS: Text("Accept or reject submissions", "Aceptar o rechazar envíos"),
    Permission.APPROVE_RUNS: Text("Approve runs", "Aprobar corridas"),
    Permission.UPLOAD_READINGS: Text("Upload monthly data", "Cargar datos mensuales"),
    Permission.ISSUE_INVOICES: Text("Issue and correct invoices", "Emitir y corregir facturas"),
}
"""The API's writes. A token reads what its role reads, and may be kept from any of these."""
