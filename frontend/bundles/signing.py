"""Ed25519 keys, in forms that OpenSSL reads too."""

from pathlib import Path

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat, load_pem_public_key

from tariffs.problems import InputError, Place
from tariffs.tables.digest import sha256
from tariffs.text import Text

_LONGEST_KEY_FILE = 10_000
_NO_KEY = Text(
    "This is not a readable Ed25519 public key in PEM form. Download it from the page of the signing key.",
    "No es una clave pública Ed25519 legible en formato PEM. Descárguela de la página de la clave de firma.",
)


def pem(key: Ed25519PublicKey) -> str:
    return key.public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo).decode()


def fingerprint(key: Ed25519PublicKey) -> str:
    """What `openssl pkey -pubin -outform DER | sha256sum` prints."""
    return sha256(key.public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo))


def from_pem(text: str) -> Ed25519PublicKey | None:
    try:
        key = load_pem_public_key(text.encode("ascii", errors="ignore"))
    except (ValueError, UnsupportedAlgorithm):
        return None
    return key if isinstance(key, Ed25519PublicKey) else None


def read_key(path: Path) -> Ed25519PublicKey:
    """PEM is ASCII, so dropping every other byte also reads a key that Notepad saved as UTF-16."""
    try:
        with path.open("rb") as file:
            key = from_pem(file.read(_LONGEST_KEY_FILE).replace(b"\0", b"").decode("ascii", errors="ignore"))
    except OSError:
        key = None
    if key is None:
        raise InputError(Place(value=str(path)).error("not_a_key", _NO_KEY))
    return key


def has_signed(key: Ed25519PublicKey, signature: bytes, data: bytes) -> bool:
    try:
        key.verify(signature, data)
    except InvalidSignature:
        return False
    return True
