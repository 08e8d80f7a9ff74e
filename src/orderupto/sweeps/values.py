"""Listed values of one input, as an array, with typing mistakes refused."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orderupto.declaration import Model, Parameter, Structure
from orderupto.errors import InputError, MistypedError
from orderupto.sweeps.own_model import Argument


def parameter_at(model: Model, path: str) -> Parameter:
    """The input that a name or a dotted path belongs to."""
    name = path.partition(".")[0]
    declaration = model.parameter(name)
    if name != path and not isinstance(declaration, Structure):
        raise InputError(f"{path}: '{name}' is a single value and has no parts")
    return declaration


def takes_whole_numbers(model: Model, path: str) -> bool:
    """Whether the input's schema asks for an integer at this path."""
    schema = parameter_at(model, path).schema()

    def forms(node: dict[str, Any]) -> list[dict[str, Any]]:
        if "$ref" in node:
            return forms(schema["$defs"][node["$ref"].rpartition("/")[2]])
        return [node, *(form for each in node.get("anyOf", []) for form in forms(each))]

    def parts(node: dict[str, Any], step: str) -> list[dict[str, Any]]:
        return node.get("prefixItems") or [
            node.get("items") or node.get("properties", {}).get(step, {})
        ]

    nodes = forms(schema)
    for step in path.split(".")[1:]:
        nodes = [form for node in nodes for part in parts(node, step) for form in forms(part)]
    return any("integer" in node.get("type", "") for node in nodes)


def keeps_integers(model: Model, path: str) -> bool:
    """Whether whole numbers at this path go to a user's function, which may need an `int`."""
    declaration = parameter_at(model, path)
    if isinstance(declaration, Argument):
        return declaration.number_type is not float
    return path.startswith("policy_parameters.")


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
    if isinstance(declaration, Argument) and name == path:
        values = [declaration.convert(name, value) for value in values]
        kinds = set(map(type, values))
        is_exact = all(abs(value) < 2**53 for value in values if type(value) is int)
        # An array would make floats of the whole numbers in [1, 5, .inf].
        if kinds <= {int, float} and is_exact and (len(kinds) == 1 or model.vectorised):
            return np.array(values)
        return objects(values)
    for value in {repr(value): value for value in values if value is not None}.values():
        structure = model.assigned(inputs, {path: value})[name]
        try:
            declaration.convert(name, structure)
        except MistypedError:
            raise
        except InputError:
            continue  # out of range: the point keeps its row, with the reason
    return objects(values)
