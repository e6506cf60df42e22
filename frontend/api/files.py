"""Blank workbooks, and a study as one file."""

from django.http import HttpResponseBase
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from frontend.api import schema
from frontend.api.base import Endpoint
from frontend.downloads import CONTENT_TYPES, blank_download, study_download
from frontend.roles import Permission
from frontend.visibility import get_study
from tariffs.engine import registry
from tariffs.exporting import WRITERS


class BlankWorkbook(Endpoint):
    needs = {"GET": Permission.LIST_STUDIES}

    @extend_schema(
        operation_id="template_retrieve",
        parameters=[OpenApiParameter("calculation", str, required=True, many=True, enum=list(registry.methods()))],
        responses={(200, CONTENT_TYPES["xlsx"]): OpenApiTypes.BINARY, 400: schema.REFUSAL},
    )
    def get(self, request: Request) -> HttpResponseBase:
        """A blank workbook for one or more calculations."""
        return blank_download(request.query_params.getlist("calculation"))


class StudyExport(Endpoint):
    needs = {"GET": Permission.READ_DRAFTS}

    @extend_schema(
        operation_id="studies_export",
        parameters=[OpenApiParameter("extension", str, "path", enum=list(WRITERS))],
        responses={**{(200, CONTENT_TYPES[name]): OpenApiTypes.BINARY for name in WRITERS}, 400: schema.REFUSAL},
    )
    def get(self, request: Request, study_id: int, extension: str) -> HttpResponseBase:
        """The study's input as a workbook, a zip of CSV files or JSON. Each imports back unchanged."""
        return study_download(get_study(study_id), extension)


urlpatterns = [
    path("template.xlsx", BlankWorkbook.as_view(), name="template"),
    path("studies/<int:study_id>/export.<slug:extension>", StudyExport.as_view(), name="study-export"),
]
