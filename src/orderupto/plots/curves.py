"""Outputs against the input that takes the most values, for a sweep and for an array result."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from orderupto.declaration import Floats, Result
from orderupto.plots.panels import MOST_CURVES, Curve, LinePanel

MOST_POINTS = 5_000
Z_95 = 1.96
_MOST_NAMES, _SHADES = 8, 5
_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2
_LABEL = "label"  # the name of a sweep's case

Inputs = Mapping[str, list[Any]]


@dataclass(frozen=True)
class Series:
    """One number at each point. `entry` names it, if its output has several."""

    entry: str
    values: Floats
    errors: Floats | None = None


@dataclass(frozen=True)
class _Group:
    """The points of one curve, or of one shade of a cloud."""

    label: str
    rows: np.ndarray
    shade: float | None = None


def sampled(points: int) -> np.ndarray:
    """Up to `MOST_POINTS` indices, spread evenly but in step with no axis of a grid."""
    if points <= MOST_POINTS:
        return np.arange(points)
    return np.unique((np.arange(MOST_POINTS) * _GOLDEN_RATIO % 1 * points).astype(int))


def curve_panels(
    result: Result, arrays: Mapping[str, np.ndarray], outputs: Sequence[str]
) -> list[LinePanel]:
    """The panels of a result. `arrays` are its inputs that are not scalars."""
    shape = np.broadcast_shapes(*(values.shape for values in arrays.values()))
    places = np.unravel_index(sampled(math.prod(shape)), shape)
    inputs = {name: np.broadcast_to(each, shape)[places].tolist() for name, each in arrays.items()}

    def by_echelon(name: str) -> Floats:
        cells = getattr(result, name)[places]
        gap = np.full(max(map(np.shape, cells)), np.nan)  # for a point where it is not defined
        rows = np.array([gap if cell is None else cell for cell in cells], dtype=float)
        return rows.reshape(len(cells), -1).T

    series = {}
    for name in outputs:
        values, has_errors = by_echelon(name), getattr(result, f"{name}_se", None) is not None
        errors = by_echelon(f"{name}_se") if has_errors else [None] * len(values)
        series[name] = [
            Series(f"echelon {place}", *pair)
            for place, pair in enumerate(zip(values, errors, strict=True), start=1)
            if np.isfinite(pair[0]).any()
        ]
    return against_input(inputs, series)


def against_input(inputs: Inputs, outputs: Mapping[str, Sequence[Series]]) -> list[LinePanel]:
    """A panel for each output, or for each of its entries if that would be too many curves."""
    size = max((len(each.values) for series in outputs.values() for each in series), default=0)
    if not size:
        return []
    x_label, x, others = _horizontal_axis(inputs, size)
    groups = _groups(others, size)
    is_log = x.dtype.kind == "f" and x.min() > 0 and np.median(x) < 0.1 * x.max()
    panels = []
    for name, series in outputs.items():
        title = name.replace("_", " ").capitalize()
        fits = groups[0].shade is None and len(groups) * len(series) <= MOST_CURVES
        for part in [series] if series and fits else [[each] for each in series]:
            curves = [_curve(x, each, group, len(part) > 1) for each in part for group in groups]
            entry = part[0].entry
            heading = entry if entry.startswith(name) else f"{title}, {entry}"
            heading = heading if len(part) < len(series) else title
            panels.append(LinePanel(heading, x_label, name, curves, is_log=bool(is_log)))
    return panels


def _curve(x: np.ndarray, series: Series, group: _Group, names_entry: bool) -> Curve:
    rows = group.rows
    if x.dtype.kind == "f":
        rows = rows[np.argsort(x[rows], kind="stable")]
    label = ", ".join(filter(None, [series.entry if names_entry else "", group.label]))
    bars = None if series.errors is None or group.shade is not None else Z_95 * series.errors[rows]
    return Curve(label, x[rows], series.values[rows], half_widths=bars, shade=group.shade)


def _horizontal_axis(inputs: Inputs, size: int) -> tuple[str, np.ndarray, Inputs]:
    """Its name, each point's place on it, and the inputs that are left to tell points apart."""

    def without(name: str, among: Inputs) -> Inputs:
        return {key: values for key, values in among.items() if key != name}

    telling = _telling(inputs)
    name = max(telling, key=lambda name: _levels(telling[name]), default="")
    if name and not _numeric(telling) and (levels := _levels(telling[name])) <= _MOST_NAMES:
        names = [textwrap.fill(_text(value), 48 // levels) for value in telling[name]]
        return name, np.array(names), without(name, telling)
    for name in [*_numeric(telling), *_numeric(inputs)]:
        if _levels(inputs[name]) > 1 or size == 1:
            return name, np.array(inputs[name], dtype=float), without(name, inputs)
    return "point", np.arange(1.0, size + 1), {}


def _groups(others: Inputs, size: int) -> list[_Group]:
    """A curve for each setting of the other inputs, or a cloud if there are too many."""
    telling, settings = _telling(others), dict[str, list[int]]()
    for row in range(size):
        parts = [_setting(name, _text(values[row])) for name, values in telling.items()]
        settings.setdefault(", ".join(parts), []).append(row)
        if len(settings) > MOST_CURVES:
            break
    else:
        return [_Group(label, np.array(rows)) for label, rows in settings.items()]
    name = next((name for name in _numeric(others) if _levels(others[name]) > 1), None)
    if name is None:
        return [_Group("", np.arange(size), shade=0)]
    levels = np.unique(others[name])
    bands, groups = np.array_split(levels, min(_SHADES, len(levels))), []
    for place, band in enumerate(bands):
        span = " to ".join(dict.fromkeys(f"{end:.3g}" for end in (band[0], band[-1])))
        rows = np.flatnonzero(np.isin(others[name], band))
        groups.append(
            _Group(span if place else _setting(name, span), rows, place / (len(bands) - 1))
        )
    return groups


def _numeric(inputs: Inputs) -> list[str]:
    """The inputs that are finite numbers, most values first. A real input counts twice."""
    weights = {
        name: _levels(values) * (1 + any(value % 1 for value in values))
        for name, values in inputs.items()
        if all(type(value) in (int, float) and math.isfinite(value) for value in values)
    }
    return sorted(weights, key=lambda name: -weights[name])


def _telling(inputs: Inputs) -> Inputs:
    """The inputs that tell points apart. A case's label stands for the inputs that it sets."""
    labels = inputs.get(_LABEL, [])

    def follows_label(values: list[Any]) -> bool:
        return _levels(list(zip(labels, values, strict=True))) == _levels(labels)

    return {
        name: values
        for name, values in inputs.items()
        if _levels(values) > 1
        and (name == _LABEL or not (labels and all(labels) and follows_label(values)))
    }


def _levels(values: list[Any]) -> int:
    return len(set(map(str, values)))


def _setting(name: str, text: str) -> str:
    return text if name == _LABEL else f"{name.removeprefix('policy_parameters.')} = {text}"


def _text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    if value is None or value != value:
        return "left out"
    return f"{value:g}" if isinstance(value, float) else str(value)
