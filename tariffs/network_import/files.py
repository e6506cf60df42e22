"""Tells a network file from others, and reads it."""

import codecs
import re
from collections.abc import Callable
from pathlib import PurePosixPath

from network.readers.case import Case, CaseError, Remark, Size, TooManyBranchesError, TooManyBusesError, tidy
from network.readers.matpower import read_matpower
from network.readers.raw import read_raw
from tariffs import limits
from tariffs.engine.checking import check_study
from tariffs.engine.study import Study
from tariffs.network_import.main_island import main_island
from tariffs.network_import.study_tables import study_tables
from tariffs.problems import InputError, Place, Problem, Severity, abridged, stop_on_errors
from tariffs.reading import Read
from tariffs.reading.sheet import unreadable
from tariffs.text import NOTHING, Text

KM_PER_UNIT = {"km": 1.0, "mi": 1.609344}

_Reader = Callable[[str, Size], Case]

_BY_SUFFIX: dict[str, _Reader] = {".raw": read_raw, ".m": read_matpower}
_HEAD_BYTES = 2**16
_MATPOWER = re.compile(r"^[ \t]*+(?:function[ \t]++mpc\b|mpc\.(?:baseMVA|bus)[ \t]*+=)", re.MULTILINE)
_RAW = re.compile(r"\s*+(?:@!.*+\s*+)*+[01][ \t,]++\d++\.?\d*+(?:[ \t,]++[23]\d\b|[ \t,]*+/)")
_NOTES = ("star_bus", "statement_applied", "fields_unused")


def is_network_file(data: bytes, name: str) -> bool:
    """By its content, or else by its name."""
    return _reader(data, name) is not None


def read_network(data: bytes, name: str, *, km_per_length: float | None = None) -> Read:
    """A whole study of flows, and findings on what was left out or assumed. Raises `InputError`.

    RAW does not state its unit of length: without `km_per_length` it is taken as km, with a finding.
    """
    case = _case(data, name)
    network, left_out = main_island(case)
    tables, assumed = study_tables(network, tidy(PurePosixPath(name).stem), km_per_length)
    stop_on_errors(problem for problem in check_study(Study.of(tables))[1] if problem.is_error)
    remarks = [
        _problem(remark, Severity.INFO if remark.code in _NOTES else Severity.WARNING) for remark in case.remarks
    ]
    return Read(tables, abridged([*left_out, *remarks, *assumed]))


def _text(data: bytes) -> str:
    """More lenient than for tables: here a doubtful letter can only be in a name or a comment, never in a key."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _reader(data: bytes, name: str) -> _Reader | None:
    if data.startswith(b"PK"):
        return None
    head = _text(data[:_HEAD_BYTES])
    if _RAW.match(head):
        return read_raw
    return read_matpower if _MATPOWER.search(head) else _BY_SUFFIX.get(PurePosixPath(name).suffix.lower())


def _case(data: bytes, name: str) -> Case:
    place = Place(value=name)
    if len(data) > limits.UPLOAD_BYTES.value:
        raise InputError(limits.UPLOAD_BYTES.refusal(place))
    read = _reader(data, name)
    if read is None or "\0" in (text := _text(data)).rstrip("\0"):
        raise unreadable(
            name,
            Text(
                "This is not a PSS/E RAW or MATPOWER text file. From a .sav or .mat file, export a .raw or .m one.",
                "No es un archivo de texto RAW de PSS/E ni de MATPOWER. De un .sav o .mat, exporte un .raw o .m.",
            ),
        )
    try:
        return read(text, Size(limits.BUSES.value, limits.LINES.value))
    except TooManyBusesError:
        raise InputError(limits.BUSES.refusal(place)) from None
    except TooManyBranchesError:
        raise InputError(limits.LINES.refusal(place)) from None
    except CaseError as error:
        raise InputError(*(_problem(fault, Severity.ERROR) for fault in error.faults)) from None


def _problem(remark: Remark, severity: Severity) -> Problem:
    line = remark.line
    where = Text(f"Line {line} of the file: ", f"Línea {line} del archivo: ") if line else NOTHING
    return Problem(severity, remark.code, where + Text(remark.en, remark.es), Place(value=remark.value))
