"""Explore's controls, made from each model's declaration."""

import math
from dataclasses import dataclass
from typing import Any, get_args
from urllib.parse import urlencode

import yaml

from orderupto.app.lessons import FOUR_ECHELONS, Lesson
from orderupto.catalogue import MODELS, find_model
from orderupto.declaration import Choice, Model, Number, Parameter, Structure, reference
from orderupto.declaration.parameters import plain
from orderupto.declaration.records import Function

# A model's title in the menu, and the paper that it comes from
TITLES = {
    "chain": ("A serial chain, solved exactly", "General models"),
    "simulate": ("A serial chain, simulated", "General models"),
    "smoothed-forecast": ("Smoothed forecasts and overtime", "Disney and Grubbström 2004"),
    "two-echelon": ("A retailer and its supplier", "Hosoda and Disney 2006"),
    "lagged-demand": ("Late demand data", "Hosoda and Disney 2012"),
    "best-linear": ("The best linear rule", "Our own, after Hosoda and Disney 2012"),
    "best-policy": ("The best rule of any kind", "Our own, after Hosoda and Disney 2012"),
    "quick-response": ("A manufacturer and its retailers", "Hsu and Lee 2011"),
    "min-max": ("The (s, S) policy", "Mileff and Nehéz 2005"),
}
# The other models open on their defaults, which are their papers' examples.
EXAMPLES: dict[str, dict[str, Any]] = {
    "chain": FOUR_ECHELONS,
    "simulate": {
        "ar": [0.7],
        "sigma": 10,
        "safety_stocks": [25, 40],
        "holding_cost": 1,
        "backlog_cost": 9,
        "periods": 2000,
    },
}
# What a lesson asks to be changed stands first. By default, that is what the model can optimise.
_MAIN_INPUTS = {
    "chain": ["lead_times", "gains", "forecast", "forecast_from"],
    "lagged-demand": ["gain", "policy", "lag"],
    "smoothed-forecast": ["adjustment_time", "forecast_age", "overtime_cost"],
    "min-max": ["horizon", "reorder_point", "order_up_to"],
}
_LAGGED = ("lagged-demand", "best-linear", "best-policy")
# Where neither the limits nor the default say what is worth trying: start, stop and step.
_SLIDERS = {
    ("lagged-demand", "gain"): (-1, 3, 0.02),
    ("simulate", "sigma"): (0, 40, 0.5),
    ("simulate", "backlog_cost"): (0, 40, 0.5),
    ("best-policy", "capacity"): (80, 140, 1),
    ("smoothed-forecast", "forecast_age"): (0, 10, 0.05),
    ("smoothed-forecast", "adjustment_time"): (0.55, 8, 0.05),
    # Overtime must cost more than regular time, and so on.
    ("smoothed-forecast", "overtime_cost"): (11, 60, 1),
    ("smoothed-forecast", "regular_cost"): (1, 19, 1),
    **{(name, "overtime_cost"): (26, 200, 1) for name in _LAGGED},
    **{(name, "regular_cost"): (1, 49, 1) for name in _LAGGED},
    ("quick-response", "production_rate"): (22_000, 80_000, 1000),
    ("min-max", "backlog_cost"): (11, 240, 1),
    ("quick-response", "shipments"): (1, 8, 1),
    ("quick-response", "cycle_time"): (0.02, 0.2, 0.002),
    ("quick-response", "service_level"): (0.9, 0.999, 0.001),
    ("min-max", "reorder_point"): (0, 40, 0.25),
    ("min-max", "order_up_to"): (0, 60, 0.25),
}
# The slider of a list sets all its entries alike.
_LIST_SLIDERS = {"ar": (-0.95, 0.95, 0.05), "lead_times": (1, 12, 1), "gains": (0.05, 1.95, 0.05)}
_NARROW = 10
# One of these cannot be given alone, so its slider also fixes the other where it stands.
_PARTNERS = {"reorder_point": "order_up_to", "order_up_to": "reorder_point"}
# A named policy sets its own gain, so the gain's slider puts the policy back to its default.
_RIVALS = {"gain": "policy"}
_LABELS = {
    "rho": "Autocorrelation",
    "sigma": "Demand shock",
    "mean": "Mean demand",
    "ar": "Autoregression",
    "ma": "Moving average",
    "weight_2": "Weight of echelon 2",
    "order_up_to": "Order-up-to level",
}


@dataclass(frozen=True)
class Control:
    """`kind` is number, switch, menu, line or lines. It opens on `text`, the example's value."""

    name: str
    symbol: str
    meaning: str
    kind: str
    text: str
    default: str
    options: tuple[str, ...] = ()
    slider: tuple[float, float, float] | None = None

    @property
    def label(self) -> str:
        return _LABELS.get(self.name) or self.name.replace("_", " ").capitalize()

    @property
    def rival(self) -> str:
        return _RIVALS.get(self.name, "")

    @property
    def partner(self) -> str:
        return _PARTNERS.get(self.name, "")


@dataclass(frozen=True)
class ModelControls:
    name: str
    title: str
    paper: str
    summary: str
    description: list[str]
    groups: dict[str, list[Control]]


def all_models() -> list[ModelControls]:
    return [_model_controls(find_model(name)) for name in dict.fromkeys([*TITLES, *MODELS])]


def lesson_address(name: str, lesson: Lesson) -> str:
    settings = {key: _as_typed(value) for key, value in lesson.settings.items()}
    return "#/explore?" + urlencode({"lesson": name, "model": lesson.model, **settings})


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
        optimised = [name for name, each in inputs.items() if each.default is None]
        main = _MAIN_INPUTS.get(model.name, optimised)
        others = [name for name in inputs if name not in main]
        groups = {"Main inputs": main, "Other inputs" if main else "Inputs": others}
    controls = {
        heading: [_control(model, name, inputs[name]) for name in names if name in inputs]
        for heading, names in groups.items()
    }
    description = reference.description(model).split("\n\n")[1:]
    filled = {heading: each for heading, each in controls.items() if each}
    title, paper = TITLES.get(model.name, (model.name, "Other models"))
    return ModelControls(model.name, title, paper, model.summary, description, filled)


def _control(model: Model, name: str, declared: Parameter) -> Control:
    value = EXAMPLES.get(model.name, {}).get(name, declared.default)
    label = name, declared.symbol, declared.meaning
    texts = _as_typed(value), _as_typed(declared.default)
    if isinstance(declared, Choice):
        kind = "switch" if isinstance(value, bool) else "menu"
        return Control(*label, kind, *texts, options=tuple(map(_as_typed, declared.options)))
    if isinstance(declared, Number):
        slider = _SLIDERS.get((model.name, name)) or _slider(declared)
        return Control(*label, "number", *texts, slider=slider)
    meaning = f"{declared.meaning}; {declared.allowed}"
    if "\n" in texts[0]:
        return Control(name, declared.symbol, meaning, "lines", *texts)
    return Control(name, declared.symbol, meaning, "line", *texts, slider=_LIST_SLIDERS.get(name))


def _as_typed(value: Any) -> str:
    """As YAML, with a line for each record."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return str(value).lower()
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
