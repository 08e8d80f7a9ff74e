"""The (s, S) policy: its cost against each of the two levels, and a run of it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from orderupto.errors import InputError
from orderupto.models.min_max import MinMaxResult, min_max
from orderupto.plots import paths
from orderupto.plots.panels import Benchmark, Curve, LinePanel, Mark, Panel, Role

_POINTS = 21


def min_max_panels(result: MinMaxResult, inputs: Mapping[str, Any]) -> list[Panel]:
    free = {**inputs, "reorder_point": None, "order_up_to": None}
    best = min_max(**free | {"horizon": "long-run"})
    levels = [Benchmark("true optimum, in the long run", best.cost, Role.OPTIMUM)]
    with suppress(InputError):  # the paper's rule needs a backlog cost above the unit cost
        paper = min_max(**free | {"horizon": "one-period"})
        levels.insert(0, Benchmark("paper's rule", paper.cost, Role.PAPER))

    low, high = result.reorder_point, result.order_up_to
    # Cost is flat in s until S − s passes a period's demand, which is about S over the lead time.
    reach = max(best.order_up_to - best.reorder_point, abs(best.order_up_to) / inputs["lead_time"])
    whole = float(best.order_up_to).is_integer() and float(best.reorder_point).is_integer()

    def around(given: float, optimal: float, span: float, least: float, most: float) -> np.ndarray:
        start, stop = min(given, optimal) - span - whole, max(given, optimal) + span + whole
        points = np.linspace(max(start, least), min(stop, most), _POINTS)
        return np.union1d(np.clip(points.round() if whole else points, least, most), [given])

    def cost_panel(name: str, title: str, held: str, points: np.ndarray) -> LinePanel:
        policy = {"reorder_point": low, "order_up_to": high, name: points}
        return LinePanel(
            f"Cost against the {title}",
            f"{title.capitalize()}, at {held}",
            "Long-run cost a period",
            [Curve("", points, min_max(**free | policy).cost, Role.RESULT)],
            [Mark("this policy", getattr(result, name), result.cost, Role.RESULT)],
            levels,
        )

    lows = around(low, best.reorder_point, 0.7 * reach, -np.inf, high)
    highs = around(high, best.order_up_to, 0.3 * reach, low, np.inf)
    run = paths.sample_run(
        {
            "demand": inputs["demand"],
            "lead_times": [inputs["lead_time"]],
            "reorder_point": low,
            "order_up_to": high,
        }
    )
    return [
        cost_panel("reorder_point", "reorder point", f"S = {high:.4g}", lows),
        cost_panel("order_up_to", "order-up-to level", f"s = {low:.4g}", highs),
        *paths.against_classical(run, None),
    ]
