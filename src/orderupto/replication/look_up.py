"""Find each cell of a printed table in a sweep, as the table's `look_up` describes."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from orderupto.declaration import Floats
from orderupto.declaration.records import show, to_number
from orderupto.errors import InputError, located, unknown_name
from orderupto.replication.checks import Cell, Evidence, FoundCell
from orderupto.replication.printed import OUTPUT, LookUp, Table, with_plain_minus
from orderupto.replication.published import Published
from orderupto.replication.sampling import SamplingInterval, margins
from orderupto.sweeps.own_model import STATUS
from orderupto.sweeps.summary import INVALID, OK, UNSETTLED

SecondMethod = Callable[[pd.Series], Mapping[str, Evidence]]
_MOST_LISTED = 8


def looked_up(
    paper: Published, sweep: Callable[[str], pd.DataFrame], function: Callable[[str], SecondMethod]
) -> Iterator[Cell]:
    """`sweep` and `function` give the table and the second method that a look-up names."""
    simulated = {table.item for table in paper.tables if table.look_up and table.look_up.simulated}
    simulated_cells = sum(item in simulated for (item, _, _), _ in paper.cells())
    for table in paper.tables:
        if look_up := table.look_up:
            second_method = function(look_up.second_method) if look_up.second_method else None
            points = sweep(paper.sweep_of(look_up))
            yield from _cells(table, look_up, points, second_method, simulated_cells)


def _cells(
    table: Table,
    look_up: LookUp,
    sweep: pd.DataFrame,
    second_method: SecondMethod | None,
    simulated_cells: int,
) -> Iterator[Cell]:
    with located(table.item):
        common = _narrowed(sweep, look_up.where)
        _check_outputs(table, look_up, sweep)
    second_values: dict[Any, Mapping[str, Evidence]] = {}  # by point, since it may be slow
    for (item, row, column), printed in table.cells():
        with located(f"{item}, row {row}, column {column}"):
            wanted = look_up.meaning(row, column)
            output = wanted.pop(OUTPUT)
            points = _candidates(_narrowed(common, wanted), look_up.minimise)
            point = _chosen(points, look_up.minimise)
            if point[STATUS] != OK:
                objection = f"its point of the sweep is {point[STATUS]}"
                yield Cell(item, row, column, math.nan, objection=objection)
                continue
            scale = look_up.scale.get(output, 1.0)
            value = scale * _number(_column(sweep, output)[point.name], output)
            interval = None
            if look_up.simulated and not math.isnan(value):
                # An unsettled row has no error bar, and its estimate was not the least.
                settled = points[points[STATUS] == OK]
                interval = _interval(settled, output, look_up, float(printed), simulated_cells)
            if second_method and point.name not in second_values:
                second_values[point.name] = second_method(point.copy())
        second = second_values.get(point.name, {}).get(output)
        if second:
            second = Evidence(second.method, scale * second.value, scale * second.tolerance)
        hint = _hint(points, point, output, look_up)
        yield FoundCell(item, row, column, value, second, interval=interval, hint=hint)


def _check_outputs(table: Table, look_up: LookUp, sweep: pd.DataFrame) -> None:
    named = [*look_up.scale, *look_up.paper_se, *filter(None, [look_up.minimise])]
    for output in named:
        _column(sweep, output)
    if look_up.simulated and not look_up.paper_se:
        outputs = [look_up.meaning(row, column)[OUTPUT] for (_, row, column), _ in table.cells()]
        errors = [_error_name(_column(sweep, output).name) for output in [*outputs, *named]]
        if errors and not sweep.columns.isin(errors).any():
            raise InputError(
                f"simulated: the sweep has no standard error, such as {errors[0]}. Let the model "
                "return one, or give 'paper_se' if only the paper simulated"
            )


def _candidates(points: pd.DataFrame, minimise: str) -> pd.DataFrame:
    """A search passes over invalid inputs, such as a reorder point above the order-up-to level."""
    if not minimise:
        return _the_only(points)
    valid = points[~points[STATUS].str.startswith(INVALID)]
    return points if valid.empty else valid


def _chosen(points: pd.DataFrame, minimise: str) -> pd.Series:
    """The row with the least such output, or else a row that lacks it and might have been best."""
    if not minimise:
        return points.iloc[0]
    values = _numbers(points, minimise)
    point = points.iloc[int(np.argmin(values))]  # the first of any that are not a number
    if np.isnan(values).any() and point[STATUS] == OK:
        raise InputError(f"minimise: {minimise} is empty in a row of the sweep; it needs a number")
    return point


def _interval(
    points: pd.DataFrame, output: str, look_up: LookUp, printed: float, cells: int
) -> SamplingInterval:
    """The least of many noisy values is too low, so all candidates share the cell's risk."""
    comparisons = cells * len(points)

    def bounds(name: str) -> tuple[Floats, Floats]:
        values = look_up.scale.get(name, 1.0) * _numbers(points, name)
        errors = look_up.scale.get(name, 1.0) * _standard_errors(points, name)
        counts = pd.to_numeric(points.get("replications", math.nan), errors="coerce")
        margin = margins(errors, np.asarray(counts, dtype=float), comparisons)
        return values - margin, values + margin

    def papers_margin(name: str, size: float) -> float:
        error = np.array(look_up.papers_error(name, size))
        return float(margins(error, np.array(math.nan), comparisons))

    low, high = bounds(output)
    if look_up.minimise in ("", output):
        return SamplingInterval(low.min(), high.min(), papers_margin(output, printed))
    # Any row that may be the true best, or may have seemed so to the paper, is a right answer.
    least, most = bounds(look_up.minimise)
    may_be_best = least <= most.min() + 2 * papers_margin(look_up.minimise, most.min())
    return SamplingInterval(
        low[may_be_best].min(), high[may_be_best].max(), papers_margin(output, printed)
    )


def _error_name(output: object) -> str:
    """`cost_se` for `cost`, and `bullwhip_se.0` for `bullwhip.0`."""
    name, dot, entry = str(output).partition(".")
    return f"{name}_se{dot}{entry}"


def _standard_errors(points: pd.DataFrame, output: str) -> Floats:
    """0 for an output that has none, which is taken to be exact."""
    name = _error_name(output)
    if name not in points.columns and name.partition(".")[0] not in points.columns:
        return np.zeros(len(points))
    errors = _numbers(points, name) if name in points.columns else np.array([math.nan])
    for error in errors[~(np.isfinite(errors) & (errors >= 0))]:
        raise InputError(
            f"simulated: {name} is {'empty' if math.isnan(error) else f'{error:g}'}; it must be "
            "finite and at least 0. A simulation needs two replications or more to give one"
        )
    return errors


def _hint(points: pd.DataFrame, point: pd.Series, output: str, look_up: LookUp) -> str:
    """What may be wrong with the look-up, should the cell turn out to differ."""
    if not look_up.simulated and any(
        _error_name(name) in points.columns for name in (output, look_up.minimise)
    ):
        return "the value is simulated, so add `simulated: true` to the table's look_up"
    if unsettled := points[STATUS].str.startswith(UNSETTLED).sum():
        return (
            f"the search includes unsettled rows ({unsettled}), so give the sweep a longer warm_up"
        )
    if look_up.minimise and len(points) > 1 and point.name in points.index[[0, -1]]:
        return f"the least {look_up.minimise} is at an end of the sweep, so try a wider range"
    return ""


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


def _the_only(points: pd.DataFrame) -> pd.DataFrame:
    if len(points) == 1:
        return points
    differing = [name for name in points if points[name].head(1000).astype(str).nunique() > 1]
    advice = (
        f"they differ in {', '.join(differing[:_MOST_LISTED])}. Name the input that tells them "
        "apart under look_up, in 'where', 'rows' or 'columns', or take the best by 'minimise'"
        if differing
        else "they are alike, so the sweep repeats a point"
    )
    raise InputError(f"finds {len(points):,} rows of the sweep, and needs one; {advice}")


def _numbers(points: pd.DataFrame, output: str) -> Floats:
    return np.array([_number(value, output) for value in points[output]])


def _number(value: Any, output: str) -> float:
    if np.ndim(value):
        raise InputError(f"{output}: is a list; name one of its entries, such as {output}.0")
    with located(output):
        return math.nan if pd.isna(value) else to_number(value)
