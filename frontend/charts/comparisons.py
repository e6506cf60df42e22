"""The waterfall of a comparison, and the curves of a sweep."""

from collections.abc import Mapping, Sequence
from math import ceil
from textwrap import fill
from typing import Any

from frontend.charts import CONTRAST, Series, drawing, finish
from frontend.wording import say
from tariffs.comparing.waterfall import Step
from tariffs.tables import display

_TOTAL, _RISE, _FALL = "#12395b", "#b5483a", "#4c9a7a"
_MARKERS = "os^Dv"
_LABEL: dict[str, Any] = {"ha": "center", "bbox": {"facecolor": "white", "edgecolor": "none", "pad": 1}}
_MOST_NAME = 64
_KEY_WIDTH, _LETTER_WIDTH, _ROW_HEIGHT = 0.62, 0.072, 0.2
"""Of a legend's entry, in inches."""


def waterfall_chart(steps: Sequence[Step], ends: tuple[str, str], unit: str, places: int) -> bytes:
    """Each step floats between the level before it and the level after."""
    first, last = steps[0].start, steps[-1].end
    names = [ends[0], *(fill(say(step.label), 16) for step in steps), ends[1]]
    bottoms = [0.0, *(float(step.start) for step in steps), 0.0]
    sizes = [first, *(step.change for step in steps), last]
    signs = ["", *("+" if step.change > 0 else "" for step in steps), ""]
    colours = [_TOTAL, *(_RISE if step.change > 0 else _FALL for step in steps), _TOTAL]
    with drawing(9, 3.4) as canvas:
        axes = canvas.axes
        axes.bar(range(len(names)), [float(size) for size in sizes], 0.6, bottoms, color=colours)
        for index, (sign, size, bottom) in enumerate(zip(signs, sizes, bottoms, strict=True)):
            top = (index, bottom + max(0.0, float(size)))
            axes.annotate(sign + display.number(size, places), top, (0, 4), textcoords="offset points", **_LABEL)
        for index, level in enumerate([first, *(step.end for step in steps)]):
            axes.plot([index - 0.3, index + 1.3], [float(level)] * 2, color=_TOTAL, linewidth=0.6)
        axes.set_xticks(range(len(names)), names)
        axes.use_sticky_edges = False
        axes.margins(y=0.12)
        axes.axhline(0, color=_TOTAL, linewidth=0.6)
        finish(axes, "y", "", unit, [], [])
    return canvas.svg


def sweep_chart(values: Sequence[float], series: Series, labels: Mapping[str, str], is_alone: bool = False) -> bytes:
    """A line breaks at a NaN, where a variant has no charge. `labels` names the axes x and y.

    The legend lies below, in as many columns as fit, and the figure grows to hold it.
    """
    width = 9 if is_alone else 6.2
    names = [name if len(name) <= _MOST_NAME else f"{name[: _MOST_NAME - 1]}…" for name in series]
    across = max(1, min(5, int(width / (_KEY_WIDTH + _LETTER_WIDTH * max(map(len, names), default=0)))))
    with drawing(width, 3.4 + _ROW_HEIGHT * ceil(len(names) / across)) as canvas:
        axes = canvas.axes
        lines = [axes.plot(values, charges, **_style(index))[0] for index, charges in enumerate(series.values())]
        axes.xaxis.set_major_formatter("{x:,.10g}")
        axes.locator_params(axis="x", nbins=5)
        finish(axes, "y", labels["x"], labels["y"], [], [])
        if any(names):
            axes.figure.legend(lines, names, loc="outside lower center", ncols=across)
    return canvas.svg


def _style(index: int) -> dict[str, Any]:
    """Once the colours run out, they come again dashed."""
    again, colour = divmod(index, len(CONTRAST))
    marker = _MARKERS[index % len(_MARKERS)]
    return {"color": CONTRAST[colour], "linestyle": "--" if again else "-", "marker": marker, "markersize": 4}
