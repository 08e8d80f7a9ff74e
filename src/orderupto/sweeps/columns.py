"""Batches as Arrow tables. The types follow from the sweep alone, so all chunks share them."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from orderupto.declaration import Choice, Number, Output, Parameter
from orderupto.declaration.parameters import plain
from orderupto.sweeps import grid
from orderupto.sweeps.evaluate import OK, Batch
from orderupto.sweeps.sweep import LABEL, Sweep

STATUS = "status"
_TYPES = {float: pa.float64(), int: pa.int64(), bool: pa.bool_(), str: pa.string()}


def schema_of(sweep: Sweep) -> pa.Schema:
    """Label, inputs, varied parts of structures, outputs, status."""
    model, varied = sweep.model, grid.sample_values(sweep.factors)
    types = {LABEL: pa.string()} if LABEL in varied else {}
    for name, declaration in model.parameters.items():
        types[name] = _input_type(declaration, varied.get(name, [sweep.inputs[name]]))
    for path in (path for path in varied if "." in path):
        types[path] = pa.float64() if _are_numbers(varied[path]) else pa.string()
    for name, declared in model.outputs.items():
        types[name] = _output_type(declared)
    return pa.schema(types | {STATUS: pa.string()})


def to_table(batch: Batch, schema: pa.Schema, outputs: Iterable[str]) -> pa.Table:
    columns = {
        name: _input_column(values, schema.field(name).type)
        for name, values in batch.inputs.items()
        if name not in outputs
    }
    computed = np.concatenate([np.empty(0, int), *(rows for rows, _ in batch.outputs)])
    order = np.zeros(batch.size, dtype=int)
    order[computed] = np.arange(len(computed))
    failed = np.zeros(batch.size, dtype=bool)
    failed[list(batch.failures)] = True
    for name in outputs:
        kind = schema.field(name).type
        parts = [_output_column(values[name], kind) for _, values in batch.outputs]
        columns[name] = pa.concat_arrays(parts or [pa.nulls(0, kind)])
        if batch.failures:
            columns[name] = columns[name].take(pa.array(order, mask=failed))
        if batch.failures and name in batch.inputs:  # a decision: a failed row shows it as given
            given = _input_column(batch.inputs[name], pa.float64())
            columns[name] = pc.if_else(failed, given.cast(kind, safe=False), columns[name])
    columns[STATUS] = (
        pa.array([batch.failures.get(row, OK) for row in range(batch.size)])
        if batch.failures
        else pa.repeat(OK, batch.size)
    )
    return pa.table(columns).select(schema.names).cast(schema)


def _input_type(declaration: Parameter, values: Any) -> pa.DataType:
    if isinstance(declaration, Choice):
        return _TYPES[type(declaration.default)]
    if isinstance(declaration, Number):
        numbers = np.asarray(values, dtype=float)
        given = numbers[~np.isnan(numbers)]
        whole = declaration.whole and np.all((given == np.floor(given)) & (np.abs(given) < 2**53))
        return pa.int64() if whole else pa.float64()
    lists = [plain(value) for value in values if value is not None]
    flat = lists and all(isinstance(value, list) and _are_numbers(value) for value in lists)
    return pa.list_(pa.float64()) if flat else pa.string()


def _output_type(declared: Output) -> pa.DataType:
    kind = _TYPES[declared.dtype]
    for _ in range(declared.ndim):
        kind = pa.list_(kind)
    return kind


def _are_numbers(values: Iterable[Any]) -> bool:
    return all(isinstance(v, int | float | None) and not isinstance(v, bool) for v in values)


def _input_column(values: NDArray[Any], kind: pa.DataType) -> pa.Array:
    if values.dtype != object:
        return pa.array(values, mask=np.isnan(values)).cast(kind)
    cells = plain(values)
    if kind == pa.string():
        cells = [cell if isinstance(cell, str | None) else json.dumps(cell) for cell in cells]
    return pa.array(cells, type=kind)


def _output_column(values: NDArray[Any], kind: pa.DataType) -> pa.Array:
    if values.ndim == 1 and values.dtype != object:
        return pa.array(values).cast(kind)
    return pa.array(plain(values), type=kind)
