"""A first figure of any sweep: choose its points and outputs, and let `plots` draw them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from matplotlib.figure import Figure

from orderupto.plots.curves import Z_95, Series, against_input, sampled
from orderupto.plots.drawing import lay_out
from orderupto.plots.panels import LinePanel
from orderupto.sweeps.own_model import STATUS
from orderupto.sweeps.store import read_metadata
from orderupto.sweeps.summary import OK, UNSETTLED, summarise

MAX_OUTPUTS, MAX_PANELS = 6, 24
_FIRST = {"simulate": ["cost", "fill_rate", "stock_sd", "bullwhip", "total_stock_sd"]}


def quick_look(path: Path) -> Figure:
    metadata, counts = read_metadata(path), summarise(path).counts
    # The outputs of an unsettled run may be huge, and would flatten all the others.
    table = _sample(path, metadata, OK if counts[OK] else UNSETTLED)
    varied = {name: table[name].to_pylist() for name in metadata["varied"]}
    panels = against_input(varied, _outputs(table, metadata))
    notes = [f"{metadata['name']}: {counts.total():,} point{'s' * (counts.total() > 1)}"]
    if len(table) < counts.total():
        notes.append(f"{len(table):,} shown")
    if not counts[OK]:
        notes.append("none has settled")
    if any(curve.half_widths is not None for panel in panels for curve in panel.curves):
        notes.append(f"bars are ±{Z_95} standard errors")
    if len(panels) > MAX_PANELS:
        notes.append(f"{len(panels) - MAX_PANELS} more panels do not fit")
    if not panels:
        notes.append("no output is a number")
    return lay_out(_one_legend(panels[:MAX_PANELS]), most_columns=3, heading=", ".join(notes))


def _one_legend(panels: list[LinePanel]) -> list[LinePanel]:
    """Only the first panel has a legend, if all would have the same."""
    if len({tuple(curve.label for curve in panel.curves) for panel in panels}) > 1:
        return panels
    return panels[:1] + [
        replace(panel, curves=[replace(curve, label="") for curve in panel.curves])
        for panel in panels[1:]
    ]


def _sample(path: Path, metadata: dict[str, Any], status: str) -> pa.Table:
    """Points of this status, spread evenly over the file."""

    def with_status(table: pa.Table) -> pa.Table:
        return table.filter(pc.starts_with(table[STATUS].cast(pa.string()), status))

    with pq.ParquetFile(path, read_dictionary=[STATUS]) as file:
        numbers = [each.name for each in file.schema_arrow if _is_number(each.type)]
        outputs = [name for name in numbers if name not in metadata["inputs"]]
        columns = list(dict.fromkeys([*metadata["varied"], *outputs]))
        parts: list[pa.Table] = []
        start, rows = 0, sampled(file.metadata.num_rows)
        for group in range(file.num_row_groups):
            table = file.read_row_group(group, columns=[*columns, STATUS])
            inside = rows[(start <= rows) & (rows < start + len(table))]
            part = with_status(table.take(inside - start))
            if not parts and not len(part):  # so that a lone valid point is not missed
                part = with_status(table).slice(0, 1)
            parts += [part] * (len(part) > 0)
            start += len(table)
    return pa.concat_tables(parts).select(columns)


def _is_number(kind: pa.DataType) -> bool:
    return pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_boolean(kind)


def _outputs(table: pa.Table, metadata: dict[str, Any]) -> dict[str, list[Series]]:
    """The first few outputs, each with its entries and their standard errors."""
    model = metadata["sweep"]["model"]
    columns = {
        name: np.array(table[name].to_pylist(), dtype=float)
        for name in table.column_names
        if name not in metadata["varied"]
    }
    columns = {name: values for name, values in columns.items() if np.isfinite(values).any()}
    outputs: dict[str, list[Series]] = {}
    for name, values in columns.items():
        output, dot, entry = name.partition(".")
        is_error = output.endswith("_se") and output.removesuffix("_se") + dot + entry in columns
        has_no_prices = (model, name) == ("simulate", "cost") and not values.any()
        if not is_error and not has_no_prices:
            errors = columns.get(f"{output}_se{dot}{entry}")
            outputs.setdefault(output, []).append(Series(name, values, errors))
    if model == "simulate" and len(outputs.get("stock_sd", ())) == 1:
        outputs.pop("total_stock_sd", None)  # the same panel again
    chosen = [name for name in _FIRST.get(model, outputs) if name in outputs][:MAX_OUTPUTS]
    while len(chosen) > 1 and sum(len(outputs[name]) for name in chosen) > MAX_PANELS:
        chosen.pop()
    return {name: outputs[name] for name in chosen}
