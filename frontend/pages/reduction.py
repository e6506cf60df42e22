"""Reducing a study to typical scenarios, and how far that moved each charge."""

from collections import Counter

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from frontend import grids
from frontend.pages.base import Request, page
from frontend.pages.charge_moves import Moves, moves
from frontend.pages.uploading import form_page
from frontend.roles import Permission
from frontend.visibility import get_study
from tariffs.problems import InputError, Place, stop_on_errors
from tariffs.reduction.tables import CHARGE_MOVES
from tariffs.reduction.typical import MOST_SEED, MOST_TYPICAL
from tariffs.store.reductions import reduce_study, reduction_of
from tariffs.text import Text

_DEFAULTS = {"scenarios": "12", "seed": "0"}
_MOST_DIGITS = 20
_NOT_WHOLE = Text("Write a whole number, such as 12.", "Escriba un número entero, como 12.")


@page(get=Permission.EDIT_STUDIES, post=Permission.EDIT_STUDIES)
def reduce(request: Request, study_id: int) -> HttpResponse:
    study, typed = get_study(study_id), {name: request.POST.get(name, usual) for name, usual in _DEFAULTS.items()}
    context = {"study": study, "typed": typed, "most": MOST_TYPICAL, "most_seed": MOST_SEED}
    if request.method == "POST":
        try:
            faulty = [name for name, text in typed.items() if not text.isdecimal() or len(text) > _MOST_DIGITS]
            stop_on_errors(Place(column=name, value=typed[name]).error("not_integer", _NOT_WHOLE) for name in faulty)
            made = reduce_study(study.pk, int(typed["scenarios"]), int(typed["seed"]), by=request.user.username)
            return redirect("study-reduction", made.study.pk)
        except InputError as error:
            context["problems"] = error.problems
    return form_page(request, "studies/reduce.html", context)


@page(get=Permission.READ_DRAFTS)
def reduction(request: Request, study_id: int) -> HttpResponse:
    made = reduction_of(get_study(study_id))
    if made is None:
        raise Http404
    effect = made.effect()
    figures = dict.fromkeys((charge.spec, charge.declared) for charge in effect.charges)
    in_table = Counter(spec for spec, _column in figures)
    labels = [column.label if in_table[spec] > 1 else spec.label for spec, column in figures]
    groups = [(label, group, _grid(group)) for label, group in zip(labels, moves(effect.charges), strict=True)]
    context = {"study": made.study, "reduction": made, "effect": effect, "groups": groups}
    return render(request, "studies/reduction.html", context)


def _grid(group: Moves) -> grids.Grid:
    headings = [grids.heading_of(CHARGE_MOVES[name]).label for name in ("original", "reduced", "difference")]
    return grids.Grid(
        [
            *group.headings,
            *(grids.Heading(label, group.unit, True) for label in headings),
            grids.Heading("%", "", True),
        ],
        [
            [
                *map(grids.Shown, move.keys),
                *(grids.Shown(text, True) for text in (move.before, move.after, move.difference, move.relative)),
            ]
            for move in group.listed
        ],
    )


urlpatterns = [
    path("studies/<int:study_id>/reduce/", reduce, name="study-reduce"),
    path("studies/<int:study_id>/reduction/", reduction, name="study-reduction"),
]
