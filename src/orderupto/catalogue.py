"""Every model by its name. A model's module is imported only when it is asked for."""

from importlib import import_module
from typing import TYPE_CHECKING

from orderupto.errors import InputError, unknown_name

if TYPE_CHECKING:
    from orderupto.declaration import Model

# name: (module, function, result class)
MODELS = {
    "two-echelon": ("orderupto.models.two_echelon", "two_echelon", "TwoEchelonResult"),
    "lagged-demand": ("orderupto.models.lagged_demand", "lagged_demand", "LaggedDemandResult"),
    "best-linear": ("orderupto.models.best_linear", "best_linear", "BestLinearResult"),
    "smoothed-forecast": (
        "orderupto.models.smoothed_forecast",
        "smoothed_forecast",
        "SmoothedForecastResult",
    ),
    "quick-response": ("orderupto.models.quick_response", "quick_response", "QuickResponseResult"),
    "min-max": ("orderupto.models.min_max", "min_max", "MinMaxResult"),
    "chain": ("orderupto.models.chain", "chain", "ChainResult"),
    "simulate": ("orderupto.simulation", "simulate", "SimulationResult"),
}


def find_model(name: str) -> "Model":
    from orderupto.declaration import declared

    if name not in MODELS:
        raise InputError(unknown_name("model", name, MODELS))
    module, function, _ = MODELS[name]
    return declared(getattr(import_module(module), function))
