"""Sorts what differs between two studies into causes, and builds the hybrid studies that lie between them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from tariffs.comparing.tables import Comparison
from tariffs.engine import registry
from tariffs.engine.method import Method
from tariffs.engine.study import Study
from tariffs.tables import options
from tariffs.tables.inputs import REVENUE, SETTINGS
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table
from tariffs.text import Text


class Cause(StrEnum):
    """In the order of the steps. The rules come last, so that their step prices one set of data in two ways."""

    REVENUE = "revenue"
    NETWORK = "network"
    QUANTITIES = "quantities"
    DISPATCH = "dispatch"
    OTHER = "other"
    RULES = "rules"

    @property
    def label(self) -> Text:
        return _LABELS[self]


class Gap(StrEnum):
    """The steps from published charges to a run's, in order. The input behind them is unknown, so none names one."""

    REVENUE = "revenue"
    SPLIT = "split"
    ZONES = "zones"

    @property
    def label(self) -> Text:
        return _GAP_LABELS[self]


_GAP_LABELS = {
    Gap.REVENUE: Text("Total collected", "Recaudación total"),
    Gap.SPLIT: Text("Split between generation and demand", "Reparto entre generación y demanda"),
    Gap.ZONES: Text("Sharing within each side", "Reparto dentro de cada lado"),
}
_LABELS = {
    Cause.REVENUE: Text("Revenue", "Ingreso"),
    Cause.NETWORK: Text("Network", "Red"),
    Cause.QUANTITIES: Text("Quantities", "Cantidades"),
    Cause.DISPATCH: Text("Dispatch", "Despacho"),
    Cause.OTHER: Text("Other inputs", "Otros datos"),
    Cause.RULES: Text("Rules", "Reglas"),
}
_MEMBERS = {
    Cause.REVENUE: "revenue revenue_adjustments additional_revenue soi_revenue distribution_costs supply_sources",
    Cause.NETWORK: "buses lines connection_assets settings.reference_bus settings.base_mva",
    Cause.QUANTITIES: "agents points quantities connection_users billing_units",
    Cause.DISPATCH: "scenarios",
    Cause.OTHER: "settings.period_start settings.years",
    Cause.RULES: "initial_factors",
}
_CAUSES = {name: cause for cause, names in _MEMBERS.items() for name in names.split()}


def _setting(key: Cell) -> str:
    return f"{SETTINGS.name}.{key}"


def _inputs(methods: Iterable[Method]) -> set[str]:
    """What they read, as `table` or `settings.key`."""
    names = set[str]()
    for method in methods:
        for spec in (*method.needs, *method.may_use):
            names |= {spec.name, *(column.refers for column in spec.columns if column.refers)}
        names |= {_setting(setting.name) for setting in method.settings}
    return names


def _sets_revenue(calculation: str) -> bool:
    return REVENUE in registry.methods()[calculation].supplies


@dataclass(frozen=True)
class Sorter:
    """Knows the cause that each input belongs to, given the calculations of the two studies."""

    before: Sequence[str]
    after: Sequence[str]

    @cached_property
    def _causes(self) -> dict[str, Cause]:
        """An input that neither study's calculations read has none."""
        old, new = (registry.chosen_methods(names) for names in (self.before, self.after))
        period = {_setting(options.PERIOD_START.name), _setting(options.YEARS.name)}
        causes = dict.fromkeys(_inputs(old) ^ _inputs(new), Cause.RULES)
        for name in _inputs(old) & _inputs(new) | period:
            causes[name] = _CAUSES.get(name, Cause.RULES if name.startswith(_setting("")) else Cause.OTHER)
        return causes | dict.fromkeys(_inputs(m for m in (*old, *new) if _sets_revenue(m.name)), Cause.REVENUE)

    def changed(self, differences: Mapping[str, Comparison]) -> list[Cause]:
        keys = differences[SETTINGS.name].keys if SETTINGS.name in differences else ()
        found = {self._causes.get(name) for name in (*differences, *(_setting(key) for (key,) in keys))}
        found |= {_cause_of_calculation(name) for name in set(self.before) ^ set(self.after)}
        return [cause for cause in Cause if cause in found]

    def hybrid(self, before: Study, after: Study, moved: Collection[Cause]) -> Study:
        """The inputs of these causes as they are after, the rest as they were, and none that nothing reads."""
        tables, settings = list[Table](), list[tuple[Cell, ...]]()
        calculations = list[str]()
        for study, is_after in ((before, False), (after, True)):
            taken = {name for name, cause in self._causes.items() if (cause in moved) == is_after}
            tables += [table for name, table in study.tables.items() if name in taken]
            settings += [row for row in study[SETTINGS].cells() if _setting(row[0]) in taken]
            calculations += [n for n in study.calculations if (_cause_of_calculation(n) in moved) == is_after]
        settings.append((options.CALCULATIONS.name, " ".join(calculations)))
        return Study.of([Table.of_rows(SETTINGS, settings), *tables])


def _cause_of_calculation(name: str) -> Cause:
    return Cause.REVENUE if _sets_revenue(name) else Cause.RULES
