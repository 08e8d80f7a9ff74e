"""The plot and the notebook display of any model's result."""

import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from orderupto.catalogue import find_model
from orderupto.declaration import Number, Result, Structure
from orderupto.declaration.results import Origin, origin_of
from orderupto.display.formats import TextTable
from orderupto.display.notebook import summary_html
from orderupto.errors import InputError, ModelWarning, located
from orderupto.plots import capacity, serial, values
from orderupto.plots.curves import curve_panels
from orderupto.plots.drawing import draw
from orderupto.plots.min_max import min_max_panels
from orderupto.plots.panels import Panel
from orderupto.plots.quick_response import quick_response_panels

_MAIN_OUTPUTS = {
    "two-echelon": ("cost", "gain", "bullwhip", "saving"),
    "lagged-demand": ("avoidable_cost", "gain", "order_sd", "stock_sd"),
    "best-linear": ("avoidable_cost", "gain", "order_sd", "stock_sd"),
    "best-policy": ("avoidable_cost", "capacity", "lower_level", "upper_level"),
    "smoothed-forecast": ("avoidable_cost", "adjustment_time", "forecast_age", "order_sd"),
    "quick-response": ("cost", "saving", "cycle_time", "shipments"),
    "min-max": ("cost", "reorder_point", "order_up_to", "excess_cost"),
    "chain": ("bullwhip", "stock_sd"),
    "simulate": ("bullwhip", "stock_sd", "fill_rate", "cost"),
}


def main_outputs(model: str) -> tuple[str, ...]:
    """Those chosen above, or else a model's first four that can be drawn."""
    outputs = find_model(model).outputs.items()
    drawable = [name for name, each in outputs if each.dtype in (int, float) and each.ndim <= 1]
    return _MAIN_OUTPUTS.get(model, tuple(drawable[:4]))


def shown_outputs(model: str, result: Result) -> list[str]:
    """The main outputs that say something here. A simulation with no prices has no cost."""
    given = [name for name in main_outputs(model) if getattr(result, name) is not None]
    return [name for name in given if name != "cost" or np.any(getattr(result, name))]


def plot_result(result: Result) -> Figure:
    return draw(result_panels(result))


def result_panels(result: Result, optimum: capacity.LeastCost = capacity.least_cost) -> list[Panel]:
    """`optimum` gives the cost of `best_policy`, or None to leave it out."""
    origin = origin_of(result)
    if origin is None:
        raise InputError("this result has lost its inputs; call the model again, and plot that")
    if arrays := array_inputs(origin):
        return [*curve_panels(result, arrays, shown_outputs(origin.model, result))]
    makers: dict[str, Callable[..., list[Panel]]] = {
        "two-echelon": serial.two_echelon_panels,
        "lagged-demand": partial(capacity.lagged_demand_panels, optimum=optimum),
        "best-linear": partial(capacity.best_linear_panels, optimum=optimum),
        "best-policy": capacity.best_policy_panels,
        "smoothed-forecast": partial(capacity.smoothed_forecast_panels, optimum=optimum),
        "quick-response": quick_response_panels,
        "min-max": min_max_panels,
        "chain": serial.chain_panels,
        "simulate": serial.simulate_panels,
    }
    if origin.model not in makers:
        raise InputError(f"{origin.model} has no plot of one point; give an input a list of values")
    with warnings.catch_warnings(), located("the plot needs runs that cannot be made"):
        # The result has given its own warnings. Those of its alternatives would mislead.
        warnings.simplefilter("ignore", ModelWarning)
        return makers[origin.model](result, _scalar_inputs(origin))


def result_html(result: Result) -> str:
    origin = origin_of(result)
    title = origin.model if origin else type(result).__name__
    sentences, table = result_table(result)
    return summary_html(title, sentences, [table])


def result_table(result: Result) -> tuple[list[str], TextTable]:
    """The table of a result, and what a reader must know of it."""
    origin = origin_of(result)
    if origin and (arrays := array_inputs(origin)):
        points = math.prod(np.broadcast_shapes(*(each.shape for each in arrays.values())))
        shown = f"the first {values.MOST_ROWS} of " if points > values.MOST_ROWS else ""
        sentence = f"The main outputs at {shown}{points:,} points. .to_frame() has them all."
        return [sentence], values.points_table(result, arrays, main_outputs(origin.model))
    table = values.outputs_table(result)
    has_errors = any("±" in row[1] for row in table.rows)
    return ["± is one standard error."] * has_errors, table


def array_inputs(origin: Origin) -> dict[str, np.ndarray]:
    """The numbers and choices that were given as arrays."""
    parameters = find_model(origin.model).parameters
    return {
        name: value
        for name, value in origin.inputs.items()
        if not isinstance(parameters[name], Structure) and value.ndim
    }


def _scalar_inputs(origin: Origin) -> dict[str, Any]:
    """The inputs as a caller would give them."""
    inputs = dict(origin.inputs)
    for name, declared in find_model(origin.model).parameters.items():
        if isinstance(declared, Number):
            kind = int if declared.whole else float
            inputs[name] = None if np.isnan(inputs[name]) else kind(inputs[name])
        elif not isinstance(declared, Structure):
            inputs[name] = inputs[name].item()
    return inputs
