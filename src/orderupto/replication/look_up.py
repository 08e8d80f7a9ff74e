"""Find each cell of a printed table in a sweep, as the table's `look_up` describes."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from orderupto.declaration.records import show, to_number
from orderupto.errors import InputError, located, unknown_name
from orderupto.replication.checks import Cell, Evidence
from orderupto.replication.published import (
    BLANK,
    OUTPUT,
    LookUp,
    Published,
    Table,
    with_plain_minus,
)
from orderupto.sweeps.own_model import STATUS
from orderupto.sweeps.summary import OK

SecondMethod = Callable[[pd.Series], Mapping[str, Evidence]]
_MOST_LISTED = 8


def looked_up(
    paper: Published, sweep: Callable[[str], pd.DataFrame], function: Callable[[str], SecondMethod]
) -> Iterator[Cell]:
    """`sweep` and `function` give the table and the second method that a look-up names."""
    for table in paper.tables:
        if look_up := table.look_up:
            second_method = function(look_up.second_method) if look_up.second_method else None
            yield from _cells(table, look_up, sweep(paper.sweep_of(look_up)), second_method)


def _cells(
    table: Table, look_up: LookUp, sweep: pd.DataFrame, second_method: SecondMethod | None
) -> Iterator[Cell]:
    with located(table.item):
        common = _narrowed(sweep, look_up.where)
        for output in look_up.scale:
            _column(sweep, output)
    second_values: dict[Any, Mapping[str, Evidence]] = {}  # by point, since it may be slow
    for row, printed in table.rows.items():
        columns = [key for key, text in zip(table.columns, printed, strict=True) if text != BLANK]
        for column in columns:
            with located(f"{table.item}, row {row}, column {column}"):
                wanted = look_up.meaning(row, column)
                output = wanted.pop(OUTPUT)
                point = _the_point(_narrowed(common, wanted))
                if point[STATUS] != OK:
                    objection = f"its point of the sweep is {point[STATUS]}"
                    yield Cell(table.item, row, column, math.nan, objection=objection)
                    continue
                scale = look_up.scale.get(output, 1.0)
                value = scale * _number(_column(sweep, output)[point.name], output)
                if second_method and point.name not in second_values:
                    second_values[point.name] = second_method(point.copy())
            second = second_values.get(point.name, {}).get(output)
            if second:
                second = Evidence(second.method, scale * second.value, scale * second.tolerance)
            yield Cell(table.item, row, column, value, second)


def _column(sweep: pd.DataFrame, name: str) -> pd.Series:
    if name not in sweep.columns:
        raise InputError(unknown_name("column of the sweep", name, sweep.columns))
    return sweep[name]


def _narrowed(points: pd.DataFrame, wanted: Mapping[str, str]) -> pd.DataFrame:
    for name, text in wanted.items():
        values = _column(points, name)
        if _holds_lists(values):
            raise InputError(f"{name}: holds lists; give the sweep's cases a label, and use that")
        with located(name):
            points = points[_equals(values, text)]
        if points.empty:
            present = [show(value) for value in values.unique()[: _MOST_LISTED + 1]]
            present[_MOST_LISTED:] = ["..."] * (len(present) > _MOST_LISTED)
            raise InputError(
                f"finds no row of the sweep with {name} = {text}; the rows that are left have "
                f"{', '.join(present)}. Add the value to the sweep, or correct the table"
            )
    return points


def _equals(values: pd.Series, text: str) -> Any:
    if text == "null" and values.isna().any():
        return values.isna()
    if pd.api.types.infer_dtype(values) == "boolean":
        return values.astype(str).str.lower() == text.lower()
    if pd.api.types.is_numeric_dtype(values):
        number = math.inf if text.lstrip(".") == "inf" else to_number(with_plain_minus(text))
        # A range's values carry rounding noise, also where they should be zero.
        noise = 1e-13 * min(1.0, values.abs().max())
        return np.isclose(values, number, rtol=1e-12, atol=noise)
    return values == text


def _holds_lists(values: pd.Series) -> bool:
    return values.dtype == object and any(np.ndim(value) for value in values.dropna().iloc[:1])


def _the_point(points: pd.DataFrame) -> pd.Series:
    if len(points) == 1:
        return points.iloc[0]
    differing = [name for name in points if points[name].head(1000).astype(str).nunique() > 1]
    advice = (
        f"they differ in {', '.join(differing[:_MOST_LISTED])}. Name the input that tells them "
        "apart under look_up, in 'where', 'rows' or 'columns'"
        if differing
        else "they are alike, so the sweep repeats a point"
    )
    raise InputError(f"finds {len(points):,} rows of the sweep, and needs one; {advice}")


def _number(value: Any, output: str) -> float:
    if np.ndim(value):
        raise InputError(f"{output}: is a list; name one of its entries, such as {output}.0")
    with located(output):
        return math.nan if pd.isna(value) else to_number(value)
