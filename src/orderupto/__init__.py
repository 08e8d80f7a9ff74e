"""Order-up-to inventory control: five papers' models, an exact engine and a simulator.

The public API is what `__all__` lists. Everything in a submodule is private.

>>> import orderupto
>>> round(orderupto.two_echelon(rho=0.7).gain, 5)
0.30711
"""

from importlib import import_module as _import_module
from typing import Any as _Any

from orderupto.catalogue import MODELS as _MODELS

# Each name is imported on first use, so that `import orderupto` and `--help` stay quick.
_HOMES = {name: module for module, *names in _MODELS.values() for name in names} | {
    "advise": "orderupto.history.advice",
    "AdviceResult": "orderupto.history.result",
    "ConvergenceError": "orderupto.errors",
    "DemandHistory": "orderupto.history.reading",
    "InputError": "orderupto.errors",
    "read_demand": "orderupto.history.reading",
    "UnstableError": "orderupto.errors",
    "WhatIfResult": "orderupto.decision_aid.result",
    "what_if": "orderupto.decision_aid",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> _Any:
    if name == "__version__":
        return _import_module("importlib.metadata").version("orderupto")
    if name not in _HOMES:
        raise AttributeError(f"module 'orderupto' has no attribute '{name}'")
    return getattr(_import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
