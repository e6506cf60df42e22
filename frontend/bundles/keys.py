"""The installation's signing key."""

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.db import transaction

from frontend.bundles.signing import fingerprint
from frontend.models import SigningKey
from tariffs.store import audit


def signing_key() -> Ed25519PrivateKey:
    """Generated when it is first needed. Processes that ask together all get the same one."""
    return _opened(SigningKey.objects.first() or _generate())


@transaction.atomic
def _generate() -> SigningKey:
    private = Ed25519PrivateKey.generate().private_bytes_raw().hex()
    stored, is_new = SigningKey.objects.get_or_create(pk=1, defaults={"private_hex": private})
    if is_new:
        audit.record(
            audit.SYSTEM, "key.generated", "signing key", fingerprint=fingerprint(_opened(stored).public_key())
        )
    return stored


def _opened(stored: SigningKey) -> Ed25519PrivateKey:
    return Ed25519PrivateKey.from_private_bytes(bytes.fromhex(stored.private_hex))
