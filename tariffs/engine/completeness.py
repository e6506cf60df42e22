"""What a study lacks for its calculations, and what it holds that none of them uses."""

from collections.abc import Iterator, Sequence

from tariffs.engine import registry
from tariffs.engine.method import Method
from tariffs.engine.study import Study
from tariffs.problems import Place, Problem
from tariffs.tables import options
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import TableSpec
from tariffs.text import NOTHING, Text


def needed_tables(methods: Sequence[Method]) -> dict[TableSpec, Method]:
    """The tables that a study with these methods must hold, each with a method that needs it."""
    supplied = {spec for method in methods for spec in method.supplies}
    return {spec: method for method in methods for spec in method.needs if spec not in supplied}


def missing_input(study: Study, methods: Sequence[Method]) -> Iterator[Problem]:
    if SETTINGS not in study:
        yield Place(SETTINGS.name).error(
            "missing_table",
            Text(
                "The table is missing or empty. Every study needs it, with period_start, years and calculations.",
                "La tabla falta o está vacía. Todo estudio la necesita, con period_start, years y calculations.",
            ),
        )
        return
    for spec, method in needed_tables(methods).items():
        if spec not in study:
            yield Place(spec.name).error(
                "missing_table",
                Text(
                    f"The table is missing or empty, and the calculation “{method.title.en}” needs it.",
                    f"La tabla ({spec.label.es}) falta o está vacía, y el cálculo «{method.title.es}» la necesita.",
                )
                + _could_be_supplied(study, spec),
            )
    for setting in dict.fromkeys((*options.GENERAL, *(setting for method in methods for setting in method.settings))):
        if setting.required and setting not in study.settings:
            yield study.settings.place(setting).error(
                "missing_setting",
                Text(
                    f"The setting {setting.name} is missing.",
                    f"Falta el parámetro {setting.name} ({setting.label.es}).",
                ),
            )


def _could_be_supplied(study: Study, spec: TableSpec) -> Text:
    for method in registry.methods().values():
        if spec in method.supplies and (source := method.needs[0]) in study:
            return Text(
                f" Add {method.name} to calculations to work it out from {source.name}.",
                f" Añada {method.name} a calculations para calcularla a partir de {source.name}.",
            )
    return NOTHING


def unused_input(study: Study, methods: Sequence[Method]) -> Iterator[Problem]:
    if not methods:
        return
    extensions = registry.extensions.values()
    used = {SETTINGS, *(spec for method in methods for spec in (*method.needs, *method.may_use))}
    used.update(spec for extension in extensions for spec in extension.tables)
    referred = {column.refers for spec in used if spec in study for column in spec.columns}
    for table in study.tables.values():
        if table.spec not in used and table.spec.name not in referred:
            yield Place(table.spec.name).info(
                "unused_table", Text("No chosen calculation uses this table.", "Ningún cálculo elegido usa esta tabla.")
            )
    names = registry.settings_in_use(study.calculations)
    for name, setting in registry.settings().items():
        if setting in study.settings and name not in names:
            yield study.settings.place(setting).info(
                "unused_setting",
                Text(
                    f"No chosen calculation uses the setting {name}.",
                    f"Ningún cálculo elegido usa el parámetro {name}.",
                ),
            )
