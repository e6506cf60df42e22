"""What happens to every request before it reaches a view."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils import translation
from django.utils.cache import patch_cache_control

from frontend.audit.events import log_download
from tariffs import limits
from tariffs.problems import Place
from tariffs.text import DEFAULT_LANGUAGE, LANGUAGES

View = Callable[[HttpRequest], HttpResponse]

_A_YEAR = 365 * 24 * 3600


def is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def language(get_response: View) -> View:
    """Pages are Spanish until `?lang=en` is chosen, whatever the browser prefers. Programs may use Accept-Language."""

    def middleware(request: HttpRequest) -> HttpResponse:
        asked = request.GET.get("lang")
        accepted = (
            request.headers.get("Accept-Language", "")[:2].lower() if "Authorization" in request.headers else None
        )
        wishes = (asked, request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME), accepted)
        request.LANGUAGE_CODE = next((wish for wish in wishes if wish and wish in LANGUAGES), DEFAULT_LANGUAGE)
        with translation.override(request.LANGUAGE_CODE):
            response = get_response(request)
        response["Content-Language"] = request.LANGUAGE_CODE
        if asked in LANGUAGES and not is_api(request):
            secure = settings.LANGUAGE_COOKIE_SECURE
            response.set_cookie(settings.LANGUAGE_COOKIE_NAME, asked, _A_YEAR, secure=secure, samesite="Lax")
        return response

    return middleware


def private_answers(get_response: View) -> View:
    """No shared cache may keep an answer. The browser asks again each time, unless the view says otherwise."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if "Cache-Control" not in response:
            patch_cache_control(response, no_cache=True)
        patch_cache_control(response, private=True)
        return response

    return middleware


def download_log(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        log_download(request, response)
        return response

    return middleware


def upload_limit(get_response: View) -> View:
    """Refuses a body that is too large by its declared length, before any of it is read."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.headers.get("Content-Length", "")
        if not length.isdecimal() or int(length) <= limits.UPLOAD_BYTES.value:
            return get_response(request)
        refusal = limits.UPLOAD_BYTES.refusal(Place(value=length))
        if is_api(request):
            return JsonResponse({"errors": [refusal.published(request.LANGUAGE_CODE)]}, status=413)
        context = {"problem": refusal, "length": length, "limit": limits.UPLOAD_BYTES.value}
        return render(request, "errors/too_large.html", context, status=413)

    return middleware
