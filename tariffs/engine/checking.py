"""Finds all of a study's problems in one pass."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from tariffs.engine import registry
from tariffs.engine.completeness import missing_input, unused_input
from tariffs.engine.integrity import integrity_checks
from tariffs.engine.method import Check, Method
from tariffs.engine.study import Study
from tariffs.engine.unit_slips import UNIT_CHECKS
from tariffs.engine.year import Period
from tariffs.problems import Place, Problem
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import TableSpec
from tariffs.text import Text

_PERIOD = ("settings.period_start", "settings.years")
GROUPS = {
    "period": _PERIOD,
    "topology": (
        *_PERIOD,
        *("settings.reference_bus", "settings.base_mva", "buses.bus"),
        *("lines.from_bus", "lines.to_bus", "lines.in_service", "lines.retired"),
    ),
    "locations": (*_PERIOD, "buses.bus", "points.point", "points.bus", "quantities.point"),
    "dispatch": ("scenarios.year", "scenarios.month", "scenarios.dispatch"),
    "payers": (
        *_PERIOD,
        *("settings.min_capacity_mw", "buses.bus", "buses.zone", "quantities"),
        *("points.point", "points.bus", "points.side", "points.technology", "points.chargeable", "points.scheduled"),
        *("points.in_service", "points.retired"),
    ),
}
"""What a check reads when it uses `Period.years`, a year's `network`, `points` or `dispatch`, or `payers.liable`."""


class Review:
    """The problems found so far, and which parts of the study they have made unsafe to read."""

    def __init__(self, problems: Iterable[Problem] = ()) -> None:
        self.problems: list[Problem] = []
        self._broken: set[tuple[str | None, str | None]] = set()
        self._reported: set[Place] = set()
        self.add(problems)

    def add(self, problems: Iterable[Problem]) -> None:
        """A cell that could not be read is blank to later checks, which must not report it again."""
        found = list(problems)
        self.problems += [p for p in found if not (p.is_error and _cell(p.place) in self._reported)]
        for problem in found:
            if problem.is_error:
                place = problem.place
                if place.row or place.setting or not place.column:
                    self._reported.add(_cell(place))
                # A repeated key leaves every value readable.
                if problem.code != "duplicate":
                    self._broken.add((place.table, _part(problem)))

    def give_up_on(self, tables: Iterable[str]) -> None:
        """Skips the checks of tables that an error elsewhere has made unavailable."""
        self._broken.update((table, None) for table in tables)

    def is_sound(self, names: Iterable[str]) -> bool:
        for name in (member for group in names for member in GROUPS.get(group, (group,))):
            table, _, column = name.partition(".")
            columns = {broken for of_table, broken in self._broken if of_table == table}
            if None in columns or column in columns or (columns and not column):
                return False
        return True

    def run(self, checks: Iterable[Check], period: Period) -> None:
        for check in checks:
            if self.is_sound(check.reads):
                self.add(check.find(period))


def _part(problem: Problem) -> str | None:
    """The setting or column at fault. A matrix column that names nothing spoils the whole matrix."""
    place, spec = problem.place, registry.input_tables().get(problem.place.table or "")
    if problem.code == "unknown_reference" and spec and spec.matrix and str(place.column) not in spec:
        return spec.matrix.name
    return place.setting or place.column


def _cell(place: Place) -> Place:
    return Place(place.table, setting=place.setting) if place.setting else Place(place.table, place.row, place.column)


def check_integrity(study: Study, known: Iterable[Problem] = ()) -> list[Problem]:
    """What must hold before a study can be stored, even one that is not ready to run."""
    return _integrity(study, known).problems


def _integrity(study: Study, known: Iterable[Problem]) -> Review:
    review = Review(known)
    review.run(integrity_checks(study), Period(study))
    return review


def check_study(study: Study, known: Iterable[Problem] = ()) -> tuple[Period, list[Problem]]:
    """Every problem, with those `known` from reading, and the study with the tables that its methods supply."""
    review = _integrity(study, known)
    methods = registry.chosen_methods(study.calculations)
    review.add(missing_input(study, methods))
    review.add(unused_input(study, methods))
    period, done, to_supply = Period(study), set[Check](), tables_to_supply(study)
    review.run(UNIT_CHECKS, period)
    for method in methods:
        review.run([check for check in method.checks if check not in done], period)
        done.update(method.checks)
        if lacking := [spec.name for spec in method.supplies if spec in to_supply]:
            if review.is_sound(_inputs(method)):
                period = Period(_supplied(period.study, method))
                review.run((_only_in(lacking, check) for check in UNIT_CHECKS), period)
            else:
                review.give_up_on(lacking)
    review.run((check for extension in registry.extensions.values() for check in extension.checks), period)
    return period, [_at_its_source(problem, to_supply) for problem in review.problems]


def _inputs(method: Method) -> list[str]:
    tables = [spec.name for spec in (*method.needs, *method.may_use)]
    return ["period", *tables, *(f"{SETTINGS.name}.{setting.name}" for setting in method.settings)]


def _only_in(tables: Sequence[str], check: Check) -> Check:
    return Check(check.reads, lambda period: (found for found in check.find(period) if found.place.table in tables))


def prepared(study: Study) -> Period:
    """A study that has already passed `check_study`, ready for the methods."""
    for method in registry.chosen_methods(study.calculations):
        study = _supplied(study, method)
    return Period(study)


def _supplied(study: Study, method: Method) -> Study:
    to_supply = tables_to_supply(study)
    if method.supply is None or method not in to_supply.values():
        return study
    return study.with_tables(*(table for table in method.supply(study) if table.spec in to_supply))


def tables_to_supply(study: Study) -> dict[TableSpec, Method]:
    """The tables that one of its methods needs and it lacks, each with the method that works it out."""
    methods = registry.chosen_methods(study.calculations)
    lacking = {spec for method in methods for spec in method.needs if spec not in study}
    return {spec: method for method in methods for spec in method.supplies if spec in lacking}


def _at_its_source(problem: Problem, supplied: Mapping[TableSpec, Method]) -> Problem:
    """Nobody can mend a supplied table, so a problem in one points at the table that it was worked out from."""
    for spec, method in supplied.items():
        if problem.place.table == spec.name:
            source, place = method.needs[0], problem.place
            moved = replace(place, table=source.name) if str(place.column) in source else Place(source.name, place.row)
            note = Text(
                f" The study has no table {spec.name}, so {method.name} works it out from this one.",
                f" El estudio no tiene la tabla {spec.name}, así que {method.name} la calcula a partir de esta.",
            )
            return replace(problem, place=moved, message=problem.message + note)
    return problem
