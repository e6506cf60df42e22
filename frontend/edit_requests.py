"""What a request to start or edit a study holds. The pages and the API read it alike."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from frontend.api.base import validated
from frontend.models import User
from frontend.visibility import get_run, get_study
from tariffs.editing.wishes import Wish
from tariffs.models import StoredStudy
from tariffs.problems import InputError, Place
from tariffs.reading.sheet import RawCell, raw_text
from tariffs.store import starting
from tariffs.tables.spec import LONGEST_TEXT
from tariffs.text import Text

_SOURCES = ("example", "study", "run", "calculations")
_ONE_SOURCE = Text(
    "Choose one starting point: an example, a study, a run or some calculations.",
    "Elija un solo punto de partida: un ejemplo, un estudio, una corrida o unos cálculos.",
)


@extend_schema_field({"oneOf": [{"type": "string"}, {"type": "number"}, {"type": "boolean"}]})
class _Cell(serializers.Field):
    def to_internal_value(self, data: Any) -> RawCell:
        if not isinstance(data, str | int | float):
            raise serializers.ValidationError(_("A cell holds text or a number."))
        return data


class RowRequestSerializer(serializers.Serializer):
    key = serializers.ListField(
        child=_Cell(allow_null=True),
        required=False,
        allow_null=True,
        help_text="The values of the row's key columns, in the key's order. Without it, a new row.",
    )
    values = serializers.DictField(child=_Cell(allow_null=True), required=False, help_text="By column.")
    delete = serializers.BooleanField(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if bool(attrs.get("values")) == bool(attrs.get("delete")) or (attrs.get("delete") and not attrs.get("key")):
            raise serializers.ValidationError(_("Give a row's values, or its key and delete."))
        return attrs


class EditRequestSerializer(serializers.Serializer):
    revision = serializers.IntegerField(min_value=0, help_text="The study's revision when its table was read.")
    rows = RowRequestSerializer(many=True)


class StartSerializer(serializers.Serializer):
    name = serializers.CharField(required=False, allow_blank=True)
    example = serializers.CharField(required=False)
    study = serializers.IntegerField(required=False, help_text="The study to copy.")
    run = serializers.IntegerField(required=False, help_text="The run whose input to copy.")
    calculations = serializers.ListField(child=serializers.CharField(), required=False)


def requested_edit(given: Mapping[str, Any]) -> tuple[int, list[Wish]]:
    wishes = [
        Wish(
            tuple(map(raw_text, row["key"])) if row.get("key") else None,
            row.get("values", {}),
            row.get("delete", False),
        )
        for row in given["rows"]
    ]
    return given["revision"], wishes


def requested_revision(written: str | None) -> int | None:
    """From a form, a query string or an If-Match header."""
    digits = (written or "").removeprefix("W/").strip('"')
    if digits in ("", "*"):
        return None
    if not digits.isdecimal() or len(digits) > LONGEST_TEXT:
        message = Text("It must be the number of a revision.", "Debe ser el número de una revisión.")
        raise InputError(Place(column="revision", value=written).error("not_an_integer", message))
    return int(digits)


def started(user: User, data: Any) -> StoredStudy:
    given, by = validated(StartSerializer, data), user.username
    name = given.get("name", "")
    if sum(source in given for source in _SOURCES) != 1:
        raise InputError(Place().error("required", _ONE_SOURCE))
    if "example" in given:
        return starting.start_from_example(given["example"], by=by, name=name)
    if "calculations" in given:
        return starting.start_blank(given["calculations"], by=by, name=name)
    run = get_run(user, given["run"]) if "run" in given else None
    source = run.study if run else get_study(given["study"])
    suffix = " " + _("(copy)")
    return starting.copy_study(source, by=by, name=name or source.name[: LONGEST_TEXT - len(suffix)] + suffix, run=run)
