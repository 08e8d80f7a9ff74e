"""Listed values of one input, as an array, with typing mistakes refused."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orderupto.declaration import Model, Number, Parameter, Structure
from orderupto.errors import FractionError, InputError, MistypedError


def parameter_at(model: Model, path: str) -> Parameter:
    """The input that a name or a dotted path belongs to."""
    name = path.partition(".")[0]
    declaration = model.parameter(name)
    if name != path and not isinstance(declaration, Structure):
        raise InputError(f"{path}: '{name}' is a single value and has no parts")
    return declaration


def takes_whole_numbers(model: Model, path: str, inputs: dict[str, Any]) -> bool:
    declaration, name = parameter_at(model, path), path.partition(".")[0]
    if isinstance(declaration, Number):
        return declaration.whole
    try:
        declaration.convert(name, model.assigned(inputs, {path: 1.5})[name])
    except InputError as error:
        return isinstance(error, FractionError)
    return False


def objects(values: Sequence[Any]) -> NDArray[np.object_]:
    """A flat array, even when the values are lists."""
    return np.fromiter(values, dtype=object, count=len(values))


def listed_values(
    model: Model, path: str, values: Sequence[Any], inputs: dict[str, Any]
) -> NDArray[Any]:
    """At a dotted path, None leaves the structure as it is."""
    declaration = parameter_at(model, path)
    if not isinstance(declaration, Structure):
        return declaration.convert(path, objects(values))
    name = path.partition(".")[0]
    for value in {repr(value): value for value in values if value is not None}.values():
        structure = model.assigned(inputs, {path: value})[name]
        try:
            declaration.convert(name, structure)
        except MistypedError:
            raise
        except InputError:
            continue  # out of range: the point keeps its row, with the reason
    return objects(values)
