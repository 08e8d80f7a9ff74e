"""From a sweep file to a `Sweep`.

Whatever is mistyped stops the sweep here, and so does a fixed value out of range. A varied value
out of range does not: its points keep their rows.
"""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from orderupto.declaration import Model, Number, Parameter, Structure
from orderupto.declaration.records import TightList, Whole, show, validate
from orderupto.errors import InputError, located
from orderupto.files.yaml_reader import read_yaml
from orderupto.sweeps.cases import names_in_cases, read_cases
from orderupto.sweeps.file import MAX_POINTS, Range, Sobol, SweepFile
from orderupto.sweeps.grid import Counted, Factor, Listed, Sampled, Spaced, are_whole
from orderupto.sweeps.own_code import OwnCode
from orderupto.sweeps.own_model import Argument, OwnModel, named_model
from orderupto.sweeps.policies import check_policies
from orderupto.sweeps.shared_state import undivided_notice
from orderupto.sweeps.sweep import MAX_CHUNKS, Sweep, usual_chunk_size
from orderupto.sweeps.values import keeps_integers, listed_values, parameter_at, takes_whole_numbers


def read_sweep(path: Path, default_seed: int, code: OwnCode | None = None) -> Sweep:
    content = read_yaml(path)
    with located(path):
        if not re.fullmatch(r"[^{}\\\n.][^{}\\\n]*", path.stem):
            raise InputError("the name of a sweep cannot start with a dot or hold {, } or \\")
        return make_sweep(path.stem, content, code or OwnCode(path.parent), default_seed)


def make_sweep(name: str, content: Any, code: OwnCode, default_seed: int) -> Sweep:
    """The files that `content` names are found from the folder of `code`."""
    if isinstance(content, dict) and "policy" in content:
        raise InputError("policy: is an input of the model; put it under 'fixed' or 'vary'")
    file = validate(SweepFile, content)
    model = named_model(file.model, code, _named_inputs(file, code.folder))
    seed = default_seed if file.seed is None else file.seed
    with located("fixed"):
        inputs = _fixed_inputs(model, file, seed)
    factors, example = [], dict(inputs)
    for factor in _factors(model, file, example, seed, code.folder):
        factors.append(factor)
        example.update(_first_structures(model, factor))
    varied = _varied_names(file, factors)
    with located("fixed"):
        _check_fixed(model, inputs, varied)
    takes_seed, given = "seed" in model.parameters, [*file.fixed, *varied]
    if isinstance(model, OwnModel):
        model.require(given)
    check_policies(model, inputs, factors)
    points = math.prod(factor.size for factor in factors)
    may_be_slow = code.is_used or model.name in ("simulate", "best-policy")
    notice = undivided_notice(code.hashes) if file.chunk_size is None and points > 1 else ""
    sweep = Sweep(
        name=name,
        content=content,
        given={k: ... if v is model.parameters[k].default else v for k, v in inputs.items()},
        factors=factors,
        seed=seed if takes_seed or file.sobol is not None else None,
        chunk_size=points if notice else file.chunk_size or usual_chunk_size(model, points),
        may_be_split=may_be_slow and file.chunk_size is None and not notice,
        notice=notice,
        resources=file.resources,
        code=code,
        has_point_seeds=isinstance(model, OwnModel) and takes_seed and "seed" not in given,
    )
    _check_size(sweep)
    return sweep


def _named_inputs(file: SweepFile, folder: Path) -> Iterator[str]:
    """Only a function with `**kwargs` asks, so only for that is a table of cases read twice."""
    yield from file.fixed
    with located("cases"):
        yield from names_in_cases(file, folder)
    yield from file.sobol.ranges if file.sobol else ()
    yield from file.vary


def _fixed_inputs(model: Model, file: SweepFile, seed: int) -> dict[str, Any]:
    inputs = model.with_defaults({"seed": seed} if "seed" in model.parameters else {})
    fixed = dict(file.fixed)
    for name, value in file.fixed.items():
        declaration = parameter_at(model, name)
        if isinstance(value, list | dict) and _is_single(declaration):
            raise InputError(f"{name}: {show(value)} is not one value; put it under 'vary'")
        if isinstance(declaration, Argument) and "." not in name:
            fixed[name] = declaration.convert(name, value)
    return model.assigned(inputs, fixed)


def _is_single(declaration: Parameter) -> bool:
    if isinstance(declaration, Argument):
        return declaration.number_type is not None
    return not isinstance(declaration, Structure)


def _factors(
    model: Model, file: SweepFile, inputs: dict[str, Any], seed: int, folder: Path
) -> Iterator[Factor]:
    if "cases" in file.model_fields_set:
        with located("cases"):
            yield read_cases(file, model, inputs, folder)
    if file.sobol is not None:
        with located("sobol"):
            yield _sampled(model, file.sobol, inputs, seed)
    for name, values in file.vary.items():
        with located("vary"):
            yield _axis(model, name, values, inputs)


def _first_structures(model: Model, factor: Factor) -> dict[str, Any]:
    """A later path such as `gains.0` may reach into a structure that this factor sets."""
    return {
        name: values[0]
        for name, values in factor.sample_values().items()
        if isinstance(model.parameters.get(name), Structure) and values[0] is not None
    }


def _sampled(model: Model, sobol: Sobol, inputs: dict[str, Any], seed: int) -> Factor:
    whole = set()
    for name, span in sobol.ranges.items():
        _require_numeric(model, name, span.start, inputs)
        if takes_whole_numbers(model, name):
            whole.add(name)
            for end in (span.start, span.stop):
                validate(Whole, end, name)
    counted = frozenset(name for name in whole if keeps_integers(model, name))
    return Counted(Sampled(sobol, frozenset(whole), seed), counted)


def _axis(model: Model, name: str, values: Any, inputs: dict[str, Any]) -> Factor:
    declaration = parameter_at(model, name)
    if isinstance(values, dict):
        axis = Spaced(name, validate(Range, values, name))
        _require_numeric(model, name, axis.span.start, inputs)
        with located(name):
            _ = axis.size
        is_counted = keeps_integers(model, name) and are_whole(axis.sample_values()[name])
        return Counted(axis, frozenset([name])) if is_counted else axis
    if not isinstance(values, list) or not values:
        problem = "an empty list" if values == [] else show(values)
        raise InputError(
            f"{name}: {problem} is not allowed; give a list such as [0.5, 1.5] or a range such as "
            "{from: 1, to: 9, step: 2}, or put a single value under 'fixed'"
        )
    if isinstance(values, TightList) and not takes_whole_numbers(model, name):
        _refuse_decimal_commas(name, values, declaration)
    return Listed({name: listed_values(model, name, values, inputs)})


def _require_numeric(model: Model, name: str, value: float, inputs: dict[str, Any]) -> None:
    if "." not in name and not isinstance(parameter_at(model, name), Number | Argument):
        raise InputError(f"{name}: is not a number, so it cannot take a range; list its values")
    listed_values(model, name, [value], inputs)


def _refuse_decimal_commas(name: str, values: list[Any], declaration: object) -> None:
    """`[1,5]` and `[0,5,0,7]` read either way. `[1,2,3]` and `[1,2,5,10]` are plain lists."""
    fits = not isinstance(declaration, Number) or declaration.admits(np.array(values, float)).all()
    if len(values) == 2 or values != sorted(set(values)) or not fits:
        typed = ",".join(map(str, values))
        raise InputError(
            f"{name}: [{typed}] may hold decimal commas; write {values[0]}.{values[1]} for one "
            f"number, or put a space after each comma for several"
        )


def _varied_names(file: SweepFile, factors: Sequence[Factor]) -> list[str]:
    names = [name for factor in factors for name in factor.sample_values()]
    # A case may override a fixed input; anything else given twice has no one meaning.
    ranged = [*file.vary, *(file.sobol.ranges if file.sobol else ())]
    for name in ranged:
        if names.count(name) > 1 or name in file.fixed:
            raise InputError(f"{name}: is given in two sections; keep one")
    return names


def _check_fixed(model: Model, inputs: dict[str, Any], varied: Sequence[str]) -> None:
    changing = {name.partition(".")[0] for name in varied}
    columns = {}
    for name, declaration in model.parameters.items():
        if name not in changing:
            value = declaration.convert(name, inputs[name])
            if not isinstance(declaration, Structure):
                columns[name] = value.reshape(1)
    if columns:
        for _, error in model.problems(columns):
            raise error


def _check_size(sweep: Sweep) -> None:
    if sweep.size > MAX_POINTS:
        sizes = " × ".join(f"{factor.size:,}" for factor in sweep.factors)
        raise InputError(f"the grid has {sizes} points; the limit is {MAX_POINTS:,} in all")
    if sweep.chunks > MAX_CHUNKS:
        raise InputError(
            f"chunk_size: {sweep.chunk_size} makes {sweep.chunks:,} jobs; the limit is "
            f"{MAX_CHUNKS:,}, so it must be at least {-(-sweep.size // MAX_CHUNKS)}"
        )
