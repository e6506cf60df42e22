"""Accounts, API tokens and remembered requests."""

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models

from frontend.roles import GRANTS, Permission, Role


class User(AbstractBaseUser):
    """Runs and the audit log know a user by name, so a user is deactivated, never renamed or deleted."""

    username = models.CharField(max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    role = models.CharField(max_length=20, choices=[(role.value, role.value) for role in Role])
    is_active = models.BooleanField(default=True)

    objects = BaseUserManager()

    USERNAME_FIELD = "username"

    def may(self, permission: Permission) -> bool:
        return self.is_active and Role(self.role) in GRANTS[permission]


class Token(models.Model):
    """Only the hash is kept. A token is 256 random bits, so a slow hash would add nothing."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    sha256 = models.CharField(max_length=64, unique=True)
    prefix = models.CharField(max_length=16)
    """Its first characters, to tell one from another."""
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.prefix}…"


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
