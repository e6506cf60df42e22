"""Makes a POST with an Idempotency-Key safe to repeat."""

import hashlib
import json
from collections.abc import Callable
from typing import Any, cast

from django.db import transaction
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.models import RememberedRequest, User
from tariffs.store.conflicts import Conflict
from tariffs.tables.digest import sha256
from tariffs.text import Text

_REUSED = Text(
    "This Idempotency-Key was already used for a different request.",
    "Esta Idempotency-Key ya se usó para una petición distinta.",
)


def remembering(handler: Callable[..., Response], key: str) -> Callable[..., Response]:
    """The key is stored in the transaction of the write. A refused request leaves its key free.

    A repeat that arrives meanwhile waits on the key's unique index, and then finds the answer.
    """

    def handle(request: Request, *args: Any, **kwargs: Any) -> Response:
        fingerprint = _fingerprint(request)
        with transaction.atomic():
            seen, is_new = RememberedRequest.objects.get_or_create(
                user=cast("User", request.user), key=sha256(key.encode()), defaults={"fingerprint": fingerprint}
            )
            if seen.fingerprint != fingerprint:
                raise Conflict("idempotency_key_reused", _REUSED)
            if not is_new:
                return Response(json.loads(seen.body), seen.status, headers={"Idempotent-Replayed": "true"})
            response = handler(request, *args, **kwargs)
            seen.status, seen.body = response.status_code, JSONRenderer().render(response.data).decode()
            seen.save()
            return response

    return handle


def _fingerprint(request: Request) -> str:
    """A multipart body's boundary changes with each sending, so its parts are hashed and not its bytes."""
    digest = hashlib.sha256(request.get_full_path().encode())
    if not request.content_type.startswith("multipart/"):
        digest.update(request.body)
        return digest.hexdigest()
    digest.update(json.dumps(sorted(request.POST.lists())).encode())
    for _field, files in sorted(request.FILES.lists()):
        for file in files:
            for chunk in file.chunks():
                digest.update(chunk)
    return digest.hexdigest()
