"""Every refusal has one shape: {"errors": [{table, row, column, value, code, message}]}."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.http import Http404
from rest_framework import exceptions, status
from rest_framework.response import Response
from rest_framework.views import exception_handler

from frontend.wording import current_language
from tariffs.problems import InputError, Place, Problem
from tariffs.store.conflicts import Conflict
from tariffs.text import same


def published(problems: list[Problem]) -> list[dict[str, str | int | None]]:
    return [problem.published(current_language()) for problem in problems]


def published_findings(findings: list[Problem]) -> list[dict[str, str | int | None]]:
    return [{"severity": finding.severity.value, **finding.published(current_language())} for finding in findings]


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, InputError):
        findings = [problem for problem in error.problems if not problem.is_error]
        body = {"errors": published(error.errors), "findings": published_findings(findings)}
        return Response(body, status.HTTP_409_CONFLICT if isinstance(error, Conflict) else status.HTTP_400_BAD_REQUEST)
    if isinstance(error, Http404):
        error = exceptions.NotFound()
    if isinstance(error, SuspiciousOperation):
        error = exceptions.ParseError()
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.APIException):
        response.data = {"errors": published(list(_problems(error.detail, None)))}
    return response


def _problems(detail: Any, field: str | None) -> Iterator[Problem]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _problems(inner, str(name))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _problems(inner, field)
    else:
        yield Place(column=field).error(detail.code, same(str(detail)))
