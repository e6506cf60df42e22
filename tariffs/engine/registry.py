"""Every method, table and setting that this installation knows."""

import importlib
import pkgutil
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from tariffs.engine.findings import FINDINGS
from tariffs.engine.method import Check, Method
from tariffs.tables import options
from tariffs.tables.inputs import CORE_TABLES
from tariffs.tables.spec import Column, TableSpec

_METHODS_PACKAGE = "tariffs.methods"


@dataclass(frozen=True)
class Extension:
    """Tables and settings that a study may hold for an app above this one. No calculation needs them."""

    tables: tuple[TableSpec, ...] = ()
    settings: tuple[Column, ...] = ()
    checks: tuple[Check, ...] = ()


extensions: dict[str, Extension] = {}


def register(name: str, extension: Extension) -> None:
    extensions[name] = extension


@cache
def methods() -> dict[str, Method]:
    package = importlib.import_module(_METHODS_PACKAGE)
    names = [module.name for module in pkgutil.iter_modules(package.__path__)]
    found: list[Method] = [importlib.import_module(f"{_METHODS_PACKAGE}.{name}").METHOD for name in names]
    return {method.name: method for method in sorted(found, key=lambda method: method.order)}


def chosen_methods(names: Iterable[str]) -> list[Method]:
    """The known methods among those named, and those that they imply, in running order."""
    named = [methods()[name] for name in names if name in methods()]
    wanted = {name for method in named for name in (method.name, *method.implies)}
    return [method for method in methods().values() if method.name in wanted]


def input_tables() -> dict[str, TableSpec]:
    of_methods = [spec for method in methods().values() for spec in (*method.needs, *method.may_use)]
    of_extensions = [spec for extension in extensions.values() for spec in extension.tables]
    return {spec.name: spec for spec in (*CORE_TABLES, *of_methods, *of_extensions)}


def result_tables() -> dict[str, TableSpec]:
    return {spec.name: spec for method in methods().values() for spec in method.results} | {FINDINGS.name: FINDINGS}


def settings() -> dict[str, Column]:
    return settings_in_use(methods())


def settings_in_use(calculations: Iterable[str]) -> dict[str, Column]:
    """Those that a study with these calculations reads."""
    of_methods = [setting for method in chosen_methods(calculations) for setting in method.settings]
    of_extensions = [setting for extension in extensions.values() for setting in extension.settings]
    return {setting.name: setting for setting in (*options.GENERAL, *of_methods, *of_extensions)}
