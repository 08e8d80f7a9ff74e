"""Every model by its name. A model's module is imported only when it is asked for."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from orderupto.errors import InputError, unknown_name

if TYPE_CHECKING:
    from orderupto.declaration import Model

MODELS = {
    "two-echelon": "orderupto.models.two_echelon",
    "lagged-demand": "orderupto.models.lagged_demand",
    "best-linear": "orderupto.models.best_linear",
    "best-policy": "orderupto.models.best_policy",
    "smoothed-forecast": "orderupto.models.smoothed_forecast",
    "quick-response": "orderupto.models.quick_response",
    "min-max": "orderupto.models.min_max",
    "chain": "orderupto.models.chain",
    "simulate": "orderupto.simulation",
}


def model_function(name: str) -> Any:
    if name not in MODELS:
        raise InputError(unknown_name("model", name, MODELS))
    return getattr(import_module(MODELS[name]), name.replace("-", "_"))


def find_model(name: str) -> "Model":
    from orderupto.declaration import declared

    return declared(model_function(name))
