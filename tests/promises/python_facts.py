"""The facts of the public Python names, which are those in the table of docs/compatibility.md."""

import ast
import inspect
import re
import textwrap
from functools import cached_property
from importlib import import_module

from tests.promises.breaches import required
from tests.support import ROOT

_ROW = re.compile(r"^\| `((?:network|tariffs|billing|frontend)\.[\w.]+)` \|([^|]+)\|", re.MULTILINE)


def python_facts():
    rows = _ROW.findall((ROOT / "docs" / "compatibility.md").read_text(encoding="utf-8"))
    return {
        f"{module}.{name}": facts_of(getattr(import_module(module), name))
        for module, names in rows
        for name in re.findall(r"`(\w+)`", names)
    }


def facts_of(thing):
    if inspect.isclass(thing):
        return _class(thing)
    return _function(thing) if inspect.isroutine(thing) else {"is": type(thing).__name__}


def _source(thing):
    """Types are compared as they are written, because their `repr` changes with Python and numpy."""
    return ast.parse(textwrap.dedent(inspect.getsource(thing))).body[0]


def _function(function):
    node = _source(function)
    types = {arg.arg: ast.unparse(arg.annotation) for arg in ast.walk(node.args) if getattr(arg, "annotation", None)}
    return {"parameters": _parameters(function, types), "returns": ast.unparse(node.returns) if node.returns else None}


def _parameters(function, types):
    found = {}
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        facts = {"type": types.get(each.name)}
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            facts["position"] = position
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY):
            facts["by name"] = True
        if isinstance(each.default, str | int | float | None):
            facts["default"] = repr(each.default)
        is_variadic = each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        found[each.name] = facts | required(each.default is each.empty and not is_variadic)
    return found


def _class(cls):
    annotated = [node for node in _source(cls).body if isinstance(node, ast.AnnAssign)]
    fields = {node.target.id: ast.unparse(node.annotation) for node in annotated}
    facts = {f".{name}": written for name, written in fields.items() if not name.startswith("_")}
    for name, member in vars(cls).items():
        if name.startswith("_"):
            continue
        if isinstance(member, property | cached_property):
            facts[f".{name}"] = _function(member.fget if isinstance(member, property) else member.func)["returns"]
        elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            facts[f".{name}"] = _function(getattr(cls, name))
    if fields:
        facts["constructor"] = _parameters(cls, fields)
    elif "__init__" in vars(cls):
        facts["constructor"] = _function(cls.__init__)["parameters"]
    return facts
