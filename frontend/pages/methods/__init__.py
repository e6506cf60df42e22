"""A page for each method: the module of its name, with a PAGE. A method without one gets a plain page of tables."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from importlib import import_module
from importlib.util import find_spec

from frontend import grids
from frontend.pages.base import ROWS_A_PAGE, Request
from tariffs.engine.method import Method
from tariffs.models import Run
from tariffs.store.results import load_result
from tariffs.text import Text


@dataclass(frozen=True)
class MethodPage:
    label: Text
    """Short, for its tab."""
    template: str
    context: Callable[[Request, Run], Mapping[str, object]]
    charts: Mapping[str, Callable[[Request, Run], bytes]] = field(default_factory=dict)
    """Each is served as SVG, for the template's `{% chart %}`."""
    supporting: bool = False
    """Whether it only leads up to the charges."""


@cache
def page_for(method: Method) -> MethodPage:
    module = f"{__name__}.{method.name.replace('-', '_')}"
    if find_spec(module) is None:
        return MethodPage(method.title, "methods/plain.html", partial(_plain, method))
    page: MethodPage = import_module(module).PAGE
    return page


def _plain(method: Method, request: Request, run: Run) -> Mapping[str, object]:
    return {"results": [(spec, grids.grid(load_result(run, spec, 0, ROWS_A_PAGE))) for spec in method.results]}
