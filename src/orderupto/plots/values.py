"""A result's numbers as tables, for a notebook and for the app."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from orderupto.declaration import Result
from orderupto.declaration.results import outputs_of
from orderupto.display.formats import TextTable, margin, significant

MOST_ROWS = 10
_LONGEST_LIST = 6


def as_text(value: Any, digits: int = 6) -> str:
    """
    >>> as_text(np.arange(10) / 4), as_text(np.zeros((2, 50))), as_text(True), as_text(np.nan)
    ('0, 0.25, 0.5, … (10 in all)', '2 × 50 values', 'true', 'left out')
    """
    if value is None:
        return ""
    if isinstance(value, str | bool | np.bool_):
        return str(value).lower()
    if np.ndim(value) > 1:
        return " × ".join(map(str, np.shape(value))) + " values"
    if np.ndim(value) == 0:
        return "left out" if np.isnan(value) else significant(value, digits)
    # A thousands mark would look like the comma between two entries.
    entries = [as_text(each, digits).replace(",", "") for each in value[:_LONGEST_LIST]]
    more = [f"… ({len(value):,} in all)"] if len(value) > _LONGEST_LIST else []
    return ", ".join(entries[:3] + more if more else entries)


def output_text(result: Result, name: str, digits: int = 6) -> str:
    """A simulated value carries its standard error."""
    value, error = getattr(result, name), getattr(result, f"{name}_se", None)
    if error is None or np.ndim(value) > 1 or np.size(value) > _LONGEST_LIST:
        return as_text(value, digits)
    pairs = zip(np.atleast_1d(value), np.atleast_1d(error), strict=True)
    return ", ".join(
        as_text([each], 4) + (f" ± {margin(doubt)}" if doubt else "") for each, doubt in pairs
    )


def outputs_table(result: Result) -> TextTable:
    """A row for each output that has a value."""
    rows = [
        [name, output_text(result, name), declared.meaning.replace("`", "")]
        for name, declared in outputs_of(result).items()
        if getattr(result, name) is not None and not name.endswith("_se")
    ]
    return TextTable(["Output", "Value", "Meaning"], rows)


def points_table(
    result: Result, arrays: Mapping[str, np.ndarray], outputs: Sequence[str]
) -> TextTable:
    """A row for each of the first points: the inputs that are arrays, then the main outputs."""
    shape = np.broadcast_shapes(*(values.shape for values in arrays.values()))
    columns = {name: np.broadcast_to(values, shape) for name, values in arrays.items()}
    columns |= {name: getattr(result, name) for name in outputs}
    places = [np.unravel_index(row, shape) for row in range(min(math.prod(shape), MOST_ROWS))]
    rows = [[as_text(values[place]) for values in columns.values()] for place in places]
    return TextTable(list(columns), rows)
