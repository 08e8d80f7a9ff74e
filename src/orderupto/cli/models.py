"""`orderupto models` and `orderupto solve`."""

import json
import math
from pathlib import Path
from typing import Annotated, Any

import typer

from orderupto.catalogue import MODELS, find_model
from orderupto.errors import InputError, located

_LONGEST_LIST = 8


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
    print_table(reference.INPUT_HEADER, reference.input_rows(model))
    for constraint in model.constraints:
        say(f"Also, {constraint.requirement}.")
    say()
    print_table(reference.OUTPUT_HEADER, reference.output_rows(model))


def solve(
    name: Annotated[str, typer.Argument(metavar="MODEL", help=", ".join(MODELS))],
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
    """
    from orderupto.cli.terminal import print_table
    from orderupto.declaration.parameters import plain

    model = find_model(name)
    inputs, result = _solved(model, settings or [])
    outputs = {key: value for key, value in result.to_dict().items() if value is not None}
    if as_json:
        print(json.dumps(_strict_json({"model": name} | plain(inputs) | outputs)))
        return
    given = [[key, _shown(plain(value))] for key, value in inputs.items() if value is not None]
    print_table(["Input", "Value"], given)
    print()
    rows = [[key, _shown(value), model.outputs[key].meaning] for key, value in outputs.items()]
    print_table(["Output", "Value", "Meaning"], rows)


def _solved(model: Any, settings: list[str]) -> tuple[dict[str, Any], Any]:
    """The inputs and the result. A bad value that came from the file is blamed on the file."""
    from orderupto.declaration.records import validate
    from orderupto.files.yaml_reader import parse_yaml, read_yaml

    file = None
    if settings and ("=" not in settings[0] or Path(settings[0]).is_file()):
        file, settings = Path(settings[0]), settings[1:]
    inputs, from_file = model.with_defaults({}), {}
    if file:
        content = read_yaml(file)
        with located(file):
            from_file = validate(dict[str, Any], content)
            inputs = model.assigned(inputs, from_file)
    typed: dict[str, Any] = {}
    for setting in settings:
        path, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"'{setting}' is not allowed; write name=value, with no spaces")
        if path in typed:
            raise InputError(f"{path}: is given twice; keep one")
        with located(path):
            typed[path] = parse_yaml(text)
    inputs = model.assigned(inputs, typed)
    try:
        return inputs, model(inputs)
    except InputError as error:
        if any(str(error).startswith(key) for key in from_file.keys() - typed.keys()):
            raise InputError(f"{file}: {error}") from None
        raise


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
