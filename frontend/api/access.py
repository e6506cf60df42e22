"""Bearer tokens, and the rate at which each may be used."""

from typing import TYPE_CHECKING

from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from frontend.access.rates import seconds_to_wait
from frontend.access.settings import access
from frontend.access.tokens import use_token
from frontend.models import Token, User

if TYPE_CHECKING:
    from rest_framework.views import APIView


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        token = use_token(secret.strip())
        if token is None:
            raise AuthenticationFailed(_("The token is not valid, or has expired."))
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class TokenThrottle(BaseThrottle):
    wait_s = 0

    def allow_request(self, request: Request, view: "APIView") -> bool:
        if isinstance(request.auth, Token):
            self.wait_s = seconds_to_wait(f"token-{request.auth.pk}", access.TOKEN_RATE)
        return not self.wait_s

    def wait(self) -> int:
        return self.wait_s
