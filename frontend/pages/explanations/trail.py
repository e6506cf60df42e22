"""The way that a reader took from a charge down to the present page. It is kept in the address, so it can be shared."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from django.http import HttpRequest, QueryDict
from django.utils.http import urlencode

from frontend.explaining import asked_figure, figure_url, subject_of, title_of
from tariffs.explaining.catalogue import explainers, is_explained
from tariffs.explaining.origins import Figure

_LONGEST = 8


@dataclass(frozen=True)
class Trail:
    figures: tuple[Figure, ...]

    @classmethod
    def of(cls, request: HttpRequest) -> "Trail":
        return cls(tuple(_figures(request.GET.getlist("via")[:_LONGEST])))

    def then(self, figure: Figure) -> "Trail":
        """A return to an earlier figure cuts the loop out. A trail too long for an address keeps both its ends."""
        earlier = self.before(figure).figures
        return Trail((*earlier[:1], *earlier[1:][2 - _LONGEST :], figure))

    def before(self, figure: Figure) -> "Trail":
        return Trail(self.figures[: self.figures.index(figure)]) if figure in self.figures else self

    def onto(self, url: str) -> str:
        if not url or not self.figures:
            return url
        address, mark, fragment = url.partition("#")
        return f"{address}&{self._query}{mark}{fragment}"

    @cached_property
    def _query(self) -> str:
        return urlencode([("via", _written(figure)) for figure in self.figures])

    def links(self, run_id: int) -> list[tuple[str, str, str]]:
        """The title, subject and address of each. A subject leaves out what the one before it has said."""
        links, said = [], list[str]()
        for figure in self.figures:
            subject = subject_of(figure)
            new, said = " · ".join(part for part in subject if part not in said), subject
            links.append((title_of(figure), new, self.before(figure).onto(figure_url(run_id, figure))))
        return links


def _written(figure: Figure) -> str:
    key = zip(explainers()[figure.table].table.key, figure.key, strict=True)
    return f"{figure.table}.{figure.column}.{urlencode(list(key))}"


def _figures(written: list[str]) -> Iterator[Figure]:
    for one in written:
        table, _dot, rest = one.partition(".")
        column, _dot, key = rest.partition(".")
        if is_explained(table, column):
            yield asked_figure(table, column, QueryDict(key))
