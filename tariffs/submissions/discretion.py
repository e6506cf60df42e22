"""Words a submission's problems for its sender, who may not see the study.

The checks read the whole study and quote it freely. So nothing passes unless it is listed here: a check that is added
later tells the sender only that the data does not fit.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from tariffs.engine import registry
from tariffs.problems import Place, Problem
from tariffs.submissions.merging import Sent
from tariffs.tables.spec import Choice, Column, TableSpec
from tariffs.text import NOTHING, Text, fold, nearest

_MOST_SUGGESTIONS = 20
_SUGGESTION = re.compile(r" Did you mean “(.*)”\?| ¿Quiso decir «.*»\?")

_OF_ANY_TABLE = {"duplicate", "outside_period", "too_large"}
_OF_ONE_TABLE = {
    ("lines", "same_bus"),
    ("lines", "required"),
    ("lines", "out_of_range"),
    ("lines", "line_without_revenue"),
    ("lines", "assigned_to_ignored"),
    ("quantities", "out_of_range"),
    ("scenarios", "hours"),
    ("revenue", "revenue_without_lines"),
    ("revenue_adjustments", "adjustment_without_revenue"),
    ("revenue_adjustments", "negative_revenue"),
}
"""On a row that was sent, these quote nothing but what was sent."""

_ONLY_IF_SENT = {"dispatch_above_capacity": "quantities"}
"""Findings that quote this other table. They pass if it was sent too."""

_REWORDED = {
    "retired_before_entry": Text("It is retired before it enters service.", "Se retira antes de entrar en servicio."),
    "singular_network": Text(
        "Some lines' reactances cancel out: their flows have no solution.",
        "Las reactancias de algunas líneas se anulan: el flujo no tiene solución.",
    ),
    "island": Text(
        "A bus with power has no path to the rest of the grid.",
        "Una barra con potencia no está conectada al resto de la red.",
    ),
    "line_without_revenue": Text(
        "A line that bears a cost is left without revenue for its voltage and assignment.",
        "Una línea con costo queda sin ingreso para su tensión y su asignación.",
    ),
    "revenue_without_lines": Text(
        "Some revenue is left without a costed line of its voltage and assignment.",
        "Un ingreso queda sin ninguna línea con costo de su tensión y su asignación.",
    ),
    "missing_year": Text(
        "The year is left without scenarios or without revenue.", "El año queda sin escenarios o sin ingreso."
    ),
    "empty_side": Text(
        "Generation or demand is left with no billable MW.", "La generación o la demanda queda sin MW facturables."
    ),
    "imbalance": Text(
        "Generation and demand differ by over 5 % in this scenario, and perhaps in others.",
        "La generación y la demanda difieren en más del 5 % en este escenario, y quizá en otros.",
    ),
}
_SEND_LINE = Text(
    " The network file does not give it: send this line in a lines table first.",
    " El archivo de red no lo indica: envíe antes esta línea en una tabla de líneas.",
)
_DOES_NOT_FIT = Text(
    "The data does not fit the rest of the study. Ask ASEP about it.",
    "Los datos no encajan con el resto del estudio. Consulte a la ASEP.",
)


def without_suggestions(problems: Iterable[Problem]) -> list[Problem]:
    """For problems of reading. A suggested name stays only if it is one that Pliego itself declares."""
    declared = {fold(word) for word in _declared_words()}

    def plain(problem: Problem) -> Problem:
        found = _SUGGESTION.search(problem.message.en)
        if not found or fold(found[1] or "") in declared:
            return problem
        return replace(
            problem, message=Text(*(_SUGGESTION.sub("", t) for t in (problem.message.en, problem.message.es)))
        )

    return [plain(problem) for problem in problems]


def _declared_words() -> Iterator[str]:
    tables = registry.input_tables().values()
    columns = [*(column for spec in tables for column in spec.columns), *registry.settings().values()]
    things: list[TableSpec | Column | Choice] = [*tables, *columns, *(c for column in columns for c in column.choices)]
    for thing in things:
        yield from (thing.value if isinstance(thing, Choice) else thing.name, thing.label.en, thing.label.es)
        yield from thing.aliases


def for_sender(problems: Iterable[Problem], sent: Mapping[str, Sent]) -> Iterator[Problem]:
    """For problems of the merged study. Each error stays an error; a finding that cannot be told is dropped."""
    unknown = 0
    for problem in problems:
        place, code = _own_place(problem, sent), problem.code
        if place and code == "unknown_reference":
            unknown += 1
            yield _unknown_reference(place, sent, suggest=unknown <= _MOST_SUGGESTIONS)
        elif place and _quotes_only_what_was_sent(problem, sent):
            is_beyond_file = code == "required" and sent[str(place.table)].network_names
            yield replace(problem, place=place, message=problem.message + (_SEND_LINE if is_beyond_file else NOTHING))
        elif code in _REWORDED and (place or problem.is_error):
            yield replace(problem, message=_REWORDED[code], place=place or Place())
        elif problem.is_error:
            yield (place or Place()).error("does_not_fit", _DOES_NOT_FIT)


def _quotes_only_what_was_sent(problem: Problem, sent: Mapping[str, Sent]) -> bool:
    code = problem.code
    return code in _OF_ANY_TABLE or (problem.place.table, code) in _OF_ONE_TABLE or _ONLY_IF_SENT.get(code) in sent


def _own_place(problem: Problem, sent: Mapping[str, Sent]) -> Place | None:
    """None unless it is on a row of the file. A finding must be on the file's own cell, or it is about the study."""
    own, row = sent.get(problem.place.table or ""), problem.place.row
    if own is None or row is None or row < 0:
        return None
    place = own.in_file(problem.place)
    return place if problem.is_error or place == problem.place else None


def _unknown_reference(place: Place, sent: Mapping[str, Sent], *, suggest: bool) -> Problem:
    """Suggests only names from the file itself."""
    spec, name = sent[str(place.table)].table.spec, str(place.column)
    target = str((spec.matrix if spec.matrix and name not in spec else spec[name]).refers)
    hint = NOTHING
    if suggest and target in sent:
        table = sent[target].table
        hint = nearest(str(place.value), table.texts(table.spec.key[0]))
    message = Text(
        f"Neither the study nor this submission has it in the table {target}.",
        f"No existe en la tabla {target} del estudio ni de este envío.",
    )
    return place.error("unknown_reference", message + hint)
