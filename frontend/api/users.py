"""Who the caller is. Accounts and tokens are managed only on the pages, so a stolen token cannot make another."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.access.tokens import scopes_of
from frontend.api.base import Endpoint
from frontend.models import Token
from frontend.roles import Permission


class CallerSerializer(serializers.Serializer):
    name = serializers.CharField()
    role = serializers.CharField()
    scopes = serializers.ListField(child=serializers.CharField(), help_text="What it may do besides reading.")
    expires_at = serializers.DateTimeField(allow_null=True, help_text="The token's. Null for a session.")


class Caller(Endpoint):
    needs = {"GET": Permission.OWN_ACCOUNT}

    @extend_schema(operation_id="me", responses=CallerSerializer)
    def get(self, request: Request) -> Response:
        """The caller's user and role, and what its token may do and until when."""
        expires_at = request.auth.expires_at if isinstance(request.auth, Token) else None
        user = self.user
        caller = {"name": user.username, "role": user.role, "scopes": scopes_of(user), "expires_at": expires_at}
        return Response(CallerSerializer(caller).data)


urlpatterns = [path("me/", Caller.as_view(), name="me")]
