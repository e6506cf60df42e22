"""The transmitter's submissions, and the regulator's review of them and decision."""

import json
from contextlib import suppress

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.api import schema
from frontend.api.base import Endpoint, flag, uploaded, validated
from frontend.api.paging import paged_list
from frontend.api.submissions.serializers import (
    AcceptanceSerializer,
    CheckedSubmissionSerializer,
    RejectionSerializer,
    ReviewSerializer,
    SubmissionFilterSerializer,
    SubmissionSerializer,
    SubmissionYearSerializer,
)
from frontend.downloads import attachment
from frontend.roles import Permission
from frontend.visibility import get_study, get_submission, visible_submissions
from tariffs.problems import InputError, Place
from tariffs.reading.decoding import decoded
from tariffs.reading.sheet import BadCell
from tariffs.store import submissions
from tariffs.text import Text

_TWO_YEARS = Text("The request names more than one year.", "La petición indica más de un año.")
_PAGE = schema.page_of(SubmissionSerializer)
_YEAR_FIELD = {"type": "object", "properties": {"year": {"type": "integer", "minimum": 1}}}
_DECIDED = {200: SubmissionSerializer, 400: schema.REFUSAL, 409: schema.REFUSAL}


class StudySubmissions(Endpoint):
    needs = {"GET": Permission.READ_SUBMISSIONS, "POST": Permission.SUBMIT_DATA}

    @extend_schema(
        operation_id="studies_submissions_list",
        parameters=[SubmissionFilterSerializer, *schema.PAGING],
        responses=_PAGE,
    )
    def get(self, request: Request, study_id: int) -> Response:
        """A study's submissions, newest first."""
        of_study = visible_submissions(self.user).filter(study=get_study(study_id))
        return paged_list(request, of_study.filter(**_filters(request)), SubmissionSerializer)

    @extend_schema(
        parameters=[SubmissionYearSerializer, schema.DRY_RUN, schema.IDEMPOTENCY_KEY],
        request={
            "application/json": {"allOf": [schema.component("StudyTables"), _YEAR_FIELD]},
            "multipart/form-data": {"allOf": [schema.FILE, _YEAR_FIELD]},
        },
        responses={201: SubmissionSerializer, 200: CheckedSubmissionSerializer, 400: schema.REFUSAL},
    )
    def post(self, request: Request, study_id: int) -> Response:
        """Submits one tariff year's tables, or a network file. The study changes only when ASEP accepts them."""
        study, (file, name) = get_study(study_id), uploaded(request)
        data = file.read()
        year = _year(request, data)
        if flag(request, "dry_run"):
            checked = submissions.check_submission(study.pk, year, data, name)
            return Response({"errors": [], **CheckedSubmissionSerializer(checked).data})
        submission = submissions.submit(study.pk, year, data, name, by=self.user.username)
        return Response(SubmissionSerializer(submission).data, status.HTTP_201_CREATED)


class Submissions(Endpoint):
    needs = {"GET": Permission.READ_SUBMISSIONS}

    @extend_schema(
        operation_id="submissions_list", parameters=[SubmissionFilterSerializer, *schema.PAGING], responses=_PAGE
    )
    def get(self, request: Request) -> Response:
        """The submissions that the user may see, newest first."""
        return paged_list(request, visible_submissions(self.user).filter(**_filters(request)), SubmissionSerializer)


class Submission(Endpoint):
    needs = {"GET": Permission.READ_SUBMISSIONS}

    @extend_schema(responses=SubmissionSerializer)
    def get(self, request: Request, submission_id: int) -> Response:
        """A submission's state, and ASEP's reason."""
        return Response(SubmissionSerializer(get_submission(self.user, submission_id)).data)


class SubmissionFile(Endpoint):
    needs = {"GET": Permission.READ_SUBMISSIONS}

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, submission_id: int) -> HttpResponseBase:
        """The file or body, byte for byte as it came."""
        submission = get_submission(self.user, submission_id)
        suffix = submission.file_name.rpartition(".")[2].lower()
        is_extension = "." in submission.file_name and suffix.isascii() and suffix.isalnum()
        name = f"envio-{submission.pk}{f'.{suffix}' if is_extension else ''}"
        return attachment([bytes(submission.file.data)], name, "application/octet-stream")


class SubmissionReview(Endpoint):
    needs = {"GET": Permission.READ_DRAFTS}

    @extend_schema(responses=ReviewSerializer)
    def get(self, request: Request, submission_id: int) -> Response:
        """The cells that a submission changes, and its effect on each charge of each year."""
        return Response(ReviewSerializer(submissions.review(get_submission(self.user, submission_id))).data)


class RefreshSubmission(Endpoint):
    needs = {"POST": Permission.DECIDE_SUBMISSIONS}

    @extend_schema(request=None, responses={200: ReviewSerializer, 409: schema.REFUSAL})
    def post(self, request: Request, submission_id: int) -> Response:
        """Works out its effect again, on the study as it is now."""
        submission = submissions.refresh_submission(get_submission(self.user, submission_id).pk, by=self.user.username)
        return Response(ReviewSerializer(submissions.review(submission)).data)


class AcceptSubmission(Endpoint):
    needs = {"POST": Permission.DECIDE_SUBMISSIONS}

    @extend_schema(parameters=[schema.IDEMPOTENCY_KEY], request=AcceptanceSerializer, responses=_DECIDED)
    def post(self, request: Request, submission_id: int) -> Response:
        """Puts its data into the study. 409 if it is already decided, or if a later change has outdated it."""
        found, given = get_submission(self.user, submission_id), validated(AcceptanceSerializer, request.data)
        accepted = submissions.accept_submission(found.pk, by=self.user.username, **given)
        return Response(SubmissionSerializer(accepted).data)


class RejectSubmission(Endpoint):
    needs = {"POST": Permission.DECIDE_SUBMISSIONS}

    @extend_schema(parameters=[schema.IDEMPOTENCY_KEY], request=RejectionSerializer, responses=_DECIDED)
    def post(self, request: Request, submission_id: int) -> Response:
        """Leaves the study as it is. 409 if it is already decided."""
        found, given = get_submission(self.user, submission_id), validated(RejectionSerializer, request.data)
        rejected = submissions.reject_submission(found.pk, by=self.user.username, **given)
        return Response(SubmissionSerializer(rejected).data)


def _filters(request: Request) -> dict[str, object]:
    return validated(SubmissionFilterSerializer, request.query_params)


def _year(request: Request, data: bytes) -> int | None:
    """From the query, a multipart field or the JSON beside `tables`. Where several name it, they must agree."""
    named = [*request.query_params.getlist("year"), _year_in_json(data)]
    if request.content_type.startswith("multipart/"):
        named += request.POST.getlist("year")
    years: set[int] = {validated(SubmissionYearSerializer, {"year": y})["year"] for y in named if y not in (None, "")}
    if len(years) > 1:
        raise InputError(Place(column="year", value=", ".join(map(str, sorted(years)))).error("two_years", _TWO_YEARS))
    return next(iter(years), None)


def _year_in_json(data: bytes) -> object:
    """What is not JSON is left for the reader to take or refuse."""
    with suppress(BadCell, ValueError, RecursionError):
        if isinstance(body := json.loads(decoded(data)), dict):
            return body.get("year")
    return None
