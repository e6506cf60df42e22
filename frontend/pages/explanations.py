from django.http import Http404, HttpResponse
from django.urls import path

from frontend.pages.base import Request, page
from frontend.roles import Permission


@page(get=Permission.READ_RUNS)
def explanation(request: Request, run_id: int, table: str, column: str = "") -> HttpResponse:
    raise Http404


urlpatterns = [
    path("runs/<int:run_id>/explain/<slug:table>/<slug:column>/", explanation, name="run-explanation"),
    path("runs/<int:run_id>/input/<slug:table>/", explanation, name="run-input"),
]
