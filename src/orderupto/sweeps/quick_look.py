"""A first figure of any sweep: its outputs against the input that takes the most values."""

import math
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from orderupto.declaration import Floats
from orderupto.display import style
from orderupto.sweeps.own_model import LABEL, STATUS
from orderupto.sweeps.store import read_metadata
from orderupto.sweeps.summary import OK

MAX_POINTS = 5_000
MAX_OUTPUTS, MAX_PANELS = 6, 24
_FIRST = {"simulate": ["cost", "fill_rate", "stock_sd", "bullwhip", "total_stock_sd"]}
_FEW = 25
_STEPS = [1, 2, 5, 10]
_GOLDEN = (math.sqrt(5) - 1) / 2
_Z_95 = 1.96
Varied = dict[str, list[Any]]


@dataclass(frozen=True)
class Panel:
    """One plain column, and its standard error if the table has one."""

    name: str
    values: Floats
    errors: Floats | None


def quick_look(path: Path) -> Figure:
    metadata, size = read_metadata(path), pq.read_metadata(path).num_rows
    table = _sample(path, metadata["varied"], metadata["inputs"])
    varied = {name: table[name].to_pylist() for name in metadata["varied"]}
    panels, left_out = _panels(table, metadata)
    across, positions, ticks = _horizontal_axis(varied, len(table))
    others = {name: values for name, values in varied.items() if name != across and not ticks}
    series = _series(others, len(table))
    is_cloud = len(series) > len(style.COLOURS)
    shading = next(iter(_numeric(others)), None) if is_cloud else None

    has_legend = not is_cloud and len(series) > 1
    figure, grid = _layout(len(panels), math.ceil(len(series) / 2) * has_legend, bool(shading))
    for axes, panel in zip(grid, panels, strict=False):
        axes.set(xlabel=style.literal(across), ylabel=style.literal(panel.name))
        if is_cloud:
            colours = others[shading] if shading else style.BLUE
            axes.scatter(positions, panel.values, c=colours, s=5, linewidths=0)
        else:
            _draw_lines(axes, positions, panel, series, joined=not ticks)
        _set_scale(axes, positions, ticks)
    if shading and panels:
        bar = figure.add_axes((0.915, 0.15, 0.015, 0.7))
        steps = MaxNLocator("auto", integer=isinstance(others[shading][0], int), steps=_STEPS)
        figure.colorbar(grid[0].collections[0], cax=bar, ticks=steps, label=style.literal(shading))
    elif has_legend and panels:
        figure.legend(grid[0].lines, map(style.literal, series), loc="lower center", ncols=2)
    notes = [f"{metadata['name']}: {size:,} points"]
    notes += [f"{len(table):,} shown"] * (len(table) < size)
    notes += ["bars are ±1.96 standard errors"] * (
        not is_cloud and any(panel.errors is not None for panel in panels)
    )
    notes += [f"{left_out} more panels do not fit"] * (left_out > 0)
    notes += ["no output is a number"] * (not panels)
    figure.suptitle(style.literal(", ".join(notes)), y=1 - 0.1 / figure.get_figheight())
    return figure


def _sample(path: Path, varied: list[str], inputs: list[str]) -> pa.Table:
    """Valid points spread evenly over the file, in step with no axis of the grid."""
    with pq.ParquetFile(path, read_dictionary=[STATUS]) as file:
        schema, size = file.schema_arrow, file.metadata.num_rows
        outputs = [
            each.name for each in schema if _is_number(each.type) and each.name not in inputs
        ]
        columns = list(dict.fromkeys([*varied, *outputs]))
        parts: list[pa.Table] = []
        start = 0
        for group in range(file.num_row_groups):
            table = file.read_row_group(group, columns=[*columns, STATUS])
            rows = np.arange(start, start + len(table)) * _GOLDEN
            part = _valid(table.take(np.flatnonzero(rows - np.floor(rows) < MAX_POINTS / size)))
            if not parts and not len(part):  # so that a lone valid point is not missed
                part = _valid(table).slice(0, 1)
            parts += [part] * (len(part) > 0)
            start += len(table)
    return pa.concat_tables(parts).select(columns)


def _valid(table: pa.Table) -> pa.Table:
    return table.filter(pc.equal(table[STATUS], OK))


def _is_number(kind: pa.DataType) -> bool:
    return bool(
        pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_boolean(kind)
    )


def _panels(table: pa.Table, metadata: dict[str, Any]) -> tuple[list[Panel], int]:
    """The first few outputs, each with all its echelons, and how many of those do not fit."""
    model = metadata["sweep"]["model"]
    outputs: dict[str, list[Panel]] = {}
    for name in table.column_names:
        output, dot, entry = name.partition(".")
        is_error = (
            output.endswith("_se")
            and output.removesuffix("_se") + dot + entry in table.column_names
        )
        if name in metadata["varied"] or is_error:
            continue
        values, error = _floats(table, name), f"{output}_se{dot}{entry}"
        # A simulation that was given no prices costs nothing.
        if np.isfinite(values).any() and (values.any() or (model, name) != ("simulate", "cost")):
            errors = _floats(table, error) if error in table.column_names else None
            known = errors is not None and np.isfinite(errors).any()
            outputs.setdefault(output, []).append(Panel(name, values, errors if known else None))
    if model == "simulate" and len(outputs.get("stock_sd", ())) == 1:
        outputs.pop("total_stock_sd", None)  # the same panel again
    chosen = [name for name in _FIRST.get(model, outputs) if name in outputs][:MAX_OUTPUTS]
    while len(chosen) > 1 and sum(len(outputs[name]) for name in chosen) > MAX_PANELS:
        chosen.pop()
    panels = [panel for name in chosen for panel in outputs[name]]
    return panels[:MAX_PANELS], max(len(panels) - MAX_PANELS, 0)


def _floats(table: pa.Table, name: str) -> Floats:
    return np.array(table[name].to_pylist(), dtype=float)


def _levels(values: list[Any]) -> int:
    return len(set(map(str, values)))


def _numeric(varied: Varied) -> list[str]:
    """The inputs that are finite numbers, most values first. A real input counts twice."""
    names = [
        name
        for name, values in varied.items()
        if all(type(value) in (int, float) and math.isfinite(value) for value in values)
    ]
    weights = {name: 1 + isinstance(varied[name][0], float) for name in names}
    return sorted(names, key=lambda name: -weights[name] * _levels(varied[name]))


def _horizontal_axis(varied: Varied, size: int) -> tuple[str, Floats, list[str]]:
    """Its name, each point's position, and a name for each point where no input is a number."""
    for name in _numeric(varied):
        if _levels(varied[name]) > 1 or size == 1:
            return name, np.array(varied[name], dtype=float), []
    if varied and size <= len(style.COLOURS):
        return "", np.arange(size, dtype=float), _labels(varied, size)
    return "point", np.arange(1.0, size + 1), []


def _labels(inputs: Varied, size: int) -> list[str]:
    """A case's label stands for the inputs that it settles."""
    labels = inputs.get(LABEL, [])
    if labels and all(labels):
        settled = [
            name
            for name, values in inputs.items()
            if name != LABEL and _levels(list(zip(labels, values, strict=True))) == _levels(labels)
        ]
        inputs = {name: values for name, values in inputs.items() if name not in settled}

    def entry(name: str, value: Any) -> str:
        shown = f"{value:g}" if isinstance(value, float) else str(value)
        return (shown if name == LABEL else f"{name} = {shown}")[:50]

    return [
        ", ".join(
            entry(name, cells[row])
            for name, cells in inputs.items()
            if cells[row] not in (None, "")
        )
        or "default"
        for row in range(size)
    ]


def _series(others: Varied, size: int) -> dict[str, list[int]]:
    """The rows of each setting of the other inputs."""
    rows: dict[str, list[int]] = {}
    for row, label in enumerate(_labels(others, size)):
        rows.setdefault(label, []).append(row)
    return rows


def _layout(panels: int, legend_rows: int, has_bar: bool) -> tuple[Figure, list[Any]]:
    """Margins in inches, because fitting them to the labels would draw everything twice."""
    columns = min(panels, 3 if panels <= 9 else 4) or 1
    rows = math.ceil(panels / columns) or 1
    top, bottom, right = 0.55, 0.55 + 0.25 * legend_rows, 1.0 if has_bar else 0.2
    width, height = max(3.1 * columns, 6.2) + right, 2.35 * rows + top + bottom - 0.55
    figure = Figure(figsize=(width, height))
    cells = figure.add_gridspec(
        rows,
        columns,
        left=0.8 / width,
        right=1 - right / width,
        top=1 - top / height,
        bottom=bottom / height,
        wspace=0.36,
        hspace=0.36,
    )
    return figure, [figure.add_subplot(cells[index]) for index in range(panels)]


def _draw_lines(
    axes: Any, positions: Floats, panel: Panel, series: dict[str, list[int]], joined: bool
) -> None:
    for members, marker in zip(series.values(), style.MARKERS, strict=False):
        rows = np.array(members)[np.argsort(positions[members], kind="stable")]
        across, values = positions[rows], panel.values[rows]
        look = {"marker": marker * (len(rows) <= _FEW)} | ({} if joined else {"linestyle": ""})
        (line,) = axes.plot(across, values, **look)
        if panel.errors is not None:
            reach = _Z_95 * panel.errors[rows]
            axes.vlines(across, values - reach, values + reach, color=line.get_color(), lw=1)


def _set_scale(axes: Any, positions: Floats, ticks: list[str]) -> None:
    if ticks:
        names = [
            style.literal(textwrap.fill(tick, 44 // len(ticks), max_lines=3, placeholder="…"))
            for tick in ticks
        ]
        axes.set_xticks(positions, names, fontsize=8)
        axes.set_xlim(-0.5, len(ticks) - 0.5)
    elif positions.min() > 0 and np.median(positions) < 0.1 * positions.max():
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
    elif np.all(positions % 1 == 0):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=_STEPS))
