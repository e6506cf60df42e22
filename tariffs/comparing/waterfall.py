"""A figure's way from one run to another, cause by cause. Each step is a difference of two rounded figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from tariffs.comparing.causes import Cause, Gap
from tariffs.text import Text

_NO_CAUSE = Text("No input changes", "Ningún dato cambia")


@dataclass(frozen=True)
class Step:
    causes: tuple[Cause | Gap, ...]
    """Several where the studies between them could not be priced."""
    start: Decimal
    end: Decimal

    @property
    def change(self) -> Decimal:
        return self.end - self.start

    @property
    def label(self) -> Text:
        labels = [cause.label for cause in self.causes] or [_NO_CAUSE]
        return Text(" + ".join(label.en for label in labels), " + ".join(label.es for label in labels))


def waterfall(
    causes: Sequence[Cause | Gap], before: Decimal, between: Sequence[Decimal | None], after: Decimal
) -> list[Step]:
    """`between` has the figure after each cause but the last. Where it is None, that cause joins the next step."""
    steps, start, first = [], before, 0
    for reached, figure in enumerate(between, 1):
        if figure is not None:
            steps.append(Step(tuple(causes[first:reached]), start, figure))
            start, first = figure, reached
    return [*steps, Step(tuple(causes[first:]), start, after)]
