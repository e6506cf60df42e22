"""Accounts, API tokens, remembered requests, the signing key and stored reports."""

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac

from billing.models import BilledMonth
from frontend.roles import GRANTS, SCOPES, Permission, Role
from tariffs.models import Job, Run


class User(AbstractBaseUser):
    """Runs and the audit log know a user by name, so a user is deactivated, never renamed or deleted."""

    username = models.CharField(max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    role = models.CharField(max_length=20, choices=[(role.value, role.value) for role in Role])
    is_active = models.BooleanField(default=True)
    must_change_password = models.BooleanField(default=False, db_default=False)
    session_epoch = models.PositiveIntegerField(default=0, db_default=0)
    """Raising it ends the user's sessions."""

    token_scopes: list[str] | None = None
    """Set while the user acts through a token that has scopes."""

    objects = BaseUserManager()

    USERNAME_FIELD = "username"

    def may(self, permission: Permission) -> bool:
        if self.token_scopes is not None and permission in SCOPES and permission not in self.token_scopes:
            return False
        return self.is_active and Role(self.role) in GRANTS[permission]

    def get_session_auth_hash(self) -> str:
        return salted_hmac("pliego.session", f"{self.session_epoch} {self.password}", algorithm="sha256").hexdigest()


class Token(models.Model):
    """Only the hash is kept. A token is 256 random bits, so a slow hash would add nothing."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    sha256 = models.CharField(max_length=64, unique=True)
    prefix = models.CharField(max_length=16)
    """Its first characters, to tell one from another."""
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField()
    label = models.TextField(default="", db_default="")
    scopes = models.JSONField(null=True)
    """Null is the whole role, whatever it comes to be."""
    revoked_at = models.DateTimeField(null=True)
    last_used_at = models.DateTimeField(null=True)
    """It may lag by some minutes: see `tokens.last_use`."""

    def __str__(self) -> str:
        return f"{self.prefix}…"

    @property
    def is_live(self) -> bool:
        return self.revoked_at is None and self.expires_at > timezone.now()


class RememberedRequest(models.Model):
    """The answer to a POST with an Idempotency-Key, kept to be given again."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=64)
    """The hash of the key, which may be of any length."""
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(default=0)
    body = models.TextField(default="")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="remembered_request_key")]

    def __str__(self) -> str:
        return self.key


class SigningKey(models.Model):
    """The one Ed25519 key. It is in the database so that every machine, and a restored backup, signs alike."""

    private_hex = models.CharField(max_length=64)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_signing_key")]

    def __str__(self) -> str:
        return "signing key"


class StoredReport(Job):
    """The reports and the bundle of a large run or month, in one language. They can always be made again."""

    subject = models.TextField()
    """Such as `run 12`."""
    edition = models.TextField()
    language = models.CharField(max_length=2)
    run = models.ForeignKey(Run, models.CASCADE, related_name="+")
    billed = models.ForeignKey(BilledMonth, models.CASCADE, null=True, related_name="+")
    progress = models.FloatField(default=0)
    sizes = models.JSONField(default=dict)
    """Each file's bytes."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["subject", "edition", "language"], name="stored_report_key")]

    def __str__(self) -> str:
        return f"reports of {self.subject}"


class ReportChunk(models.Model):
    report = models.ForeignKey(StoredReport, models.CASCADE, related_name="chunks")
    file = models.TextField()
    position = models.PositiveIntegerField()
    data = models.BinaryField()

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["report", "file", "position"], name="report_chunk_key")]

    def __str__(self) -> str:
        return f"{self.file}, chunk {self.position}"
