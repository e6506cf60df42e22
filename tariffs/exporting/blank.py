"""What a workbook for some calculations holds before anyone fills it in. All of it comes from the declarations."""

from collections.abc import Iterator, Sequence

from tariffs.engine import registry
from tariffs.engine.completeness import needed_tables
from tariffs.engine.study import Study
from tariffs.problems import Place, Problem, stop_on_errors
from tariffs.tables import options
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text, nearest


def blank_study(calculations: Sequence[str]) -> Study:
    """Only its settings: every key that these calculations read, and no value but their names."""
    stop_on_errors(_unknown(calculations))
    values = {options.CALCULATIONS.name: " ".join(dict.fromkeys(calculations))}
    rows = [(key, values.get(key)) for key in registry.settings_in_use(calculations)]
    return Study.of([Table.of_rows(SETTINGS, rows)])


def blank_name(study: Study) -> str:
    return f"plantilla-{'-'.join(study.calculations)}.xlsx"


def tables_in_use(calculations: Sequence[str]) -> dict[TableSpec, bool]:
    """The tables that these calculations read, in their declared order, and whether a study must have each."""
    methods = registry.chosen_methods(calculations)
    needed = _with_referred({SETTINGS, *needed_tables(methods)}, required_only=True)
    used = _with_referred({*needed, *(spec for method in methods for spec in (*method.needs, *method.may_use))})
    return {spec: spec in needed for spec in registry.input_tables().values() if spec in used}


def _with_referred(specs: set[TableSpec], *, required_only: bool = False) -> set[TableSpec]:
    columns = [column for spec in specs for column in spec.columns if column.required or not required_only]
    referred = {registry.input_tables()[column.refers] for column in columns if column.refers}
    return specs if referred <= specs else _with_referred(specs | referred, required_only=required_only)


def _unknown(calculations: Sequence[str]) -> Iterator[Problem]:
    known = registry.methods()
    message = Text(f"The calculations are: {', '.join(known)}.", f"Los cálculos son: {', '.join(known)}.")
    if not calculations:
        yield Place(column="calculation").error("required", Text("Choose a calculation.", "Elija un cálculo."))
    for name in calculations:
        if name not in known:
            yield Place(value=name).error("unknown_calculation", message + nearest(name, known))
