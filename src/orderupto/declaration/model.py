"""The `model` decorator: from a declared signature to a checked function of scalars or arrays."""

import functools
import inspect
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from orderupto.declaration.cautions import each_topic_once
from orderupto.declaration.parameters import Number, Parameter, Structure, check_points
from orderupto.declaration.paths import assign
from orderupto.declaration.records import show
from orderupto.declaration.results import Origin, Output, Result, outputs_of
from orderupto.errors import ConvergenceError, InputError, unknown_name

R = TypeVar("R", bound=Result)
Columns = Mapping[str, NDArray[Any]]
Review = Callable[[Mapping[str, Any]], None]


@dataclass(frozen=True)
class Constraint:
    """A condition across numbers or choices. The arguments of `holds` name them."""

    holds: Callable[..., Any]
    requirement: str

    @property
    def names(self) -> list[str]:
        return list(inspect.signature(self.holds).parameters)


@dataclass(frozen=True)
class Model:
    """A model's declaration and the function that computes it.

    A vectorised body gets every input as a flat array and returns flat arrays; it takes no
    structures. Any other body gets one point at a time, as Python scalars.

    `headings` divides a long list of inputs: each stands before the input that is its key.
    `review` sees the valid inputs of a direct call as they were given, and may warn of them.
    `later_inputs` were added after the model's release, so a table puts their columns last.
    """

    name: str
    body: Callable[..., Any]
    parameters: Mapping[str, Parameter]
    result: type[Any]
    constraints: Sequence[Constraint]
    vectorised: bool
    headings: Mapping[str, str] = field(default_factory=dict)
    review: Review | None = None
    later_inputs: Sequence[str] = ()

    @property
    def summary(self) -> str:
        return inspect.cleandoc(self.body.__doc__ or "").partition("\n")[0]

    @property
    def outputs(self) -> dict[str, Output]:
        return outputs_of(self.result)

    @property
    def groups(self) -> dict[str, list[str]]:
        """The names of the inputs under each heading, which is empty if there are none."""
        heading, groups = "", dict[str, list[str]]()
        for name in self.parameters:
            heading = self.headings.get(name, heading)
            groups.setdefault(heading, []).append(name)
        return groups

    def parameter(self, name: str) -> Parameter:
        if name not in self.parameters:
            raise InputError(unknown_name(f"{self.name} input", name, self.parameters))
        return self.parameters[name]

    def with_defaults(self, given: Mapping[str, Any]) -> dict[str, Any]:
        for name in given:
            self.parameter(name)
        return {name: given.get(name, each.default) for name, each in self.parameters.items()}

    def assigned(self, inputs: dict[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
        """A copy of `inputs` with values at names or dotted paths. The narrower path wins."""
        for path in sorted(values, key=lambda path: (path.count("."), -path.count("*"))):
            name, _, rest = path.partition(".")
            declaration, part = self.parameter(name), rest.partition(".")[0]
            if part.isidentifier() and _starts_anew(declaration, inputs[name], part):
                inputs = inputs | {name: {}}
            inputs = assign(inputs, path, values[path])
        return inputs

    def problems(self, columns: Columns) -> Iterator[tuple[int, InputError]]:
        """Each point that is out of range or breaks a rule, once, with the reason."""
        valid = np.ones(len(next(iter(columns.values()))), dtype=bool)
        for name, values in columns.items():
            declaration = self.parameters[name]
            if isinstance(declaration, Number):
                admitted = declaration.admits(values)
                for row in np.flatnonzero(valid & ~admitted):
                    yield int(row), declaration.refusal(name, values[row])
                valid &= admitted
        for constraint in self.constraints:
            names = constraint.names
            if not set(names) <= set(columns):
                continue
            with np.errstate(all="ignore"):
                holds = np.asarray(constraint.holds(*(columns[name] for name in names)), dtype=bool)
            for row in np.flatnonzero(valid & ~holds):
                given = " and ".join(f"{name} = {show(columns[name][row])}" for name in names)
                yield int(row), InputError(f"{given}: not allowed; {constraint.requirement}")
            valid &= holds

    def compute(self, columns: Columns, structures: Mapping[str, Any]) -> dict[str, Any]:
        """The outputs at valid points, each as an array whose first axis is the point."""
        if self.vectorised:
            result = self.body(**{name: self._typed(name, v) for name, v in columns.items()})
            outputs = {name: getattr(result, name) for name in self.outputs}
            if any(v.dtype == float and np.isnan(v).any() for v in outputs.values()):
                raise ConvergenceError(f"{self.name}: the result is not a number at these inputs")
            return outputs
        return _stacked(self._each_point(columns, structures), self.outputs)

    def _each_point(self, columns: Columns, structures: Mapping[str, Any]) -> list[Any]:
        varied = [name for name, v in columns.items() if len(v) > 1 and len(set(map(str, v))) > 1]
        results = []
        with each_topic_once() as call:
            for row in zip(*columns.values(), strict=True):
                point = self._point(dict(zip(columns, row, strict=True)))
                call.point = " and ".join(f"{name} = {show(point[name])}" for name in varied)
                results.append(self.body(**point, **structures))
        return results

    def _typed(self, name: str, values: NDArray[Any]) -> NDArray[Any]:
        declaration = self.parameters[name]
        whole = isinstance(declaration, Number) and declaration.whole
        return values.astype(np.int64) if whole and declaration.default is not None else values

    def _point(self, row: dict[str, Any]) -> dict[str, Any]:
        for name, value in row.items():
            declaration = self.parameters[name]
            if isinstance(declaration, Number):
                kind = int if declaration.whole else float
                row[name] = None if np.isnan(value) else kind(value)
        return row

    def __call__(self, given: Mapping[str, Any]) -> Any:
        arrays: dict[str, Any] = {}
        structures: dict[str, Any] = {}
        for name, value in self.with_defaults(given).items():
            declaration = self.parameters[name]
            kind = structures if isinstance(declaration, Structure) else arrays
            kind[name] = declaration.convert(name, value)
        shape = _common_shape(arrays)
        columns = {name: np.broadcast_to(v, shape).flatten() for name, v in arrays.items()}
        for _, error in self.problems(columns):
            raise error
        if self.review:
            self.review(self.with_defaults(given))
        if self.vectorised:
            outputs = self.compute(columns, structures)
            result = self.result(**{name: _reshape(v, shape) for name, v in outputs.items()})
        else:
            result = combined(self._each_point(columns, structures), shape)
        object.__setattr__(result, "_origin", Origin(self.name, arrays | structures))
        return result


def model(
    name: str,
    *,
    constraints: Sequence[Constraint] = (),
    vectorised: bool = True,
    headings: Mapping[str, str] | None = None,
    review: Review | None = None,
    later_inputs: Sequence[str] = (),
) -> Callable[[Callable[..., R]], Callable[..., R]]:
    """Declare a model. Every argument's default is a `number`, `choice` or `structure`."""

    def declare(body: Callable[..., R]) -> Callable[..., R]:
        signature = inspect.signature(body)
        parameters = {key: argument.default for key, argument in signature.parameters.items()}
        declaration = Model(
            name,
            body,
            parameters,
            signature.return_annotation,
            constraints,
            vectorised,
            headings or {},
            review,
            later_inputs,
        )

        @functools.wraps(body)
        def function(**given: Any) -> R:
            try:
                return declaration(given)
            except MemoryError:
                raise InputError(
                    f"{name}: these arrays do not fit in memory; use a sweep"
                ) from None

        arguments = [
            inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=each.default)
            for key, each in parameters.items()
        ]
        function.__dict__.update(
            _declaration=declaration, __signature__=signature.replace(parameters=arguments)
        )
        function.__doc__ = _docstring(declaration)
        return function

    return declare


def declared(function: Callable[..., Any]) -> Model:
    """The declaration behind a function made by `model`."""
    return function.__dict__["_declaration"]


def combined(results: Sequence[R], shape: tuple[int, ...]) -> R:
    """One result of this shape, from the result at each of its points."""
    kind = type(results[0])
    values = _stacked(results, (each.name for each in fields(kind)))
    return kind(**{name: _reshape(each, shape) for name, each in values.items()})


def _starts_anew(declaration: Parameter, value: Any, key: str) -> bool:
    """`demand.poisson` chooses a form, and so replaces the default one.

    A user's own mapping has no forms: a new key is added to it.
    """
    default = declaration.default
    if isinstance(default, dict):
        is_own = isinstance(declaration, Structure) and declaration.as_given
        return not is_own and key not in default and value == default
    return isinstance(default, str | None) and isinstance(value, str | None) and value == default


def _docstring(declaration: Model) -> str:
    """The body's docstring in NumPy style, with every input and output."""

    def meaning(each: Parameter | Output) -> str:
        return f"    {each.meaning} ({each.symbol})".removesuffix(" ()")

    text, prompt, example = inspect.cleandoc(declaration.body.__doc__ or "").partition(">>>")
    lines = [text.rstrip(), ""]
    if declaration.headings:
        lines += ["The inputs, by topic:", ""]
        lines += [f"- {topic}: {', '.join(names)}" for topic, names in declaration.groups.items()]
        lines += [""]
    lines += ["Parameters", "----------"]
    for name, each in declaration.parameters.items():
        lines += [f"{name} : {each.allowed}", meaning(each)]
    lines += ["", "Returns", "-------", declaration.result.__name__]
    lines += [
        f"    - `{name}`: {meaning(each).strip()}" for name, each in declaration.outputs.items()
    ]
    return "\n".join([*lines, "", "Examples", "--------", prompt + example])


def _common_shape(arrays: Columns) -> tuple[int, ...]:
    for name, values in arrays.items():
        if values.size == 0:
            raise InputError(f"{name}: an empty list is not allowed; give at least one value")
    shapes = ", ".join(f"{name} {v.shape}" for name, v in arrays.items() if v.ndim)
    try:
        shape = np.broadcast_shapes(*(values.shape for values in arrays.values()))
    except ValueError:
        raise InputError(f"the shapes do not broadcast together: {shapes}") from None
    check_points(shapes, math.prod(shape))
    return shape


def _stacked(results: Sequence[Any], names: Iterable[str]) -> dict[str, NDArray[Any]]:
    return {name: _stack([getattr(each, name) for each in results]) for name in names}


def _stack(values: list[Any]) -> NDArray[Any]:
    if len({np.shape(value) for value in values}) == 1 and all(v is not None for v in values):
        return np.array(values)
    ragged = np.empty(len(values), dtype=object)
    for index, value in enumerate(values):
        ragged[index] = value
    return ragged


def _reshape(values: NDArray[Any], shape: tuple[int, ...]) -> Any:
    shaped = values.reshape(shape + values.shape[1:])
    shaped.flags.writeable = False
    return shaped.item() if shaped.ndim == 0 else shaped
