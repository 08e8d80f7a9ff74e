"""A first figure of any sweep: its outputs against the input that takes the most values."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from matplotlib.figure import Figure

from orderupto.catalogue import find_model
from orderupto.declaration import Floats
from orderupto.display import style
from orderupto.sweeps.columns import STATUS
from orderupto.sweeps.evaluate import OK
from orderupto.sweeps.store import METADATA_KEY, row_groups

MAX_POINTS = 5_000
MAX_PANELS = 6
_GOLDEN = (math.sqrt(5) - 1) / 2


def quick_look(path: Path) -> Figure:
    file = pq.read_metadata(path)
    metadata = json.loads(file.metadata[METADATA_KEY])
    table = _sample(path, file.num_rows)
    varied = {name: table[name].to_pylist() for name in metadata["varied"]}
    outputs = _outputs(table, metadata["sweep"]["model"], varied)
    across, positions = _horizontal_axis(table, varied)
    others = {name: values for name, values in varied.items() if name != across}

    columns = min(len(outputs), 3) or 1
    rows = math.ceil(len(outputs) / columns) or 1
    figure, grid = style.new_figure(rows, columns, height=0.9 + 2.1 * rows, width=8.5)
    panels = list(np.ravel(grid))
    for axes, (name, values) in zip(panels, outputs.items(), strict=False):
        axes.set(xlabel=style.literal(across), ylabel=name)
        _draw(axes, positions, values, others)
        if positions.min() > 0 and np.median(positions) < 0.1 * positions.max():
            axes.set_xscale("log")
    for unused in panels[max(len(outputs), 1) :]:
        unused.remove()
    _explain_colours(figure, panels[0], others)
    shown = f", {len(table):,} shown" if len(table) < file.num_rows else ""
    figure.suptitle(style.literal(f"{metadata['name']}: {file.num_rows:,} points{shown}"))
    return figure


def _sample(path: Path, size: int) -> pa.Table:
    """Valid points spread evenly over the file, in step with no axis of the grid."""
    parts: list[pa.Table] = []
    start = 0
    for table in row_groups(path):
        valid = np.asarray(pc.equal(table[STATUS], OK))
        chosen = valid & (np.arange(start, start + len(table)) * _GOLDEN % 1 < MAX_POINTS / size)
        if not any(map(len, parts)) and not chosen.any():
            chosen = valid & (np.cumsum(valid) == 1)
        parts.append(table.filter(chosen))
        start += len(table)
    return pa.concat_tables(parts)


def _outputs(table: pa.Table, model: str, varied: dict[str, list[Any]]) -> dict[str, Floats]:
    """The first few numeric outputs. A list stands for its last entry, such as the top echelon."""
    outputs = {}
    for name, declared in find_model(model).outputs.items():
        if declared.dtype in (float, int) and declared.ndim <= 1 and not name.endswith("_se"):
            cells = table[name].to_pylist()
            if declared.ndim:
                name, cells = f"{name} (last)", [cell[-1] if cell else None for cell in cells]
            values = np.array(cells, dtype=float)
            if np.isfinite(values).any() and name not in varied:
                outputs[name] = values
    return dict(list(outputs.items())[:MAX_PANELS])


def _levels(values: list[Any]) -> int:
    return len(set(map(str, values)))


def _numeric(varied: dict[str, list[Any]]) -> list[str]:
    """The inputs that are finite numbers, most values first. A real input counts twice."""
    names = [
        name
        for name, values in varied.items()
        if all(isinstance(value, int | float) and math.isfinite(value) for value in values)
    ]
    weights = {name: 1 + isinstance(varied[name][0], float) for name in names}
    return sorted(names, key=lambda name: -weights[name] * _levels(varied[name]))


def _horizontal_axis(table: pa.Table, varied: dict[str, list[Any]]) -> tuple[str, Floats]:
    for name in _numeric(varied):
        return name, np.array(varied[name], dtype=float)
    return "point", np.arange(1.0, len(table) + 1)


def _labels(others: dict[str, list[Any]], size: int) -> list[str]:
    def entry(name: str, value: Any) -> str:
        return f"{name} = {value:g}" if isinstance(value, float) else f"{name} = {value}"[:40]

    return [
        ", ".join(entry(name, values[row]) for name, values in others.items())
        for row in range(size)
    ]


def _draw(axes: Any, positions: Floats, values: Floats, others: dict[str, list[Any]]) -> None:
    """A line for each setting of the other inputs if they are few, and a cloud if not."""
    labels = np.array(_labels(others, len(positions)))
    series = list(dict.fromkeys(labels))
    if len(series) > len(style.COLOURS):
        colours = next((others[name] for name in _numeric(others)), style.BLUE)
        axes.scatter(positions, values, c=colours, s=5, linewidths=0)
        return
    for label, marker in zip(series, style.MARKERS, strict=False):
        rows = np.flatnonzero(labels == label)
        rows = rows[np.argsort(positions[rows], kind="stable")]
        few = len(rows) <= 25
        axes.plot(positions[rows], values[rows], marker=marker * few, label=style.literal(label))


def _explain_colours(figure: Figure, axes: Any, others: dict[str, list[Any]]) -> None:
    if axes.collections and _numeric(others):
        label = style.literal(_numeric(others)[0])
        figure.colorbar(axes.collections[0], ax=figure.axes, label=label, aspect=35)
    elif axes.lines and others:
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
