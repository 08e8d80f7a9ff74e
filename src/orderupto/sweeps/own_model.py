"""A user's plain function as a model, and a user's policy as an input of `simulate`."""

import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orderupto.catalogue import MODELS, find_model
from orderupto.declaration import Model, Output, Result, Structure
from orderupto.declaration.records import show, to_number
from orderupto.errors import InputError, located, unknown_name
from orderupto.sweeps.own_code import OwnCode

LABEL, STATUS = "label", "status"  # the table's own columns
_NUMBER_TYPES = {"int": int, "float": float}


@dataclass(frozen=True)
class Argument(Structure):
    """An argument of a user's function. It takes any value, unless it is plainly a number.

    An `extra` one goes to `**kwargs`, and only where it has a value.
    """

    number_type: type | None = None
    whole: bool = False
    required: bool = False
    extra: bool = False

    def convert(self, name: str, value: Any) -> Any:
        if isinstance(value, str) and (self.number_type or re.fullmatch(r"[-+]?\d+,\d+", value)):
            with located(name):
                value = to_number(value)
        if self.number_type is float and type(value) is int:
            return float(value)
        if self.number_type is int and isinstance(value, float) and value.is_integer():
            return int(value)
        return super().convert(name, value)

    def schema(self) -> dict[str, Any]:
        return {"type": "integer"} if self.whole else {}


@dataclass(frozen=True)
class NamedFunction(Structure):
    """An input that takes a function, which a file or a command line gives by name."""

    load: Callable[[Any], Any] = lambda reference: reference

    def convert(self, name: str, value: Any) -> Any:
        with located(name):
            return None if value is None else self.load(value)


@dataclass(frozen=True)
class OwnModel(Model):
    """Its outputs are not declared: they are whatever the function returns."""

    @property
    def outputs(self) -> dict[str, Output]:
        return {}

    def require(self, given: Iterable[str]) -> None:
        names = {path.partition(".")[0] for path in given} | {"seed"}
        for name, each in self.parameters.items():
            if isinstance(each, Argument) and each.required and name not in names:
                raise InputError(f"{name}: is missing; {self.name} has no default for it")

    def call(self, arguments: Mapping[str, Any], points: int | None = None) -> dict[str, Any]:
        """The outputs as arrays. With `points`, the first axis of each runs over that many."""
        given = {
            name: copied(value)
            for name, value in arguments.items()
            if value is not None or not getattr(self.parameters[name], "extra", False)
        }
        outputs = _named_values(self.body(**given))
        return {
            str(name): _output_array(str(name), value, points)
            for name, value in outputs.items()
            if value is not None
        }


def copied(value: Any) -> Any:
    """What a user's function does to a container must not reach the next point."""
    return deepcopy(value) if isinstance(value, list | dict) or is_array(value) else value


def is_array(value: Any) -> bool:
    """Of NumPy or of pandas."""
    return isinstance(ndim := getattr(value, "ndim", None), int) and ndim > 0


def is_own_model(name: Any) -> bool:
    return callable(name) or (isinstance(name, str) and (".py" in name or ":" in name))


def named_model(name: Any, code: OwnCode, given: Iterable[str] = ()) -> Model:
    """One of ours, or `FILE.py:function`. `given` names the inputs that `**kwargs` would take."""
    if is_own_model(name):
        return _own_model(code.function(name), function_name(name), given)
    if name not in MODELS:
        raise InputError(unknown_name("model", name, [*MODELS, "FILE.py:function"]))
    model = find_model(name)
    if not isinstance(policy := model.parameters.get("policy"), Structure):
        return model
    named = NamedFunction(**vars(policy), load=code.function)
    return replace(model, parameters={**model.parameters, "policy": named})


def solved(
    model: Model, inputs: dict[str, Any], given: Iterable[str]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The inputs as they were used and the outputs that have a value, for one call."""
    if not isinstance(model, OwnModel):
        return inputs, {k: v for k, v in model(inputs).to_dict().items() if v is not None}
    model.require(given)
    inputs = {name: each.convert(name, inputs[name]) for name, each in model.parameters.items()}
    if "seed" in inputs and inputs["seed"] is None:
        inputs["seed"] = 0  # as for `simulate`
    arguments = dict(inputs)
    for name, each in model.parameters.items():
        is_number = isinstance(each, Argument) and each.number_type is not None
        if (
            isinstance(inputs[name], list)
            and model.vectorised
            and (is_number or each.default is None)
        ):
            arguments[name] = np.array(inputs[name])
        elif isinstance(inputs[name], list) and is_number:
            raise InputError(f"{name}: {show(inputs[name])} is not one value; use a sweep")
    return inputs, {name: value.tolist() for name, value in model.call(arguments).items()}


def function_name(value: Any) -> str:
    """How a table names a function, or another object that is no data."""
    if isinstance(value, partial):
        return _as_a_call(function_name(value.func), value.args, value.keywords)
    if hasattr(value, "dist") and hasattr(value, "kwds"):  # a frozen SciPy distribution
        return _as_a_call(value.dist.name, value.args, value.kwds)
    text = str(getattr(value, "__name__", value))
    return f"<{type(value).__name__}>" if " at 0x" in text else text


def _as_a_call(name: str, values: Iterable[Any], keywords: Mapping[str, Any]) -> str:
    arguments = [*map(show, values), *(f"{key}={show(value)}" for key, value in keywords.items())]
    return f"{name}({', '.join(arguments)})"


def _own_model(function: Callable[..., Any], name: str, given: Iterable[str]) -> OwnModel:
    arguments: dict[str, Argument] = {}
    for each in inspect.signature(function).parameters.values():
        if each.kind == each.POSITIONAL_ONLY:
            raise InputError(f"{name}: '{each.name}' must be allowed as a keyword; remove the /")
        if each.kind == each.VAR_KEYWORD:
            extra = replace(_argument(None, each.empty, required=False), extra=True)
            for path in given:
                arguments.setdefault(path.partition(".")[0], extra)
        elif each.kind != each.VAR_POSITIONAL:
            required = each.default is each.empty
            annotation = int if each.name == "seed" else each.annotation
            arguments[each.name] = _argument(
                None if required else each.default, annotation, required
            )
    if taken := {LABEL, STATUS} & arguments.keys():
        raise InputError(f"{name}: the table has its own column '{min(taken)}'; rename yours")
    vectorised = any(getattr(function, word, False) for word in ("vectorised", "vectorized"))
    return OwnModel(name, function, arguments, Result, (), vectorised)


def _argument(default: Any, annotation: Any, required: bool) -> Argument:
    # As text, `int | None`, `Optional[int]` and a postponed annotation are all read alike.
    named = set(re.findall(r"[\w.]+", inspect.formatannotation(annotation))) - {"Optional", "None"}
    stated = _NUMBER_TYPES.get(" ".join(named))
    is_bare = annotation is inspect.Parameter.empty
    number_type = _NUMBER_TYPES.get(type(default).__name__) if is_bare else stated
    return Argument(
        default,
        symbol="",
        meaning="",
        shape=Any,
        allowed="any value",
        as_given=True,
        number_type=number_type,
        whole=stated is int,
        required=required,
    )


def _named_values(returned: Any) -> Mapping[Any, Any]:
    if isinstance(returned, Mapping):
        return returned
    if is_dataclass(returned):
        public = [field.name for field in fields(returned) if not field.name.startswith("_")]
        return {name: getattr(returned, name) for name in public}
    if hasattr(returned, "_asdict"):  # a named tuple
        return returned._asdict()
    if hasattr(returned, "items"):  # a pandas series or data frame
        return dict(returned.items())
    raise TypeError(
        f"the function returned {show(returned)}; it must return a dict such as "
        "{'cost': 1.5}, or a dataclass"
    )


def _output_array(name: str, value: Any, points: int | None) -> NDArray[Any]:
    if name in (LABEL, STATUS):
        raise TypeError(f"the table has its own column '{name}'; rename that output")
    try:
        array = np.array(value)  # a copy, since the function may fill the same array again
        if array.dtype == object:
            is_text = all(isinstance(cell, str) for cell in array.flat)
            array = array.astype(str if is_text else float)
    except (TypeError, ValueError):
        array = np.array(None)
    if array.dtype.kind not in "biufU":
        raise TypeError(
            f"the output '{name}' is {show(value)}; it must be a real number, a switch, a text "
            "or a list of those"
        )
    if points is None or array.shape[:1] == (points,):
        return array
    if array.ndim == 0:
        return np.repeat(array, points)
    raise TypeError(
        f"the output '{name}' has the shape {array.shape}; a vectorised function must return one "
        "value or row for each point"
    )
