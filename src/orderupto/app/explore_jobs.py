"""Explore, in a worker: from the form to one model's numbers and charts."""

import gc
import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from orderupto.app.controls import offered
from orderupto.app.replies import (
    Form,
    Reply,
    collected_warnings,
    command,
    fill,
    panel_charts,
    python_arguments,
    refusal,
)
from orderupto.catalogue import find_model, model_function
from orderupto.declaration import Model, Number, Result
from orderupto.declaration.parameters import plain
from orderupto.declaration.results import origin_of
from orderupto.errors import ConvergenceError, InputError, located
from orderupto.files.yaml_reader import parse_yaml
from orderupto.plots.capacity import least_cost
from orderupto.plots.results import array_inputs, main_outputs, result_panels, result_table
from orderupto.plots.values import as_text, output_text

# The inputs of `best_policy`, and its cost there.
KnownOptimum = tuple[dict[str, Any], float | None]


def explore(form: Form, known: KnownOptimum | None) -> Reply:
    """The charts do not wait for a true optimum that is not `known`: `data` asks for it."""
    wanted = None

    def recall(**inputs: Any) -> float | None:
        nonlocal wanted
        if known and known[0] == inputs:
            return known[1]
        wanted = inputs
        return None

    try:
        model = find_model(form.get("model", ""))
        given = typed_inputs(model, form)
        with collected_warnings() as cautions:
            result = model_function(model.name)(**given)
    except (InputError, ConvergenceError) as error:
        return refusal(str(error), form.keys() - {"model"})
    try:
        charts, no_charts = panel_charts(result_panels(result, recall)), ""
    except (InputError, ConvergenceError) as error:
        charts, no_charts = [], f"No charts: {error}"
    remarks, table = result_table(result)
    origin = origin_of(result)
    is_one_point = origin is not None and not array_inputs(origin)
    settings = [f"{name}={_as_yaml(value)}" for name, value in given.items()]
    call = f"orderupto.{model.name.replace('-', '_')}({', '.join(python_arguments(given))})"
    html = fill(
        "explore-result",
        cautions=[*cautions, *filter(None, [no_charts])],
        headlines=_headlines(model, result) if is_one_point else [],
        charts=charts,
        awaits_optimum=wanted is not None,
        remarks=remarks,
        table=table,
        command=command("solve", model.name, *settings),
        python=f"import orderupto\nresult = {call}\nresult.plot()",
    )
    return Reply(html, found=_found(model, result, given) if is_one_point else {}, data=wanted)


def true_optimum(inputs: dict[str, Any]) -> Reply:
    with collected_warnings():
        return Reply(data=(inputs, least_cost(**inputs)))


def warm_up() -> None:
    """Load the compiled loops and the fonts before anyone waits for them."""
    explore({"model": "two-echelon"}, None)
    gc.freeze()  # or the collector walks through every module, in the middle of a drag


def typed_inputs(model: Model, form: Form) -> dict[str, Any]:
    """The fields that differ from the defaults, each read as `solve` reads it."""
    given = {}
    for name, declared in offered(model).items():
        with located(name):
            value = parse_yaml(form.get(name, ""))
        is_default = value == plain(declared.default) and (
            isinstance(value, bool) == isinstance(declared.default, bool)
        )
        if value is not None and not is_default:
            given[name] = value
    return given


def _headlines(model: Model, result: Result) -> list[tuple[str, str, str]]:
    return [
        (name, _headline(result, name), model.outputs[name].meaning)
        for name in main_outputs(model.name)
        if getattr(result, name) is not None
    ]


def _headline(result: Result, name: str) -> str:
    value = getattr(result, name)
    if name == "saving":
        return f"{value:.2%}"
    if np.ndim(value):
        return as_text(value, 3)
    return output_text(result, name, 6 if abs(value) >= 1000 else 4)


def _found(model: Model, result: Result, given: Mapping[str, Any]) -> dict[str, float]:
    """What the model chose for each number that was left out."""
    values = {
        name: getattr(result, name, None)
        for name, declared in model.parameters.items()
        if isinstance(declared, Number) and declared.default is None and name not in given
    }
    return {
        name: float(f"{value:.4g}")
        for name, value in values.items()
        if isinstance(value, int | float) and math.isfinite(value)
    }


def _as_yaml(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
