"""Serial chains: `two-echelon`, `chain` and `simulate`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from orderupto.models.chain import ChainResult, chain
from orderupto.models.two_echelon import TwoEchelonResult, two_echelon
from orderupto.plots import paths
from orderupto.plots.panels import Bar, BarPanel, Benchmark, Curve, LinePanel, Mark, Panel, Role
from orderupto.simulation import simulate
from orderupto.simulation.result import SimulationResult

_IMPULSE_PERIODS = 20
_ONLY_OF_CHAIN = ("impulse_periods", "frequencies", "shared_demand")


def two_echelon_panels(result: TwoEchelonResult, inputs: Mapping[str, Any]) -> list[Panel]:
    best = two_echelon(**{**inputs, "gain": None})
    lowest, highest = min(0.05, best.gain, result.gain), max(1.6, best.gain, result.gain)
    gains = np.union1d(np.linspace(lowest, highest, 80), [1, best.gain, result.gain])
    along = two_echelon(**{**inputs, "gain": gains})
    at_one = np.searchsorted(gains, 1)

    def against_gain(title: str, y_label: str, output: str, level: Benchmark) -> LinePanel:
        values = getattr(along, output)
        marks = [
            Mark("this gain", result.gain, getattr(result, output), Role.RESULT),
            Mark("order-up-to", 1, values[at_one], Role.CLASSICAL),
            Mark("paper's best", best.gain, getattr(best, output), Role.PAPER),
        ]
        curve = Curve("", gains, values, Role.RESULT)
        return LinePanel(title, "Gain", y_label, [curve], marks, [level])

    optimum = Benchmark("true optimum, of any rule", result.cost_bound, Role.OPTIMUM)
    no_bullwhip = Benchmark("orders vary as demand does", 1, Role.DEMAND)
    return [
        against_gain("Cost against the gain", "Cost J", "cost", optimum),
        against_gain("Bullwhip against the gain", "Variance ratio", "bullwhip", no_bullwhip),
        *_two_echelon_paths(result.gain, inputs),
    ]


def _two_echelon_paths(gain: float, inputs: Mapping[str, Any]) -> list[LinePanel]:
    setting = {
        "ar": [inputs["rho"]],
        "sigma": inputs["sigma"],
        "mean": 100 * inputs["sigma"],
        "lead_times": [inputs["lead_time_1"], inputs["lead_time_2"]],
    }
    run, classical = (paths.sample_run(setting | {"gains": [each, 1]}) for each in (gain, 1))
    orders, stocks = paths.against_classical(run, classical)
    # The simulator's supplier always sees demand.
    if inputs["shared_demand"]:
        stocks = replace(stocks, curves=paths.echelon_curves(run.stock_path[0]))
    return [orders, stocks]


def chain_panels(result: ChainResult, inputs: Mapping[str, Any]) -> list[Panel]:
    impulses = result.order_impulse
    if impulses is None:
        impulses = chain(**{**inputs, "impulse_periods": _IMPULSE_PERIODS}).order_impulse
    after_shock = paths.echelon_curves(impulses, np.arange(impulses.shape[1]))
    panels: list[Panel] = []
    if result.bullwhip is not None:  # it is None for a unit root, which cannot be simulated
        panels.append(_bullwhip_panel(result, inputs))
        if inputs["shared_demand"]:
            setting = {name: value for name, value in inputs.items() if name not in _ONLY_OF_CHAIN}
            panels += paths.by_echelon(paths.sample_run(setting | {"mean": 100 * inputs["sigma"]}))
    panels.append(
        LinePanel("Orders after one unit shock", "Periods after it", "Units", after_shock)
    )
    if result.order_amplitude is not None:
        order = np.argsort(inputs["frequencies"])
        waves = paths.echelon_curves(
            result.order_amplitude[:, order], np.array(inputs["frequencies"])[order]
        )
        title = "Amplitude of orders over demand's"
        panels.append(LinePanel(title, "Frequency, radians a period", "Ratio", waves))
    return panels


def _bullwhip_panel(result: ChainResult, inputs: Mapping[str, Any]) -> Panel:
    """Forecasts from end demand are compared with forecasts from the orders received."""
    title = "Bullwhip along the chain"
    if inputs["forecast_from"] != "end_demand" or len(result.bullwhip) == 1:
        return _bars(title, "Variance of orders over demand's", result, "bullwhip")
    unshared = chain(**{**inputs, "forecast_from": "own_demand"})
    curves = [
        paths.over_time("forecasts from end demand", result.bullwhip, Role.RESULT),
        paths.over_time("from orders received", unshared.bullwhip, Role.CLASSICAL),
    ]
    return LinePanel(title, "Echelon", "Variance ratio", curves)


def simulate_panels(result: SimulationResult, inputs: Mapping[str, Any]) -> list[Panel]:
    run = result
    if result.stock_path is None:
        # A history sets its own number of replications.
        once = {} if inputs["history"] is not None else {"replications": 1}
        short = {"periods": min(result.periods, paths.PERIODS), "warm_up": result.warm_up}
        run = simulate(**{**inputs, **once, **short, "trajectories": 1})
    panels: list[Panel] = [*paths.by_echelon(run)]
    for title, x_label, output in (
        ("Bullwhip", "Variance of orders over demand's", "bullwhip"),
        ("Net stock", "Standard deviation", "stock_sd"),
    ):
        if getattr(result, output) is not None:
            panels.append(_bars(title, x_label, result, output))
    return panels


def _bars(title: str, x_label: str, result: Any, output: str) -> BarPanel:
    values = getattr(result, output)
    half_widths = [None] * len(values)
    if getattr(result, f"{output}_se", None) is not None:
        half_widths, title = result.interval(output).high - values, f"{title}, with 95% intervals"
    bars = [
        Bar(f"echelon {place + 1}", values[place], half_width=half_widths[place])
        for place in paths.spread(len(values))
    ]
    return BarPanel(title, x_label, bars)
