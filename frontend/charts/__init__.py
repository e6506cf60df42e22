"""Charts as SVG, in one style. Each stands beside a table with the same figures."""

import io
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Series = Mapping[str, Sequence[float]]

SEQUENCE = (
    "#a9c7e3",
    "#6a9fcc",
    "#2f6ea6",
    "#12395b",
    "#e6b566",
    "#c9822b",
    "#8a5215",
    "#9aa5b1",
    "#616e7c",
    "#323f4b",
)
"""Light to dark, for years."""
CONTRAST = ("#1f5f96", "#d08a2e", "#4c9a7a", "#9a4f86", "#7b8794", "#b5483a", "#6a9fcc", "#8a5215")
"""For things that have no order."""

_INK, _RULE = "#323f4b", "#dde3ea"
_PAD = {"facecolor": "white", "edgecolor": "none", "pad": 1}
_MOST_LABEL, _MOST_LEGEND, _MOST_LEGEND_LINE = 28, 36, 85
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "font.size": 9,
    "svg.hashsalt": "pliego",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": _RULE,
    "axes.axisbelow": True,
    "axes.unicode_minus": False,
    "grid.color": _RULE,
    "legend.frameon": False,
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"), _INK),
    **dict.fromkeys(("xtick.color", "ytick.color"), _RULE),
}
# matplotlib's settings are global, so one chart is drawn at a time.
_DRAWING = threading.Lock()


class Canvas:
    """Holds the axes inside `drawing`, and the finished `svg` after it."""

    def __init__(self, axes: "Axes") -> None:
        self.axes = axes
        self.svg = b""


@contextmanager
def drawing(width: float = 6.2, height: float = 3.2) -> Iterator[Canvas]:
    import matplotlib
    from matplotlib.figure import Figure

    with _DRAWING, matplotlib.rc_context(_STYLE):
        figure = Figure((width, height), layout="constrained")
        canvas = Canvas(figure.add_subplot())
        yield canvas
        buffer = io.BytesIO()
        figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None}, transparent=True)
        canvas.svg = buffer.getvalue()


def columns_chart(groups: Sequence[str], series: Series, x_label: str, unit: str, *, width: float = 6.2) -> bytes:
    """For each group, a column of each series, side by side."""
    with drawing(width) as canvas:
        axes, each = canvas.axes, 0.8 / max(1, len(series))
        colours = SEQUENCE if len(series) > 2 else CONTRAST
        bars = [
            axes.bar(np.arange(len(groups)) - 0.4 + (i + 0.5) * each, values, each, color=colours[i % len(colours)])
            for i, values in enumerate(series.values())
        ]
        step = 1 + len(groups) // 30
        crowded = sum(map(len, groups[::step])) > 60
        axes.set_xticks(range(0, len(groups), step), _short(groups[::step]), rotation=90 if crowded else 0)
        axes.axhline(0, color=_INK, linewidth=0.6)
        finish(axes, "y", x_label, unit, bars, list(series))
    return canvas.svg


def bars_chart(groups: Sequence[str], series: Series, unit: str) -> bytes:
    """Horizontal bars, for groups with long names."""
    with drawing(9, 1.1 + len(groups) * (0.14 + 0.1 * len(series))) as canvas:
        axes, height = canvas.axes, 0.75 / max(1, len(series))
        bars = [
            axes.barh(np.arange(len(groups)) - 0.375 + (i + 0.5) * height, values, height, color=CONTRAST[i % 8])
            for i, values in enumerate(series.values())
        ]
        axes.set_yticks(range(len(groups)), _short(groups))
        axes.set_ylim(max(1, len(groups)) - 0.4, -0.6)
        if any(value < 0 for values in series.values() for value in values):
            axes.axvline(0, color=_INK, linewidth=0.6)
        axes.locator_params(axis="x", nbins=6)
        finish(axes, "x", unit, "", bars, list(series))
    return canvas.svg


def stacked_chart(
    groups: Sequence[str], series: Series, unit: str, total: tuple[str, Sequence[float]] | None = None
) -> bytes:
    """One horizontal bar for each group. Negative parts pile up to the left of zero, so `total` can mark the sum."""
    with drawing(9, 1.3 + len(groups) * 0.24) as canvas:
        axes, names = canvas.axes, list(series)
        bars: list[Any] = []
        right, left = np.zeros(len(groups)), np.zeros(len(groups))
        for index, listed in enumerate(series.values()):
            values, colour = np.array(listed, dtype=np.float64), CONTRAST[index % len(CONTRAST)]
            start = np.where(values < 0, left, right)
            bars.append(axes.barh(range(len(groups)), values, 0.7, start, color=colour, edgecolor="white", lw=0.5))
            right, left = right + values.clip(min=0), left + values.clip(max=0)
        if total:
            bars += axes.plot(total[1], range(len(groups)), "D", color=_INK, markeredgecolor="white", markersize=6)
            names.append(total[0])
        axes.use_sticky_edges = False
        axes.margins(x=0.02)
        axes.axvline(0, color=_INK, linewidth=0.6)
        axes.set_yticks(range(len(groups)), _short(groups))
        axes.set_ylim(max(1, len(groups)) - 0.4, -0.6)
        finish(axes, "x", unit, "", bars, names)
    return canvas.svg


def trends_chart(steps: Sequence[str], series: Series, unit: str) -> bytes:
    """A line for each series, named at its end, because a legend cannot tell ten colours apart. NaN is a gap."""
    with drawing(9, max(3.8, 0.8 + 0.19 * len(series))) as canvas:
        axes, ends = canvas.axes, []
        for index, (name, values) in enumerate(zip(_short(list(series)), series.values(), strict=True)):
            colour = CONTRAST[index % len(CONTRAST)]
            axes.plot(values, color=colour, marker="osD^v"[index % 5], markersize=4, linewidth=1.4)
            last = int(np.flatnonzero(~np.isnan(values))[-1])
            ends.append((values[last], last, name, colour))
        axes.axhline(0, color=_INK, linewidth=0.6)
        low, high = axes.get_ylim()
        height, gap = -np.inf, (high - low) / max(19, len(series) + 2)
        for value, last, name, colour in sorted(ends):
            height = max(value, height + gap)
            leader = {"arrowstyle": "-", "color": colour, "linewidth": 0.5, "relpos": (0, 0.5)}
            axes.annotate(name, (last, value), (len(steps) - 0.8, height), va="center", arrowprops=leader, bbox=_PAD)
        axes.set(xlim=(-0.15, len(steps) - 0.55), ylim=(low, max(high, height + gap)))
        axes.set_xticks(range(len(steps)), steps)
        finish(axes, "y", "", unit, [], [])
    return canvas.svg


def lines_chart(
    x: Sequence[float], series: Series, x_label: str, unit: str, marked_x: float | None = None, height: float = 3.4
) -> bytes:
    with drawing(9, height) as canvas:
        styles = ("-", "--", "-.", ":")
        lines = [
            canvas.axes.plot(x, values, styles[i % 4], color=CONTRAST[i % 8])[0]
            for i, values in enumerate(series.values())
        ]
        if marked_x is not None:
            canvas.axes.axvline(marked_x, color=_INK, linewidth=0.8, linestyle=":")
        canvas.axes.margins(x=0)
        canvas.axes.axhline(0, color=_INK, linewidth=0.6)
        canvas.axes.set_ylim(bottom=min(0, *map(min, series.values())))
        canvas.axes.xaxis.set_major_formatter(_tick)
        finish(canvas.axes, "y", x_label, unit, lines, list(series))
    return canvas.svg


def finish(axes: "Axes", figures: Any, x_label: str, y_label: str, marks: Sequence[Any], names: Sequence[str]) -> None:
    axes.grid(axis=figures)
    (axes.xaxis if figures == "x" else axes.yaxis).set_major_formatter(_tick)
    axes.set(xlabel=x_label, ylabel=y_label)
    if len(names) > 1:
        labels = _short(names, _MOST_LEGEND)
        across = 5 if sum(map(len, labels)) < _MOST_LEGEND_LINE else 3
        axes.legend(marks, labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=min(across, len(names)))


def _tick(value: float, _position: object) -> str:
    return f"{round(value, 9) + 0.0:,.12g}"


def _short(labels: Sequence[str], most: int = _MOST_LABEL) -> list[str]:
    return [label if len(label) <= most else f"{label[: most - 1]}…" for label in labels]
