"""Run the model over a range of a sweep's points. A point that fails keeps its row."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orderupto.declaration import Integers, Model, Structure
from orderupto.errors import ConvergenceError, InputError
from orderupto.sweeps import grid
from orderupto.sweeps.sweep import LABEL, Sweep
from orderupto.sweeps.values import objects

OK, INVALID, NOT_CONVERGED = "ok", "invalid", "not converged"
_VECTORISED_BATCH, _POINTWISE_BATCH = 65_536, 100


@dataclass(frozen=True)
class Batch:
    """`outputs` holds, for some rows, the model's outputs there. `failures` holds the rest."""

    size: int
    inputs: grid.Values
    outputs: list[tuple[Integers, dict[str, Any]]]
    failures: dict[int, str]


def evaluate(sweep: Sweep, points: range) -> Iterator[Batch]:
    """Batches small enough that memory does not grow with the range."""
    model = sweep.model
    step = _VECTORISED_BATCH if model.vectorised else _POINTWISE_BATCH
    for start in points[::step]:
        stop = min(start + step, points.stop)
        yield _evaluate_batch(sweep, model, grid.points(sweep.factors, start, stop), stop - start)


def _evaluate_batch(sweep: Sweep, model: Model, varied: grid.Values, size: int) -> Batch:
    columns = {
        name: varied[name]
        if name in varied
        else np.repeat(each.convert(name, sweep.inputs[name]), size)
        for name, each in model.parameters.items()
        if not isinstance(each, Structure)
    }
    failures = {row: _status(error) for row, error in model.problems(columns)}
    structures = _structures(sweep, model, varied, size, failures)
    batch = Batch(size, varied | columns | structures, [], failures)
    valid = np.delete(np.arange(size), list(failures))
    if len(valid):
        for rows in [valid] if model.vectorised else valid[:, np.newaxis]:
            _compute(model, batch, rows)
    return batch


def _structures(
    sweep: Sweep, model: Model, varied: grid.Values, size: int, failures: dict[int, str]
) -> dict[str, NDArray[np.object_]]:
    """Each structure at each point, with its varied parts put in."""
    names = [name for name, each in model.parameters.items() if isinstance(each, Structure)]
    paths = [path for path in varied if path != LABEL and path.partition(".")[0] in names]
    if not paths:
        return {name: objects([sweep.inputs[name]] * size) for name in names}
    # A fixed part of a structure that varies is put in again, since the narrower path wins.
    prefixes = tuple(f"{path.partition('.')[0]}." for path in paths)
    fixed = {path: value for path, value in sweep.fixed.items() if path.startswith(prefixes)}
    points = []
    for row in range(size):
        inputs = sweep.inputs
        given = {p: varied[p][row] for p in paths if varied[p][row] is not None or p in names}
        try:
            inputs = model.assigned(inputs, fixed | given)
        except InputError as error:
            failures.setdefault(row, _status(error))
        points.append(inputs)
    return {name: objects([inputs[name] for inputs in points]) for name in names}


def _compute(model: Model, batch: Batch, rows: Integers) -> None:
    columns, structures = {}, {}
    try:
        for name, declaration in model.parameters.items():
            if isinstance(declaration, Structure):
                structures[name] = declaration.convert(name, batch.inputs[name][rows[0]])
            else:
                columns[name] = batch.inputs[name][rows]
        batch.outputs.append((rows, model.compute(columns, structures)))
    except (InputError, ConvergenceError, ArithmeticError, np.linalg.LinAlgError) as error:
        if len(rows) == 1:
            batch.failures[int(rows[0])] = _status(error)
        else:  # halve until the points at fault stand alone
            for half in np.array_split(rows, 2):
                _compute(model, batch, half)


def _status(error: Exception) -> str:
    return f"{INVALID if isinstance(error, InputError) else NOT_CONVERGED}: {error}"
