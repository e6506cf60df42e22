"""The waterfall of a comparison, and the curves of a sweep."""

from collections.abc import Mapping, Sequence
from textwrap import fill

from frontend.charts import CONTRAST, Series, drawing, finish
from frontend.wording import say
from tariffs.comparing.waterfall import Step
from tariffs.tables import display

_TOTAL, _RISE, _FALL = "#12395b", "#b5483a", "#4c9a7a"
_MARKERS = "os^Dv"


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
        bars = axes.bar(range(len(names)), [float(size) for size in sizes], 0.6, bottoms, color=colours)
        axes.bar_label(
            bars, [s + display.number(size, places) for s, size in zip(signs, sizes, strict=True)], padding=3
        )
        for index, level in enumerate([first, *(step.end for step in steps)]):
            axes.plot([index - 0.3, index + 1.3], [float(level)] * 2, color=_TOTAL, linewidth=0.6)
        axes.set_xticks(range(len(names)), names)
        axes.use_sticky_edges = False
        axes.margins(y=0.12)
        axes.axhline(0, color=_TOTAL, linewidth=0.6)
        finish(axes, "y", "", unit, [], [])
    return canvas.svg


def sweep_chart(values: Sequence[float], series: Series, labels: Mapping[str, str]) -> bytes:
    """A line breaks at a NaN, where a variant has no charge. `labels` names the axes x and y."""
    with drawing(6.2, 4) as canvas:
        lines = [
            canvas.axes.plot(values, charges, marker=_MARKERS[i % 5], markersize=4, color=CONTRAST[i % 8])[0]
            for i, charges in enumerate(series.values())
        ]
        canvas.axes.xaxis.set_major_formatter("{x:,.10g}")
        canvas.axes.locator_params(axis="x", nbins=6)
        finish(canvas.axes, "y", labels["x"], labels["y"], lines, list(series))
    return canvas.svg
