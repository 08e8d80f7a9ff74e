"""Explore, in a worker: from the form to one model's numbers and charts."""

import gc
import json
import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from orderupto.app.controls import offered
from orderupto.app.lessons import LESSONS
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
from orderupto.declaration import Model, Number, Result, Structure
from orderupto.declaration.parameters import plain
from orderupto.declaration.results import origin_of
from orderupto.errors import ConvergenceError, InputError, located, unknown_name
from orderupto.files.yaml_reader import parse_yaml
from orderupto.plots.capacity import least_cost
from orderupto.plots.results import array_inputs, result_panels, result_table, shown_outputs
from orderupto.plots.values import as_text, output_text

MOST_POINTS = 10_000
_NOT_INPUTS = ("model", "lesson")
# For the headlines, where an output's name says too little. A model's own label comes first.
_LABELS = {
    "cost": "Cost a period",
    "two-echelon.cost": "Cost J (sum of stock deviations)",
    "two-echelon.saving": "Saving against a gain of 1",
    "quick-response.cost": "Cost a year",
    "quick-response.saving": "Saving from quick response",
    "avoidable_cost": "Avoidable cost a period",
    "order_sd": "Standard deviation of orders",
    "stock_sd": "Standard deviation of stock",
    "lower_level": "Lower level, above the forecast",
    "upper_level": "Upper level, above the forecast",
    "cycle_time": "Years between shipments",
    "shipments": "Shipments from one run",
    "order_up_to": "Order-up-to level",
    "excess_cost": "Cost above the optimum",
}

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
        if (lesson := form.get("lesson")) and lesson not in LESSONS:
            raise InputError(unknown_name("lesson", lesson, LESSONS))
        given = typed_inputs(model, form)
        _check_size(model, given)
        with collected_warnings() as cautions:
            result = model_function(model.name)(**given)
    except (InputError, ConvergenceError) as error:
        return refusal(str(error), form.keys() - _NOT_INPUTS)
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
    given, inputs = {}, offered(model)
    for name in form:
        if name not in (*inputs, *_NOT_INPUTS):  # an address can bring any name
            raise InputError(unknown_name("input", name, inputs))
    for name, declared in inputs.items():
        with located(name):
            value = parse_yaml(form.get(name, ""))
        is_default = value == plain(declared.default) and (
            isinstance(value, bool) == isinstance(declared.default, bool)
        )
        if value is not None and not is_default:
            given[name] = value
    return given


def _check_size(model: Model, given: Mapping[str, Any]) -> None:
    """A few short lists in an address can broadcast to more points than memory holds."""
    arrays = [
        each for name, each in given.items() if not isinstance(model.parameters[name], Structure)
    ]
    points = 1
    with suppress(ValueError):  # the model explains lists that do not fit together
        points = math.prod(np.broadcast_shapes(*map(np.shape, arrays)))
    if points > MOST_POINTS:
        raise InputError(
            f"{points:,} points are over the app's limit of {MOST_POINTS:,}; use a sweep"
        )


def _headlines(model: Model, result: Result) -> list[tuple[str, str, str, str]]:
    """The name, label, value and meaning of each main output."""

    def label(name: str) -> str:
        text = _LABELS.get(f"{model.name}.{name}") or _LABELS.get(name, name.capitalize())
        return text.replace("_", " ") + ", by echelon" * (np.size(getattr(result, name)) > 1)

    return [
        (name, label(name), _headline(result, name), model.outputs[name].meaning)
        for name in shown_outputs(model.name, result)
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
