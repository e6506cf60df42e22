"""What every endpoint shares."""

import io
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, cast

from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.views import APIView

from frontend.api.idempotency import remembering
from frontend.models import User
from frontend.roles import Permission
from frontend.uploads import Upload
from tariffs.network_import import KM_PER_UNIT
from tariffs.problems import InputError, Place
from tariffs.text import Text

LENGTH_UNIT = OpenApiParameter("length_unit", str, enum=list(KM_PER_UNIT), description="Of a RAW file's lengths.")

_NO_FILE = Text(
    "Send a multipart field named file, or the content itself as the body.",
    "Envíe un campo multipart llamado file, o el propio contenido como cuerpo.",
)


class _AlwaysJson(DefaultContentNegotiation):
    """A route that gives a file says so in its address, so no Accept header is refused."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


class Endpoint(APIView):
    needs: ClassVar[Mapping[str, Permission]]
    """The permission for each HTTP method. A method that is not listed is not served."""
    content_negotiation_class = _AlwaysJson

    @property
    def user(self) -> User:
        return cast("User", self.request.user)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        method = "GET" if request.method == "HEAD" else str(request.method)
        if method not in self.needs:
            self.http_method_not_allowed(request)
        if not self.user.may(self.needs[method]):
            self.permission_denied(request)
        key = request.headers.get("Idempotency-Key")
        if method == "POST" and key and not flag(request, "dry_run"):
            vars(self)["post"] = remembering(cast("Any", self).post, key)


def flag(request: Request, name: str) -> bool:
    """A misspelt value is refused: `?dry_run=ture` must not save."""
    try:
        return serializers.BooleanField().to_internal_value(request.query_params.get(name, False))
    except serializers.ValidationError as error:
        raise serializers.ValidationError({name: error.detail}) from None


def validated(serializer: type[serializers.Serializer], data: Any) -> dict[str, Any]:
    given = serializer(data=data)
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)


def uploaded(request: Request) -> tuple[io.BytesIO, str]:
    """The multipart `file` and its name, or else the body."""
    if request.content_type.startswith("multipart/"):
        if file := request.FILES.get("file"):
            file.seek(0)
            return io.BytesIO(file.read()), str(file.name)
    elif request.body:
        return io.BytesIO(request.body), "body.json" if "json" in request.content_type else "body"
    raise InputError(Place(column="file").error("required", _NO_FILE))


def upload_of(request: Request) -> Upload:
    return Upload(*uploaded(request), request.query_params.get("length_unit", ""))
