"""A customer's bill in a distribution run, beside the reference tariff's or another run's. For the page and the API."""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from django.db.models import QuerySet
from django.http import Http404

from frontend.models import User
from frontend.visibility import visible_runs
from tariffs.methods.distribution import drivers
from tariffs.methods.distribution.bills import NEW, REFERENCE, Calculator, Comparison
from tariffs.methods.distribution.metering import Usage
from tariffs.methods.distribution.result_tables import CHARGES
from tariffs.models import Run, Status
from tariffs.problems import InputError, Place, Problem, stop_on_errors
from tariffs.store.results import load_result
from tariffs.store.snapshots import Frozen
from tariffs.text import Text

METERS = (*drivers.ENERGY_DRIVERS, *drivers.DEMAND_DRIVERS)

_READING = re.compile(r"-?(?:[0-9]{1,15}(?:\.[0-9]{0,6})?|\.[0-9]{1,6})")
_RUN_ID = re.compile(r"[0-9]{1,9}")
_NOT_A_NUMBER = Text(
    "Write a number such as 1250.5, with no thousands separator and at most 6 decimals.",
    "Escriba un número como 1250.5, sin separador de miles y con 6 decimales como máximo.",
)
_NO_RUN = Text("There is no run with this number.", "No hay una corrida con este número.")
_NO_DISTRIBUTION_RUN = Text(
    "There is no finished distribution run with this number.",
    "No hay una corrida de distribución terminada con este número.",
)


class Tariffs:
    """The new bill is the run's. The old one is at its reference tariff, or at the new charges of the run `against`."""

    def __init__(self, run: Run, against: Run | None = None) -> None:
        self.run, self.against = run, against
        self.studies = {each: Frozen(each.snapshot_id).study(matrices=False) for each in (against, run) if each}
        calculators = [Calculator(s, {CHARGES.name: load_result(each, CHARGES)}) for each, s in self.studies.items()]
        self.old, self.new = calculators[0], calculators[-1]

    @property
    def illustrative(self) -> bool:
        return any(run.illustrative for run in self.studies)

    def precedes_new_charges(self, month: str | None) -> bool:
        """Whether the run is an extraordinary one and the month is in its year 1."""
        return month in self.new.applied_months

    def compare(self, category: str, usage: Usage, month: str | None = None) -> Comparison:
        new = self.new.bill(category, usage, month)
        if self.against is None:
            return Comparison(usage, self.old.bill(category, usage, month, REFERENCE), new)
        try:
            return Comparison(usage, self.old.bill(category, usage, month, NEW), new)
        except InputError as error:
            where = Text(f"In run {self.against.pk}: ", f"En la corrida {self.against.pk}: ")
            raise InputError(*(replace(each, message=where + each.message) for each in error.errors)) from None

    def compare_typed(self, category: str, typed: Mapping[str, str], month: str | None) -> Comparison:
        """A blank reading is one that was not given."""
        written = {meter: text for meter in METERS if (text := typed.get(meter, "").strip())}
        faulty = [meter for meter, text in written.items() if not _READING.fullmatch(text)]
        problems: list[Problem] = [Place(column=m, value=written[m]).error("not_number", _NOT_A_NUMBER) for m in faulty]
        usage = {meter: Decimal(0 if meter in faulty else text) for meter, text in written.items()}
        try:
            comparison = self.compare(category, usage, month)
        except InputError as error:
            raise InputError(*problems, *error.errors) from None
        stop_on_errors(problems)
        return comparison

    def typical(self, month: str | None = None) -> list[Comparison]:
        """Each category's mean customer in the run, unless the other run cannot bill that category."""
        meters = {name: set(metering.meters) for name, metering in self.old.categories.items()}
        return [
            self.compare(customer.category, customer.usage, month)
            for customer in self.new.typical_customers(month)
            if meters.get(customer.category) == set(customer.usage)
        ]


def distribution_runs(user: User) -> QuerySet[Run]:
    return visible_runs(user).filter(status=Status.SUCCEEDED, results__name=CHARGES.name)


def find_run(runs: QuerySet[Run], typed: str) -> Run | None:
    return runs.filter(pk=typed).first() if _RUN_ID.fullmatch(typed) else None


def distribution_run(user: User, run_id: int) -> Run:
    run = find_run(distribution_runs(user), str(run_id))
    if run is None:
        raise Http404
    return run


def other_run(user: User, typed: str) -> Run | None:
    return _named_run(distribution_runs(user), "against", typed, _NO_DISTRIBUTION_RUN) if typed else None


def source_run(user: User, typed: str) -> Run:
    return _named_run(visible_runs(user), "run", typed, _NO_RUN)


def _named_run(runs: QuerySet[Run], column: str, typed: str, refusal: Text) -> Run:
    """A run that is hidden from the user is refused like one that does not exist."""
    run = find_run(runs, typed)
    if run is None:
        raise InputError(Place(column=column, value=typed).error("unknown_reference", refusal))
    return run
