"""Explore's controls, made from each model's declaration."""

import math
from dataclasses import dataclass
from typing import Any, get_args

import yaml

from orderupto.catalogue import MODELS, find_model
from orderupto.declaration import Choice, Model, Number, Parameter, Structure, reference
from orderupto.declaration.parameters import plain
from orderupto.declaration.records import Function

# The other models' defaults are their papers' examples. This is that of Hosoda and Disney (2006).
_SMOOTHING_RETAILER = {"ar": [0.7], "gains": [0.30711, 1]}
EXAMPLES: dict[str, dict[str, Any]] = {
    "chain": _SMOOTHING_RETAILER,
    "simulate": _SMOOTHING_RETAILER | {"periods": 2000},
}
# Where neither the limits nor the default say what is worth trying: start, stop and step.
_SLIDERS = {
    ("lagged-demand", "gain"): (-1, 3, 0.02),
    ("best-policy", "capacity"): (80, 140, 1),
    ("smoothed-forecast", "forecast_age"): (0, 10, 0.05),
    ("smoothed-forecast", "adjustment_time"): (0.55, 8, 0.05),
    ("quick-response", "shipments"): (1, 8, 1),
    ("quick-response", "cycle_time"): (0.02, 0.2, 0.002),
    ("quick-response", "service_level"): (0.9, 0.999, 0.001),
    ("min-max", "reorder_point"): (0, 40, 0.25),
    ("min-max", "order_up_to"): (0, 60, 0.25),
}
_NARROW = 10
# One of these cannot be given alone, so its slider also fixes the other where it stands.
_PARTNERS = {"reorder_point": "order_up_to", "order_up_to": "reorder_point"}


@dataclass(frozen=True)
class Control:
    """`kind` is number, switch, menu, line or lines."""

    name: str
    symbol: str
    meaning: str
    kind: str
    text: str
    placeholder: str = ""
    options: tuple[str, ...] = ()
    slider: tuple[float, float, float] | None = None

    @property
    def label(self) -> str:
        return (
            self.name.upper() if len(self.name) == 2 else self.name.replace("_", " ").capitalize()
        )

    @property
    def partner(self) -> str:
        return _PARTNERS.get(self.name, "")


@dataclass(frozen=True)
class ModelControls:
    name: str
    summary: str
    description: list[str]
    groups: dict[str, list[Control]]


def all_models() -> list[ModelControls]:
    return [_model_controls(find_model(name)) for name in MODELS]


def offered(model: Model) -> dict[str, Parameter]:
    """Every input but a function and its arguments: a page gives no code."""
    functions = [
        name
        for name, each in model.parameters.items()
        if isinstance(each, Structure) and Function in (each.shape, *get_args(each.shape))
    ]
    hidden = {*functions, *(f"{name}_parameters" for name in functions)}
    return {name: each for name, each in model.parameters.items() if name not in hidden}


def _model_controls(model: Model) -> ModelControls:
    inputs = offered(model)
    groups = model.groups
    if len(groups) == 1:
        rule = [name for name, each in inputs.items() if each.default is None]
        groups = {"The rule": rule, "The setting": [name for name in inputs if name not in rule]}
    controls = {
        heading: [_control(model, name, inputs[name]) for name in names if name in inputs]
        for heading, names in groups.items()
    }
    description = reference.description(model).split("\n\n")[1:]
    filled = {heading: each for heading, each in controls.items() if each}
    return ModelControls(model.name, model.summary, description, filled)


def _control(model: Model, name: str, declared: Parameter) -> Control:
    value = EXAMPLES.get(model.name, {}).get(name, declared.default)
    label = name, declared.symbol, declared.meaning
    if isinstance(declared, Choice):
        kind = "switch" if isinstance(value, bool) else "menu"
        options = tuple(str(each).lower() for each in declared.options)
        return Control(*label, kind, str(value).lower(), options=options)
    text, placeholder = _as_typed(value), _as_typed(declared.default)
    if isinstance(declared, Number):
        slider = _SLIDERS.get((model.name, name)) or _slider(declared)
        return Control(*label, "number", text, placeholder or "left out", slider=slider)
    meaning = f"{declared.meaning}; {declared.allowed}"
    kind = "lines" if "\n" in text else "line"
    return Control(name, declared.symbol, meaning, kind, text, placeholder or "left out")


def _as_typed(value: Any) -> str:
    """As YAML, with a line for each record."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, int | float):
        return f"{value:g}"
    is_table = isinstance(value, list) and any(isinstance(each, dict) for each in value)
    style = None if is_table else True
    return yaml.safe_dump(
        plain(value), default_flow_style=style, sort_keys=False, width=200
    ).strip()


def _slider(declared: Number) -> tuple[float, float, float] | None:
    """The whole range where it is narrow, and else up to a few times the default."""
    low = declared.at_least if declared.above is None else declared.above
    high = declared.at_most if declared.below is None else declared.below
    if low is None:
        return None
    if high is None or high - low > _NARROW:
        if declared.default is None:
            return None
        high = max(4 * declared.default, 12) if declared.whole else 4 * declared.default or 10
    step = 1 if declared.whole else 10 ** math.floor(math.log10((high - low) / 30))
    if declared.default is not None and not declared.whole and declared.default % 1:
        step = min(step, 0.1)
    start = low + step if declared.above is not None or 0 < low < step else low
    stop = high - step if high == declared.below else high
    return round(round(start / step) * step, 10), round(stop, 10), step
