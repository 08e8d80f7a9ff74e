"""Batches as Arrow tables.

The inputs' types follow from the sweep. The outputs of a user's function, and the number of
echelons, show only in the results, so the tables of two batches may need a `common_schema`.
"""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from orderupto.declaration import Choice, Model, Number, Parameter
from orderupto.declaration.parameters import plain
from orderupto.errors import InputError
from orderupto.sweeps.evaluate import Batch
from orderupto.sweeps.grid import are_whole
from orderupto.sweeps.own_model import LABEL, STATUS, Argument, function_name
from orderupto.sweeps.summary import OK
from orderupto.sweeps.sweep import Sweep

# A list from a user's function may be a long series, and not a value for each echelon.
MAX_OWN_ENTRIES = 20
_TYPES: dict[type | None, pa.DataType] = {
    float: pa.float64(),
    int: pa.int64(),
    bool: pa.bool_(),
    str: pa.string(),
    None: pa.null(),
}
_KINDS = {"f": float, "i": int, "u": int, "b": bool, "U": str}
_NARROW_TO_WIDE = [pa.bool_(), pa.int64(), pa.float64()]


def input_types(sweep: Sweep) -> dict[str, pa.DataType]:
    """Label, inputs, and varied parts of structures."""
    varied, fixed = sweep.sample_values(), sweep.inputs
    types = {LABEL: pa.string()} if LABEL in varied else {}
    for name, declaration in sweep.model.parameters.items():
        types[name] = _input_type(declaration, varied.get(name, [fixed[name]]))
    for path in (path for path in varied if "." in path):
        types[path] = pa.float64() if _are_numbers(plain(varied[path])) else pa.string()
        name = path.partition(".")[0]
        # A mapping that is empty by default, or a list that will hold more than numbers.
        if types[name] == pa.null() or types[path] == pa.string():
            types[name] = pa.string()
    return types


def to_table(batch: Batch, types: dict[str, pa.DataType], model: Model) -> pa.Table:
    """Inputs, outputs, status, and then the inputs that the model gained in a later release.

    An output takes the place of an input of the same name.
    """
    outputs = model.outputs
    declared = {name: _nested(each.dtype, each.ndim) for name, each in outputs.items()}
    columns = {name: _input_column(batch.inputs[name], kind) for name, kind in types.items()}
    for name, kind in (declared or _returned_types(batch)).items():
        column = _output_column(batch, name, kind)
        if name in types and (batch.failures or not declared):
            column = _given_where_empty(name, column, columns[name], keep_type=bool(declared))
        columns[name] = column
        if outputs[name].by_entry if declared else _is_flat_list(column.type):
            entries = _entries(name, column, None if declared else MAX_OWN_ENTRIES)
            columns |= {key: entry for key, entry in entries.items() if key not in types}
    columns[STATUS] = (
        pa.array([batch.failures.get(row, OK) for row in range(batch.size)])
        if batch.failures
        else pa.repeat(OK, batch.size)
    )
    for name in types:
        if name.partition(".")[0] in model.later_inputs:
            columns[name] = columns.pop(name)
    return pa.table(columns)


def common_schema(schemas: Iterable[pa.Schema]) -> pa.Schema:
    """Every column of these tables, in an order that does not depend on how they were split."""
    types: dict[str, pa.DataType] = {}
    order: list[str] = []
    for schema in schemas:
        for index, each in enumerate(schema):
            if each.name not in types:
                order.insert(_place_of(each.name, schema.names[:index], order), each.name)
            types[each.name] = _common_type(each.name, types.get(each.name, each.type), each.type)
    for name in order:  # an entry has its list's type, which a table without that entry may widen
        whole = types.get(name.rpartition(".")[0], pa.null())
        if _is_flat_list(whole) and {whole.value_type, types[name]} <= set(_NARROW_TO_WIDE):
            types[name] = _common_type(name, types[name], whole.value_type)
    return pa.schema([(name, types[name]) for name in order])


def _place_of(name: str, before: list[str], order: list[str]) -> int:
    """Where a column goes that earlier tables lack. `before` precede it in its own table."""
    if STATUS not in order or STATUS in before:
        return len(order)
    if name.rpartition(".")[0] not in before:  # an output that a user's function returns only now
        return order.index(STATUS)
    # An entry of a list follows the column before it, and all known entries of that column.
    family = before[-1].partition(".")[0]
    place = order.index(before[-1]) + 1
    while order[place].startswith(f"{family}."):
        place += 1
    return place


def with_schema(table: pa.Table, schema: pa.Schema) -> pa.Table:
    present = set(table.column_names)
    columns = [
        _cast(table[each.name], each.type)
        if each.name in present
        else pa.nulls(len(table), each.type)
        for each in schema
    ]
    return pa.Table.from_arrays(columns, schema=schema)


def as_json(value: Any) -> str:
    return json.dumps(value, default=function_name, skipkeys=True)


def _common_type(name: str, one: pa.DataType, other: pa.DataType) -> pa.DataType:
    if one == other or other == pa.null():
        return one
    if one == pa.null():
        return other
    if pa.types.is_list(one) and pa.types.is_list(other):
        return pa.list_(_common_type(name, one.value_type, other.value_type))
    if one in _NARROW_TO_WIDE and other in _NARROW_TO_WIDE:
        return max(one, other, key=_NARROW_TO_WIDE.index)
    first, second = (
        "a list" if pa.types.is_list(kind) else "text" if kind == pa.string() else "a number"
        for kind in (one, other)
    )
    raise InputError(
        f"'{name}' is {first} in one place and {second} in another; an output must be of one kind "
        "at every point, or None, and of the kind of any input that has its name"
    )


def _is_flat_list(kind: pa.DataType) -> bool:
    return pa.types.is_list(kind) and not pa.types.is_list(kind.value_type)


def _cast(column: Any, kind: pa.DataType) -> Any:
    return column if column.type == kind else column.cast(kind, safe=False)


def _nested(dtype: type | None, ndim: int) -> pa.DataType:
    return pa.list_(_nested(dtype, ndim - 1)) if ndim else _TYPES[dtype]


def _input_type(declaration: Parameter, values: Any) -> pa.DataType:
    if isinstance(declaration, Choice):
        return _TYPES[type(declaration.default)]
    if isinstance(declaration, Number):
        numbers = np.asarray(values, dtype=float)
        whole = declaration.whole and are_whole(numbers[~np.isnan(numbers)])
        return pa.int64() if whole else pa.float64()
    cells = [plain(value) for value in values if value is not None]
    if isinstance(declaration, Argument):
        if not cells:
            return pa.null()
        if all(isinstance(cell, bool) for cell in cells):
            return pa.bool_()
        if _are_numbers(cells):
            whole = all(isinstance(cell, int) and abs(cell) < 2**63 for cell in cells)
            return pa.int64() if whole else pa.float64()
    flat = cells and all(isinstance(cell, list) and _are_numbers(cell) for cell in cells)
    return pa.list_(pa.float64()) if flat else pa.string()


def _are_numbers(values: Iterable[Any]) -> bool:
    return all(isinstance(v, int | float | None) and not isinstance(v, bool) for v in values)


def _input_column(values: NDArray[Any], kind: pa.DataType) -> pa.Array:
    if values.dtype != object:
        return _cast(pa.array(np.ascontiguousarray(values), from_pandas=True), kind)
    if len(values) > 1 and values.strides == (0,):  # one fixed value
        return pa.repeat(_input_column(values[:1], kind)[0], len(values))
    cells = plain(values)
    if kind == pa.string():
        cells = [cell if cell is None else _as_text(cell) for cell in cells]
    elif kind == pa.float64():
        cells = [cell if cell is None else float(cell) for cell in cells]
    return pa.array(cells, type=kind)


def _as_text(value: Any) -> str:
    return as_json(value) if isinstance(value, list | dict | int | float) else function_name(value)


def _returned_types(batch: Batch) -> dict[str, pa.DataType]:
    types: dict[str, pa.DataType] = {}
    for _, outputs in batch.outputs:
        for name, values in outputs.items():
            # An empty list does not tell what it would hold.
            kind = _nested(_KINDS[values.dtype.kind] if values.size else None, values.ndim - 1)
            types[name] = _common_type(name, types.get(name, kind), kind)
    return types


def _output_column(batch: Batch, name: str, kind: pa.DataType) -> pa.Array:
    """Empty at the rows that have no such output."""
    parts = [(rows, outputs[name]) for rows, outputs in batch.outputs if name in outputs]
    if not parts:
        return pa.nulls(batch.size, kind)
    if all(values.ndim == 1 and values.dtype != object for _, values in parts):
        column = _cast(pa.array(np.concatenate([values for _, values in parts])), kind)
    else:
        column = _cast(pa.array([cell for _, values in parts for cell in plain(values)]), kind)
    computed = np.concatenate([rows for rows, _ in parts])
    if np.array_equal(computed, np.arange(batch.size)):
        return column
    order = np.full(batch.size, -1)
    order[computed] = np.arange(len(computed))
    return column.take(pa.array(order, mask=order < 0))


def _given_where_empty(name: str, column: pa.Array, given: pa.Array, keep_type: bool) -> pa.Array:
    """A decision that was not made, as in a failed row, shows as it was given."""
    kind = column.type if keep_type else _common_type(name, given.type, column.type)
    both = pa.concat_arrays([_cast(column, kind), _cast(given, kind)])
    is_empty = column.is_null().to_numpy(zero_copy_only=False)
    return both.take(np.arange(len(column)) + len(column) * is_empty)


def _entries(name: str, column: pa.Array, at_most: int | None) -> dict[str, pa.Array]:
    """A plain column for each entry of a list, such as `bullwhip.0`."""
    offsets = column.offsets.to_numpy()
    starts, lengths = offsets[:-1], np.diff(offsets)
    return {
        f"{name}.{index}": column.values.take(pa.array(starts + index, mask=lengths <= index))
        for index in range(lengths.max())[:at_most]
    }
