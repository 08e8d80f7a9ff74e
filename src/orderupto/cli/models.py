"""`orderupto models` and `orderupto solve`."""

import json
import math
import sys
from contextlib import nullcontext, redirect_stdout
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Annotated, Any

import typer

from orderupto.catalogue import MODELS, find_model
from orderupto.errors import ConvergenceError, InputError, located

_LONGEST_LIST = 8
_MOST_SCENARIOS = 6


def models(
    name: Annotated[
        str | None, typer.Argument(metavar="[MODEL]", help="Describe this one.")
    ] = None,
) -> None:
    """List the models, or describe one's equations, inputs and outputs.

    \b
    Examples:
      orderupto models
      orderupto models two-echelon
    """
    from orderupto.cli.terminal import print_table, say
    from orderupto.declaration import reference

    if name is None:
        print_table(["Model", "What it is"], [[each, find_model(each).summary] for each in MODELS])
        return
    model = find_model(name)
    say(reference.description(model) + "\n")
    for index, (heading, rows) in enumerate(reference.input_groups(model)):
        if heading:
            say(f"\n{heading}" if index else heading)
        print_table(reference.INPUT_HEADER, rows)
    for constraint in model.constraints:
        say(f"Also, {constraint.requirement}.")
    say()
    print_table(reference.OUTPUT_HEADER, reference.output_rows(model))


def solve(
    name: Annotated[
        str,
        typer.Argument(metavar="MODEL", help=f"{', '.join(MODELS)}, or your own FILE.py:function."),
    ],
    settings: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FILE.yaml] [name=value ...]",
            help="Inputs, each value read as YAML. `orderupto models MODEL` lists them.",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Solve one model. An input left out takes the paper's value.

    \b
    Examples:
      orderupto solve two-echelon rho=0.7 lead_time_2=3
      orderupto solve min-max "demand={poisson: 6}" horizon=long-run --json
      orderupto solve simulate policy=examples/own_policy.py:smoothed policy_parameters.gain=0.3
      orderupto solve examples/own_model.py:lot_size demand=400
    """
    from orderupto.cli.terminal import print_table, say
    from orderupto.declaration.parameters import plain
    from orderupto.sweeps.own_code import OwnCode, own_traceback
    from orderupto.sweeps.own_model import function_name, named_model, solved

    file, from_file, typed = _given(settings or [])
    code = OwnCode(Path())  # never closed, so that the user's modules end as a script's would
    # What the user's code prints must not spoil the JSON.
    with redirect_stdout(sys.stderr if as_json else sys.stdout):
        model = named_model(name, code, [*from_file, *typed])
        with located(file) if file else nullcontext():
            inputs = model.assigned(model.with_defaults({}), from_file)
        inputs = model.assigned(inputs, typed)
        try:
            inputs, outputs = solved(model, inputs, [*from_file, *typed])
        except InputError as error:  # a bad value that came from the file is blamed on the file
            if any(str(error).startswith(key) for key in from_file.keys() - typed.keys()):
                raise InputError(f"{file}: {error}") from None
            raise
        except (Exception, SystemExit) as error:
            if not code.is_used or isinstance(error, ConvergenceError):
                raise
            say(own_traceback(error), stderr=True)
            raise typer.Exit(1) from None
    scenarios = _scenarios(model, inputs)
    if as_json:
        listed = {"scenarios": list(scenarios.values())} if scenarios else {}
        content = _strict_json({"model": name} | plain(inputs) | listed | outputs)
        print(json.dumps(content, default=function_name))
        return
    given = [[key, _shown(plain(value))] for key, value in inputs.items() if value is not None]
    print_table(["Input", "Value"], given)
    print()
    _print_outputs(model, outputs, scenarios)


def _given(settings: list[str]) -> tuple[Path | None, dict[str, Any], dict[str, Any]]:
    """The file of inputs if there is one, its values, and the values that were typed."""
    from orderupto.declaration.records import validate
    from orderupto.files.yaml_reader import parse_yaml, read_yaml

    file, from_file = None, {}
    if settings and ("=" not in settings[0] or Path(settings[0]).is_file()):
        file, settings = Path(settings[0]), settings[1:]
        content = read_yaml(file)
        with located(file):
            from_file = validate(dict[str, Any], content)
    typed: dict[str, Any] = {}
    for setting in settings:
        path, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"'{setting}' is not allowed; write name=value, with no spaces")
        if path in typed:
            raise InputError(f"{path}: is given twice; keep one")
        with located(path):
            typed[path] = parse_yaml(text)
    return file, from_file, typed


def _scenarios(model: Any, inputs: dict[str, Any]) -> dict[tuple[int, ...], dict[str, Any]]:
    """Where a single value is given as a list: each scenario's index, and its values."""
    import numpy as np

    from orderupto.declaration import Structure

    listed = {
        name: np.array(value, dtype=object)
        for name, value in inputs.items()
        if isinstance(value, list) and not isinstance(model.parameters[name], Structure)
    }
    if not listed:
        return {}
    spread = dict(zip(listed, np.broadcast_arrays(*listed.values()), strict=True))
    indices = np.ndindex(next(iter(spread.values())).shape)
    return {index: {name: values[index] for name, values in spread.items()} for index in indices}


def _print_outputs(
    model: Any, outputs: dict[str, Any], scenarios: dict[tuple[int, ...], dict[str, Any]]
) -> None:
    """A column for each scenario, so that none is taken for an echelon."""
    from orderupto.cli.terminal import print_table, say

    shown = list(scenarios)[:_MOST_SCENARIOS] or [()]
    labels = [
        " ".join(f"{key}={_shown(value)}" for key, value in scenarios[index].items())
        for index in shown
        if scenarios
    ]
    header = ["Output", *(labels or ["Value"])]
    rows = [
        [key, *(_shown(reduce(getitem, index, value)) for index in shown)]
        for key, value in outputs.items()
    ]
    if model.outputs and len(shown) <= 3:
        header.append("Meaning")
        rows = [[*row, model.outputs[row[0]].meaning] for row in rows]
    if len(scenarios) > len(shown):
        say(f"{len(scenarios):,} scenarios; here are the first {len(shown)}, and --json has all.\n")
    elif len(scenarios) > 1:
        say(f"{len(scenarios)} scenarios, each solved by itself.\n")
    print_table(header, rows)


def _shown(value: Any) -> str:
    if isinstance(value, list):
        more = [f"… {len(value)} in all (see --json)"] if len(value) > _LONGEST_LIST else []
        items = [_shown(item) for item in value[: 3 if more else None]]
        return "[" + ", ".join(items + more) + "]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_shown(item)}" for key, item in value.items()) + "}"
    return f"{value:.7g}" if isinstance(value, float) else str(value)


def _strict_json(value: Any) -> Any:
    """JSON has no infinity or NaN: the first becomes "inf", the second null."""
    if isinstance(value, dict):
        return {key: _strict_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_strict_json(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value
