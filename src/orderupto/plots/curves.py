"""A result for arrays of inputs: each main output against the input on the longest axis."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from orderupto.declaration import Result
from orderupto.plots.panels import Curve, LinePanel, Panel
from orderupto.plots.paths import MOST_CURVES, spread
from orderupto.plots.values import as_text

_MOST_POINTS = 2000


def curve_panels(
    result: Result, arrays: Mapping[str, np.ndarray], outputs: Sequence[str]
) -> list[Panel]:
    """`arrays` are the inputs that are no scalars. The other axes give the curves."""
    shape = np.broadcast_shapes(*(values.shape for values in arrays.values()))
    columns = {name: np.broadcast_to(values, shape) for name, values in arrays.items()}
    axis = int(np.argmax(shape))
    x_name = _input_along(axis, columns)
    others = (*shape[:axis], *shape[axis + 1 :])
    count = int(np.prod(others))
    points = np.array(spread(shape[axis], _MOST_POINTS))
    rows: list[tuple[Any, ...]] = []
    for place in spread(count):
        index = [int(each) for each in np.unravel_index(place, others)]
        rows.append((*index[:axis], points, *index[axis:]))
    labels = _labels(rows, {name: each for name, each in columns.items() if name != x_name})

    panels: list[Panel] = []
    for name in outputs:
        curves = [
            curve
            for row, label in zip(rows, labels, strict=True)
            for curve in _curves(label, columns[x_name][row], getattr(result, name)[row])
        ]
        if curves:
            whole = len(curves) * count // len(rows)
            shown = [curves[place] for place in spread(len(curves))]
            part = f" ({MOST_CURVES} of {whole:,} curves)" if whole > MOST_CURVES else ""
            title = f"{name.replace('_', ' ').capitalize()}{part}"
            panels.append(LinePanel(title, x_name, name, shown))
    return panels


def _input_along(axis: int, columns: Mapping[str, np.ndarray]) -> str:
    """The input with most values along the axis."""

    def distinct(name: str) -> int:
        line = np.moveaxis(columns[name], axis, -1)[(0,) * (columns[name].ndim - 1)]
        return len(set(line[:_MOST_POINTS].tolist()))

    return max(columns, key=distinct)


def _labels(rows: list[tuple[Any, ...]], columns: Mapping[str, np.ndarray]) -> list[str]:
    """Each row, by the inputs that set it apart."""
    firsts = {name: [as_text(each[row][0], 4) for row in rows] for name, each in columns.items()}
    telling = {name: texts for name, texts in firsts.items() if len(set(texts)) > 1}
    return [
        ", ".join(f"{name} = {texts[place]}" for name, texts in telling.items())
        for place in range(len(rows))
    ]


def _curves(label: str, x: np.ndarray, values: np.ndarray) -> list[Curve]:
    """One curve, or one for each echelon. An output that is not defined leaves a gap."""
    defined = [value for value in values if value is not None]
    if not defined:
        return []
    gap = np.full(np.shape(defined[0]), np.nan)
    y = np.array([gap if value is None else value for value in values], dtype=float)
    if x.dtype == object or np.isnan(x).any():
        x = np.array([as_text(value, 4) for value in x])
    else:
        order = np.argsort(x, kind="stable")
        x, y = x[order], y[order]
    if y.ndim == 1:
        return [Curve(label, x, y)]
    return [
        Curve(f"echelon {place + 1}, {label}".removesuffix(", "), x, entry)
        for place, entry in enumerate(y.T)
    ]
