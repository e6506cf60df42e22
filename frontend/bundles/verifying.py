"""Verifies a bundle: its signature, the hash of each file, and every figure. It needs no database."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from frontend.bundles.archive import Archive, opened
from frontend.bundles.manifest import MANIFEST, PDF, SIGNATURE, WORKBOOK, Manifest, parse
from frontend.bundles.recalculating import Recalculation
from frontend.bundles.signing import fingerprint, from_pem, has_signed
from tariffs.problems import Place, Problem, abridged
from tariffs.text import Text

_MISSING = Text("This file is missing.", "Falta este archivo.")
_ADDED = Text("This file is not in the manifest.", "Este archivo no figura en el manifiesto.")
_CHANGED = Text("This file does not have the manifest's SHA-256.", "Este archivo no tiene el SHA-256 del manifiesto.")
_UNSIGNED = Text(
    "The bundle is not signed, so it cannot be checked against a key. Only an approved run's is.",
    "El expediente no está firmado, así que no se puede comprobar con una clave. Solo se firman corridas aprobadas.",
)
_STRIPPED = Text(
    "The manifest says that it is approved or signed, but there is no signature.",
    "El manifiesto dice que está aprobado o firmado, pero no hay firma.",
)
_BROKEN = Text("The manifest is not the one that was signed.", "El manifiesto no es el que se firmó.")
_DRAFT = Text(
    "The bundle is an unsigned draft: no signature was checked against a trusted key, and nothing shows who made it.",
    "El expediente es un borrador sin firma: no se comprobó con una clave de confianza y nada acredita quién lo hizo.",
)


@dataclass(frozen=True)
class Verdict:
    manifest: Manifest
    problems: Sequence[Problem]
    """Errors are differences. The rest are remarks."""
    tables_compared: int

    @property
    def agrees(self) -> bool:
        return not any(problem.is_error for problem in self.problems)


def verify(path: Path, key: Ed25519PublicKey | None = None) -> Verdict:
    """Raises `InputError` if it is no bundle."""
    with opened(path) as archive:
        manifest = parse(archive.read(MANIFEST), str(path))
        recalculation = Recalculation(archive, manifest)
        problems = [*_files(archive, manifest), *recalculation.problems(), _signature(archive, manifest, key)]
    return Verdict(manifest, abridged(problems), recalculation.tables_compared)


def _files(archive: Archive, manifest: Manifest) -> Iterator[Problem]:
    for name in sorted({*manifest.files, *archive.hashes, PDF, WORKBOOK} - {MANIFEST, SIGNATURE}):
        if name not in archive:
            yield Place(value=name).error("file_missing", _MISSING)
        elif name not in manifest.files:
            yield Place(value=name).error("file_added", _ADDED)
        elif archive.hashes[name] != manifest.files[name]:
            yield Place(value=name).error("file_changed", _CHANGED)
        elif name not in manifest.expected_files:
            message = Text("This file is no part of a bundle.", "Este archivo no forma parte de un expediente.")
            yield Place(value=name).error("file_added", message)


def _signature(archive: Archive, manifest: Manifest, trusted: Ed25519PublicKey | None) -> Problem:
    place = Place()
    if SIGNATURE not in archive:
        if manifest.is_approved or manifest.public_key:
            return place.error("signature_missing", _STRIPPED)
        return place.error("unsigned", _UNSIGNED) if trusted else place.warning("signature_not_checked", _DRAFT)
    signature, data, own = archive.read(SIGNATURE), archive.read(MANIFEST), from_pem(manifest.public_key or "")
    if trusted and has_signed(trusted, signature, data):
        mark = fingerprint(trusted)
        message = Text(f"It is signed with the given key, {mark}.", f"Está firmado con la clave indicada, {mark}.")
        return place.info("signature_checked", message)
    if own is None or not has_signed(own, signature, data):
        return place.error("signature_broken", _BROKEN)
    mark = fingerprint(own)
    if trusted:
        message = Text(f"It is signed with another key, {mark}.", f"Está firmado con otra clave, {mark}.")
        return place.error("other_key", message)
    message = Text(
        f"The signature was NOT checked against a trusted key: add --key. It fits the bundle's own key, {mark}, "
        "which anyone could have put there.",
        f"La firma NO se comprobó con una clave de confianza: añada --key. Corresponde a la clave que trae el "
        f"expediente, {mark}, que cualquiera pudo poner ahí.",
    )
    return place.warning("signature_not_checked", message)
