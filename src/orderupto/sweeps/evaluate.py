"""Run the model over a range of a sweep's points. A point that fails keeps its row."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orderupto import whereabouts
from orderupto.declaration import Integers, Model, Structure
from orderupto.declaration.cautions import UnsettledWarning
from orderupto.declaration.parameters import plain
from orderupto.errors import ConvergenceError, InputError, ModelWarning
from orderupto.sweeps import grid
from orderupto.sweeps.own_code import own_traceback
from orderupto.sweeps.own_model import OwnModel
from orderupto.sweeps.policies import with_own_parameters
from orderupto.sweeps.summary import FAILED, INVALID, NOT_CONVERGED, OK, UNSETTLED, Summary
from orderupto.sweeps.sweep import Sweep
from orderupto.sweeps.values import objects

_VECTORISED_BATCH, _POINTWISE_BATCH = 65_536, 100
_NUMERICAL_ERRORS = (InputError, ConvergenceError, ArithmeticError, np.linalg.LinAlgError)


@dataclass
class Batch:
    """`outputs` holds, for some rows, the model's outputs there.

    `failures` holds the status of each row that is not ok, and `error` is the first exception in
    the user's own code.
    """

    size: int
    inputs: grid.Values
    outputs: list[tuple[Integers, dict[str, Any]]] = field(default_factory=list)
    failures: dict[int, str] = field(default_factory=dict)
    summary: Summary = field(default_factory=Summary)
    error: BaseException | None = None


def evaluate(sweep: Sweep, points: range) -> Iterator[Batch]:
    """Batches small enough that memory does not grow with the range."""
    model = sweep.model
    step = _VECTORISED_BATCH if model.vectorised else _POINTWISE_BATCH
    for start in points[::step]:
        with sweep.code.in_folder():
            batch = _evaluate_batch(sweep, model, range(start, min(start + step, points.stop)))
        whereabouts.note("")
        yield batch


def _evaluate_batch(sweep: Sweep, model: Model, points: range) -> Batch:
    varied = sweep.varied_at(points)
    batch = _with_inputs(sweep, model, varied, len(points))
    valid = np.delete(np.arange(batch.size), list(batch.failures))
    changing = [name for name in model.parameters if name in {p.split(".")[0] for p in varied}]
    if isinstance(model, OwnModel):
        outputs_at = partial(_own_outputs, model, batch.inputs, changing)
    else:
        outputs_at = partial(_declared_outputs, model, batch.inputs)

    def hear(message: Warning | str) -> None:
        if isinstance(message, UnsettledWarning) and not model.vectorised:
            batch.failures.setdefault(int(rows[0]), f"{UNSETTLED}: {message}")
        else:
            batch.summary.warn(str(message), place)

    # A warning about an array speaks of this batch only.
    place = "" if batch.size == sweep.size else f"rows {points[0]} to {points[-1]}"
    with _hearing_warnings(hear):
        for rows in _calls(model, batch.inputs, changing, valid):
            place = place if model.vectorised else f"row {points[rows[0]]}"
            whereabouts.note(_described(sweep.name, points, rows, varied))
            _compute(outputs_at, batch, rows, sweep.code.is_used)
    batch.summary.counts[OK] = batch.size - len(batch.failures)
    for _, status in sorted(batch.failures.items()):
        batch.summary.count(status)
    return batch


def _described(name: str, points: range, rows: Integers, varied: grid.Values) -> str:
    if len(rows) > 1:
        return f"in rows {points[rows[0]]} to {points[rows[-1]]} of the sweep {name}"
    inputs = ", ".join(f"{key} = {values[rows[0]]}" for key, values in varied.items())
    return f"at row {points[rows[0]]} of the sweep {name}" + (f", where {inputs}" if inputs else "")


def _with_inputs(sweep: Sweep, model: Model, varied: grid.Values, size: int) -> Batch:
    """A batch with every input at every point, and the points that are refused at once."""
    batch, numbers, fixed = Batch(size, dict(varied)), {}, sweep.inputs
    for name, each in model.parameters.items():
        if name not in varied:
            value = fixed[name]
            one = objects([value]) if isinstance(each, Structure) else each.convert(name, value)
            batch.inputs[name] = np.broadcast_to(one, size)
        if not isinstance(each, Structure):
            numbers[name] = batch.inputs[name]
    if numbers:
        batch.failures = {row: _status(error) for row, error in model.problems(numbers)}
    _put_in_varied_parts(sweep, model, varied, batch)
    return batch


def _put_in_varied_parts(sweep: Sweep, model: Model, varied: grid.Values, batch: Batch) -> None:
    heads = {path.partition(".")[0] for path in varied}
    # A fixed part of a structure that varies is put in again, since the narrower path wins.
    fixed = {p: v for p, v in sweep.fixed.items() if "." in p and p.partition(".")[0] in heads}
    names = {path.partition(".")[0] for path in (*varied, *fixed) if "." in path}
    if not names:
        return
    cells = {p: values.tolist() for p, values in varied.items() if p.partition(".")[0] in names}
    points, unchanged = [], sweep.inputs
    for row in range(batch.size):
        inputs = unchanged
        given = {p: cells[p][row] for p in cells if cells[p][row] is not None or p in names}
        try:
            inputs = model.assigned(inputs, fixed | given)
        except InputError as error:
            batch.failures.setdefault(row, _status(error))
        points.append(inputs)
    batch.inputs |= {name: objects([inputs[name] for inputs in points]) for name in names}


def _calls(
    model: Model, inputs: grid.Values, changing: list[str], valid: Integers
) -> Iterable[Integers]:
    """The rows of each call. A user's function gets arrays of numbers only."""
    if not model.vectorised or not len(valid):
        return valid[:, np.newaxis]
    others = [inputs[name] for name in changing if inputs[name].dtype == object]
    if not others or not isinstance(model, OwnModel):
        return [valid]
    groups: dict[str, list[int]] = {}
    for row in valid.tolist():
        groups.setdefault(repr([plain(values[row]) for values in others]), []).append(row)
    return map(np.array, groups.values())


def _declared_outputs(model: Model, inputs: grid.Values, rows: Integers) -> dict[str, Any]:
    columns, structures = {}, {}
    for name, declaration in model.parameters.items():
        if isinstance(declaration, Structure):
            structures[name] = declaration.convert(name, inputs[name][rows[0]])
        else:
            columns[name] = inputs[name][rows]
    return model.compute(columns, with_own_parameters(structures))


def _own_outputs(
    model: OwnModel, inputs: grid.Values, changing: list[str], rows: Integers
) -> dict[str, NDArray[Any]]:
    arguments = {}
    for name in model.parameters:
        is_array = model.vectorised and name in changing and inputs[name].dtype != object
        arguments[name] = inputs[name][rows] if is_array else inputs[name].item(rows[0])
    if model.vectorised:
        return model.call(arguments, len(rows))
    return {name: value[np.newaxis] for name, value in model.call(arguments).items()}


def _compute(
    outputs_at: Callable[[Integers], dict[str, Any]], batch: Batch, rows: Integers, is_own: bool
) -> None:
    expected = (Exception, SystemExit) if is_own else _NUMERICAL_ERRORS
    try:
        batch.outputs.append((rows, outputs_at(rows)))
    except expected as error:
        if len(rows) == 1:
            batch.failures[int(rows[0])] = status = _status(error, is_own)
            if status.startswith(FAILED) and batch.error is None:
                batch.error, batch.summary.traceback = error, own_traceback(error)
    else:
        return
    if len(rows) > 1:  # halve until the points at fault stand alone
        for half in (rows[: len(rows) // 2], rows[len(rows) // 2 :]):
            _compute(outputs_at, batch, half, is_own)


def _status(error: BaseException, is_own: bool = False) -> str:
    if isinstance(error, InputError):
        return f"{INVALID}: {error}"
    if isinstance(error, ConvergenceError) or not is_own:
        return f"{NOT_CONVERGED}: {error}"
    return f"{FAILED}: {type(error).__name__}: {error}".removesuffix(": ")


@contextmanager
def _hearing_warnings(hear: Callable[[Warning | str], None]) -> Iterator[None]:
    """Warnings are stored with the table, so that a resumed sweep still reports them."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", ModelWarning)
        warnings.showwarning = lambda message, *_, **__: hear(message)
        yield
