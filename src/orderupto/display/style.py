"""One look for every figure: Okabe-Ito colours, each with a dash pattern of its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.figure import Figure

from orderupto.display.notebook_figure import NotebookFigure
from orderupto.files.atomic import replacing

BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, BLACK, GREY = "#E69F00", "#56B4E9", "#1a1a1a", "#767676"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)
DASHES = ("-", "--", "-.", ":", (0, (5, 1.5, 1, 1.5, 1, 1.5)), (0, (8, 2)))
MARKERS = ("o", "s", "^", "D", "v", "P")
WIDTH = 7.0  # inches: the text width of a two-column journal page

_SETTINGS: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=DASHES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.grid": True,
    "axes.axisbelow": True,
    "font.family": "STIXGeneral",
    "font.size": 10,
    "grid.color": "#e8e8e8",
    "grid.linewidth": 0.6,
    "image.cmap": "cividis",
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "mathtext.fontset": "stix",
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
    "svg.hashsalt": "orderupto",
}
# Without a date in the file, the same figure is the same bytes.
_NO_DATE = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


@contextmanager
def styled() -> Iterator[None]:
    """Draw and save figures inside this block. The caller's own settings return after it."""
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_SETTINGS)
        yield


def new_figure(
    rows: int = 1,
    columns: int = 1,
    *,
    height: float = 3.2,
    width: float = WIDTH,
    sharex: Any = False,
    sharey: Any = False,
) -> tuple[Figure, Any]:
    """A figure and its axes, outside pyplot's global state."""
    figure = NotebookFigure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, sharex=sharex, sharey=sharey)


def load_renderer() -> None:
    """A process's first figure takes longer than the next, for imports and fonts."""
    with styled():
        figure = Figure(figsize=(1, 1))
        figure.subplots().scatter([0], [0], c=[0])
        figure.savefig(BytesIO(), format="png")


def legend_above(figure: Figure, axes: Any) -> None:
    """One legend for all panels, from the labelled lines of `axes`."""
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=min(len(labels), 5))


def shades(count: int) -> Any:
    """Blues from light to mid-dark, on all of which black lines and labels can be read."""
    return mpl.colormaps["Blues"]([0.03 + 0.62 * index / (count - 1) for index in range(count)])


def label_contours(lines: Any) -> None:
    """Label each contour where it is farthest from the frame, so that no label is cut."""
    to_frame = lines.axes.transData + lines.axes.transAxes.inverted()
    places = []
    for path in lines.get_paths():
        shares = to_frame.transform(path.vertices)
        depths = np.minimum(shares, 1 - shares).min(axis=1)
        if depths.max(initial=0) > 0.05:
            places.append(path.vertices[depths.argmax()])
    lines.clabel(manual=places, fontsize=8, fmt=lambda level: f"{level:g}".replace("-", "−"))


def literal(text: object) -> str:
    """A user's text for a label, so that `$` is a dollar sign and not the start of a formula."""
    return str(text).replace("$", r"\$")


def save_figure(figure: Figure, *paths: Path, dpi: int | None = None) -> None:
    """Write one figure in the format of each path's suffix."""
    for path in paths:
        kind = path.suffix.lstrip(".")
        with replacing(path) as scratch:
            figure.savefig(scratch, format=kind, dpi=dpi, metadata=_NO_DATE.get(kind))
        figure.set_layout_engine("none")  # the layout is settled, and is the slow part
