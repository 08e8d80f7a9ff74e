"""From panels to a matplotlib figure."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator, NullLocator, ScalarFormatter

from orderupto.display import style
from orderupto.display.formats import margin, significant
from orderupto.display.notebook_figure import NotebookFigure
from orderupto.plots.panels import BarPanel, Curve, LinePanel, Panel, Role

# In inches. The margins are fixed, because a layout engine would double the time to draw, and
# would shift the axes as a slider moves.
PANEL_WIDTH, PANEL_HEIGHT = 4.0, 2.9
_LEFT, _RIGHT, _BOTTOM, _TOP, _LEGEND_ROW = 0.7, 0.15, 0.47, 0.32, 0.17
_LEGEND_CHARACTERS = 54
_LONGEST_TITLE = 48
_FEW_POINTS = 12

_COLOURS = {
    Role.RESULT: style.BLUE,
    Role.PAPER: style.VERMILION,
    Role.OPTIMUM: style.GREEN,
    Role.ALTERNATIVE: style.PURPLE,
    Role.CLASSICAL: "#9a9a9a",
    Role.DEMAND: style.BLACK,
}
_LINES: dict[Role, dict[str, Any]] = {
    Role.RESULT: {"linestyle": "-", "linewidth": 1.6, "zorder": 2.3},
    Role.PAPER: {"linestyle": "-."},
    Role.OPTIMUM: {"linestyle": "--"},
    Role.ALTERNATIVE: {"linestyle": ":"},
    Role.CLASSICAL: {"linestyle": "-", "linewidth": 0.8},
    Role.DEMAND: {"linestyle": ":", "linewidth": 1.1, "zorder": 2.4},
}
# The paper's mark is hollow, so that the result's shows through it.
_MARKERS: dict[Role, dict[str, Any]] = {
    Role.RESULT: {"marker": "o", "markersize": 6.5, "zorder": 4},
    Role.PAPER: {"marker": "D", "markersize": 8.5, "fillstyle": "none", "markeredgewidth": 1.4},
    Role.OPTIMUM: {"marker": "*", "markersize": 13},
    Role.CLASSICAL: {"marker": "s", "markersize": 6.5},
}


def draw(panels: Sequence[Panel]) -> Figure:
    """One figure with the panels two abreast."""
    with style.styled():
        return lay_out(panels)


def lay_out(panels: Sequence[Panel], most_columns: int = 2, heading: str = "") -> Figure:
    """The same, for a caller that has set the style, which takes a few milliseconds."""
    columns = min(len(panels), most_columns) or 1
    rows = math.ceil(len(panels) / columns)
    width, height = columns * PANEL_WIDTH, rows * PANEL_HEIGHT + _TOP * bool(heading)
    figure = NotebookFigure(figsize=(width, height))
    if heading:
        figure.suptitle(style.literal(heading), y=1 - 0.08 / height, fontsize=10, wrap=True)
    for place, panel in enumerate(panels):
        row, column = divmod(place, columns)
        legend = _LEGEND_ROW * _legend_shape(panel)[0]
        wide, high = PANEL_WIDTH - _LEFT - _RIGHT, PANEL_HEIGHT - _BOTTOM - _TOP - legend
        left, bottom = column * PANEL_WIDTH + _LEFT, (rows - 1 - row) * PANEL_HEIGHT + _BOTTOM
        axes = figure.add_axes((left / width, bottom / height, wide / width, high / height))
        title = style.literal(_shortened(panel.title, _LONGEST_TITLE))
        axes.set_title(title, loc="left", y=1, pad=72 * legend + 7, weight="bold")
        axes.set_xlabel(style.literal(panel.x_label))
        axes.tick_params(bottom=False, left=False, pad=1)  # the grid marks the ticks
        axes.xaxis.set_label_coords(0.5, -0.25 / high)
        axes.yaxis.set_label_coords(-0.5 / wide, 0.5)
        if isinstance(panel, BarPanel):
            _draw_bars(axes, panel)
        else:
            _draw_lines(axes, panel)
        for axis in (axes.xaxis, axes.yaxis):
            axis.get_major_ticks(1)  # later ticks copy the first, whatever the style is by then
    return figure


def redraw(panel: Panel) -> Figure:
    """As `lay_out([panel])`, but valid only until the next call.

    Making axes, ticks and a legend is much of a chart's cost, so a panel that differs from a
    recent one only in its numbers gets that one's figure, with the lines moved.
    """
    if isinstance(panel, BarPanel) or panel.is_log or not all(map(_is_plain, panel.curves)):
        return lay_out([panel])
    figure = _kept_figure(_without_numbers(panel))
    axes = figure.axes[0]
    points = [
        *((curve.x, curve.y) for curve in panel.curves),
        *(([mark.x], [mark.y]) for mark in panel.marks),
        *(([0, 1], [each.y, each.y]) for each in panel.benchmarks),
    ]
    for line, (x, y) in zip(axes.lines, points, strict=True):
        line.set_data(x, y)
    axes.set_xlabel(style.literal(panel.x_label))
    # A benchmark is measured through the old limits, and loses digits if those are far off.
    axes.set_ylim(0, 1, auto=True)
    axes.relim()
    axes.autoscale_view()
    _set_ticks(axes, np.asarray(panel.curves[0].x))
    return figure


def _is_plain(curve: Curve) -> bool:
    is_numeric = np.asarray(curve.x).dtype.kind in "fiu"
    return is_numeric and curve.half_widths is None and curve.shade is None


@lru_cache(maxsize=16)
def _kept_figure(panel: LinePanel) -> Figure:
    return lay_out([panel])


def _without_numbers(panel: LinePanel) -> LinePanel:
    def zeros(values: Any) -> tuple[int, ...]:
        return (0,) * min(np.size(values), _FEW_POINTS + 1)  # a short curve has markers

    return replace(
        panel,
        x_label="",  # it may quote a number
        curves=tuple(replace(each, x=zeros(each.x), y=zeros(each.x)) for each in panel.curves),
        marks=tuple(replace(each, x=0, y=0) for each in panel.marks),
        benchmarks=tuple(replace(each, y=0) for each in panel.benchmarks),
    )


def _draw_lines(axes: Axes, panel: LinePanel) -> None:
    drawn: list[tuple[Any, str]] = []
    look: dict[str, Any]
    plain = 0
    for curve in panel.curves:
        if curve.role:
            look = {"color": _COLOURS[curve.role], **_LINES[curve.role]}
        else:
            turn = plain % len(style.COLOURS)
            look = {"color": style.COLOURS[turn], "linestyle": style.DASHES[turn]}
            plain += 1
        x, look["marker"] = np.asarray(curve.x), "o" if np.size(curve.x) <= _FEW_POINTS else ""
        if x.dtype.kind == "U":  # nothing lies between two words
            x = np.array([style.literal(word) for word in x])
            look |= {"linestyle": "", "marker": "o"}
        if curve.shade is not None:
            colour, size = colormaps["viridis"](0.9 * curve.shade), 2 if x.size > 100 else 3.5
            look = {"color": colour, "linestyle": "", "marker": "o", "ms": size, "mew": 0}
        drawn.append((axes.plot(x, curve.y, **look)[0], curve.label))
        if curve.half_widths is not None:
            ends = np.subtract(curve.y, curve.half_widths), np.add(curve.y, curve.half_widths)
            axes.vlines(x, *ends, color=look["color"], linewidth=1)
    for mark in panel.marks:
        look = {"color": _COLOURS[mark.role], "linestyle": "", "zorder": 3, **_MARKERS[mark.role]}
        drawn.append((axes.plot(mark.x, mark.y, **look)[0], mark.label))
    for each in panel.benchmarks:
        look = {"color": _COLOURS[each.role], "linewidth": 1.2, **_LINES[each.role], "zorder": 1.8}
        drawn.append((axes.axhline(each.y, **look), each.label))
    axes.autoscale_view()
    axes.set_ylabel(style.literal(panel.y_label))
    _set_ticks(axes, np.asarray(panel.curves[0].x))
    if panel.is_log:
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
    entries = [(line, _shortened(label, _LEGEND_CHARACTERS)) for line, label in drawn if label]
    if labelled := [(line, style.literal(label)) for line, label in entries]:
        columns = _legend_shape(panel)[1]
        axes.legend(
            *zip(*_by_column(labelled, columns), strict=True),
            loc="lower left",
            bbox_to_anchor=(0, 1.01),
            ncols=columns,
            borderaxespad=0,
            borderpad=0.1,
            labelspacing=0.3,
            columnspacing=1.1,
            handlelength=1.6,
            handletextpad=0.4,
        )


def _set_ticks(axes: Axes, x: np.ndarray) -> None:
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    if np.abs(axes.get_ylim()).max() < 1e5:
        axes.yaxis.set_major_formatter(ScalarFormatter(useOffset=False))
        axes.ticklabel_format(axis="y", scilimits=(-3, 6))
    else:
        axes.yaxis.set_major_formatter(EngFormatter(sep=""))  # 250k fits the margin
    if x.dtype.kind == "U":
        axes.margins(x=0.2)
    elif x.dtype.kind == "M":
        dates = AutoDateLocator(minticks=3, maxticks=7)
        axes.xaxis.set(major_locator=dates, major_formatter=ConciseDateFormatter(dates))
    elif x.dtype.kind in "fiu":
        whole = bool(np.all(x == np.round(x)))
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole))


def _draw_bars(axes: Axes, panel: BarPanel) -> None:
    """Each label stands above its bar, where it has the whole width."""
    for row, bar in enumerate(panel.bars):
        axes.barh(row, bar.value, height=0.36, color=_COLOURS[bar.role], xerr=bar.half_width)
        doubt = f" ± {margin(bar.half_width)}" if bar.half_width else ""
        text = style.literal(f" {bar.label}: {significant(bar.value, 4)}{doubt}")
        axes.text(0, row - 0.22, text, va="bottom", fontsize=9)
    axes.set(yticks=[], ylim=(max(len(panel.bars), 3) - 0.6, -0.75))
    axes.set_xlim(left=0)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def _by_column(entries: list[Any], columns: int) -> list[Any]:
    """matplotlib fills a legend column by column, but people read it row by row."""
    return [entry for first in range(columns) for entry in entries[first::columns]]


def _legend_shape(panel: Panel) -> tuple[int, int]:
    """Rows and columns: as many columns as fit."""
    if isinstance(panel, BarPanel):
        return 0, 0
    parts: list[Any] = [*panel.curves, *panel.marks, *panel.benchmarks]
    widths = [len(each.label) + 5 for each in parts if each.label]
    if not widths:
        return 0, 0
    for columns in range(len(widths), 0, -1):
        if sum(max(widths[first::columns]) for first in range(columns)) <= _LEGEND_CHARACTERS:
            break
    return math.ceil(len(widths) / columns), columns


def _shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"
