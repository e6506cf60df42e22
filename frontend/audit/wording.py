"""The audit log's entries as sentences, with links to what they speak of."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from django.urls import NoReverseMatch, reverse
from django.utils import timezone
from django.utils.dateparse import parse_datetime
from django.utils.html import format_html

from frontend.roles import SCOPES, Role
from tariffs.engine import registry
from tariffs.models import AuditEntry
from tariffs.tables.display import balboas
from tariffs.text import Text, listing, same

FAMILIES = {
    "study": Text("Studies", "Estudios"),
    "run": Text("Runs", "Corridas"),
    "submission": Text("Submissions", "Envíos"),
    "comparison": Text("Comparisons", "Comparaciones"),
    "sweep": Text("Sweeps", "Barridos"),
    "data": Text("Monthly data", "Datos mensuales"),
    "month": Text("Invoices", "Facturas"),
    "file": Text("Downloads", "Descargas"),
    "user": Text("Users", "Usuarios"),
    "token": Text("Tokens", "Tokens"),
    "backup": Text("Backups", "Copias de seguridad"),
    "key": Text("Signing key", "Clave de firma"),
}
ACTIONS = {
    "study.created": Text("Created {}", "Creó {}"),
    "study.changed": Text("Replaced tables of {}", "Reemplazó tablas en {}"),
    "study.edited": Text("Edited {}", "Editó {}"),
    "study.undone": Text("Undid a change to {}", "Deshizo un cambio en {}"),
    "study.reduced": Text("Reduced scenarios to make {}", "Redujo escenarios para crear {}"),
    "study.supply_taken": Text("Took a transmission cost into {}", "Incorporó un costo de transmisión en {}"),
    "run.started": Text("Started {}", "Inició {}"),
    "run.succeeded": Text("Finished {}", "Terminó {}"),
    "run.failed": Text("Could not finish {}", "No pudo terminar {}"),
    "run.cancelled": Text("Cancelled {}", "Canceló {}"),
    "run.interrupted": Text("Queued {} again after an interruption", "Reanudó {} tras una interrupción"),
    "run.approved": Text("Approved {}", "Aprobó {}"),
    "run.approval_flagged": Text(
        "Noted that {} was started and approved by two accounts to which one person has had access",
        "Advirtió que {} fue iniciada y aprobada por dos cuentas a las que una misma persona ha tenido acceso",
    ),
    "submission.received": Text("Sent {}", "Presentó {}"),
    "submission.refreshed": Text("Assessed {} again", "Volvió a evaluar {}"),
    "submission.accepted": Text("Accepted {}", "Aceptó {}"),
    "submission.rejected": Text("Rejected {}", "Rechazó {}"),
    "comparison.attributed": Text("Asked for the causes of the changes in {}", "Pidió las causas de los cambios en {}"),
    "sweep.started": Text("Started {}", "Inició {}"),
    "sweep.cancelled": Text("Cancelled {}", "Canceló {}"),
    "data.uploaded": Text("Sent monthly data in {}", "Entregó datos mensuales en {}"),
    "month.issued": Text("Issued the invoices of {}", "Emitió las facturas para {}"),
    "month.corrected": Text("Corrected the invoices of {}", "Corrigió las facturas para {}"),
    "file.downloaded": Text("Downloaded a file", "Descargó un archivo"),
    "user.created": Text("Created {}", "Creó {}"),
    "user.changed": Text("Updated {}", "Actualizó {}"),
    "user.password_reset": Text("Set a new password for {}", "Generó una contraseña para {}"),
    "user.logged_in": Text("Logged in", "Inició sesión"),
    "user.logged_out": Text("Logged out", "Cerró la sesión"),
    "user.login_failed": Text("Failed to log in", "No logró iniciar sesión"),
    "user.locked_out": Text("Was locked out after failed logins", "Quedó bloqueado por intentos fallidos"),
    "user.unlocked": Text("Unlocked {}", "Desbloqueó {}"),
    "user.deactivated": Text("Deactivated {}", "Desactivó {}"),
    "user.password_changed": Text("Changed their password", "Cambió su contraseña"),
    "user.session_expired": Text("Came back to an expired session", "Volvió a una sesión vencida"),
    "user.second_factor_added": Text("Added a second factor", "Activó un segundo factor"),
    "user.second_factor_removed": Text("Removed the second factor of {}", "Quitó el segundo factor de {}"),
    "user.code_refused": Text("Gave a code that was refused", "Dio un código que fue rechazado"),
    "token.revoked": Text("Revoked a token of {}", "Revocó un token de {}"),
    "token.issued": Text("Issued a token for {}", "Emitió un token para {}"),
    "backup.made": Text("Made a backup", "Hizo una copia de seguridad"),
    "backup.restored": Text("Restored a backup", "Restauró una copia de seguridad"),
    "key.generated": Text("Generated the signing key", "Generó la clave de firma"),
}
_DOWNLOADED_FROM = Text("Downloaded a file of {}", "Descargó un archivo desde {}")
_SUBJECTS = {
    "study": Text("study {}", "el estudio {}"),
    "run": Text("run {}", "la corrida {}"),
    "submission": Text("submission {}", "el envío {}"),
    "sweep": Text("sweep {}", "el barrido {}"),
    "upload": Text("upload {}", "la carga {}"),
    "month": Text("month {}", "el mes {}"),
    "invoice": Text("an invoice", "una factura"),
    "user": Text("the account {}", "la cuenta {}"),
}
_DETAILS = {
    "account": Text("Account", "Cuenta"),
    "address": Text("Address", "Dirección"),
    "agent": Text("Agent", "Agente"),
    "amount": Text("Amount", "Monto"),
    "before": Text("Compared with run", "Comparada con la corrida"),
    "component": Text("Component", "Componente"),
    "documents": Text("Documents", "Documentos"),
    "expires_at": Text("Expires", "Vence"),
    "file": Text("File", "Archivo"),
    "fingerprint": Text("Fingerprint", "Huella"),
    "forced": Text("Replaced existing data", "Reemplazó datos existentes"),
    "from_month": Text("In force from", "Vigente desde"),
    "holder": Text("Who had access", "Quién tuvo acceso"),
    "input_sha256": Text("Input's SHA-256", "SHA-256 de los datos"),
    "ip_address": Text("IP address", "Dirección IP"),
    "made_at": Text("Made on", "Hecha el"),
    "previous": Text("Previous amount", "Monto anterior"),
    "revision": Text("Revision", "Revisión"),
    "role": Text("Role", "Rol"),
    "rows": Text("Rows", "Filas"),
    "run": Text("Run", "Corrida"),
    "run_year": Text("Year of the run", "Año de la corrida"),
    "scenarios": Text("Scenarios", "Escenarios"),
    "scopes": Text("Scopes", "Alcances"),
    "seed": Text("Seed", "Semilla"),
    "sha256": same("SHA-256"),
    "source": Text("Original study", "Estudio original"),
    "source_revision": Text("Its revision", "Revisión del original"),
    "tables": Text("Tables", "Tablas"),
    "target": Text("What varies", "Qué varía"),
    "token": same("Token"),
    "total": same("Total"),
    "trials": Text("Trial runs", "Corridas de prueba"),
    "undoes": Text("Undoes revision", "Deshace la revisión"),
    "variants": Text("Variants", "Variantes"),
    "version": Text("Version", "Versión"),
    "year": Text("Year", "Año"),
}


@dataclass(frozen=True)
class Told:
    entry: AuditEntry
    sentence: str
    """Safe HTML."""
    study_name: str | None
    facts: list[tuple[str, str]]


def told(entry: AuditEntry, study_names: Mapping[int | None, str], language: str) -> Told:
    """An action or a detail that has no words here shows its code."""
    kind, _space, key = entry.subject.partition(" ")
    subject = _SUBJECTS[kind].of(language).format(key) if kind in _SUBJECTS else entry.subject
    if address := _address(kind, key, entry.study_id):
        subject = format_html('<a href="{}">{}</a>', address, subject)
    words = _DOWNLOADED_FROM if entry.action == "file.downloaded" and key else ACTIONS.get(entry.action)
    sentence = format_html(words.of(language), subject) if words else format_html("{}: {}", entry.action, subject)
    return Told(entry, sentence, study_names.get(entry.study_id), list(_facts(entry.detail, language)))


def action_choices(language: str) -> Iterator[tuple[str, str, list[tuple[str, str]]]]:
    """Each family's code and name, with its actions' codes and names."""
    for family, name in FAMILIES.items():
        own = [(code, words) for code, words in ACTIONS.items() if code.startswith(f"{family}.")]
        yield family, name.of(language), [(code, words.of(language).format("…")) for code, words in own]


def _address(kind: str, key: str, study_id: int | None) -> str | None:
    try:
        if kind == "month":
            return reverse("billing-month", args=[study_id, key])
        if kind == "upload":
            return reverse("billing-study", args=[study_id])
        return reverse(kind, args=[key]) if kind in ("study", "run", "submission", "sweep", "invoice") else None
    except NoReverseMatch:
        return None


def _facts(detail: Mapping[str, object], language: str) -> Iterator[tuple[str, str]]:
    for key, value in sorted(detail.items()):
        if shown := _shown(key, value, language):
            yield _DETAILS.get(key, same(key)).of(language), shown


def _shown(key: str, value: object, language: str) -> str:
    if key == "role" and value in tuple(Role):
        return Role(str(value)).label.of(language)
    if key in ("amount", "previous", "total"):
        return balboas(Decimal(str(value)))
    if key in ("expires_at", "made_at") and (moment := parse_datetime(str(value))) and timezone.is_aware(moment):
        return f"{timezone.localtime(moment):%Y-%m-%d %H:%M:%S}"
    if key == "scopes" and isinstance(value, list):
        labels = [label for scope, label in SCOPES.items() if scope in value] or [Text("Read only", "Solo lectura")]
        return ", ".join(label.of(language) for label in labels)
    if isinstance(value, bool):
        return (Text("Yes", "Sí") if value else same("No")).of(language)
    if key == "tables":
        return ", ".join(_table(name, language) for name in str(value).split())
    if isinstance(value, dict):
        return ", ".join(f"{_table(name, language)} ({count})" for name, count in value.items())
    return listing([str(item) for item in value]) if isinstance(value, list) else str(value)


def _table(name: str, language: str) -> str:
    spec = registry.input_tables().get(name)
    return spec.label.of(language) if spec else name
