"""Hsu and Lee's plan: its cost against the cycle time, and who gains from quick response."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from orderupto.models.quick_response import QuickResponseResult, quick_response
from orderupto.plots.panels import Bar, BarPanel, Curve, LinePanel, Mark, Panel, Role

_POINTS = 13


def quick_response_panels(result: QuickResponseResult, inputs: Mapping[str, Any]) -> list[Panel]:
    return [_against_cycle_time(result, inputs), cost_shares(result)]


def cost_shares(plan: QuickResponseResult) -> BarPanel:
    bars = [
        Bar(f"{party}, {when}", float(np.sum(getattr(plan, output + suffix))), role)
        for party, output in (
            ("retailers", "retailer_costs"),
            ("manufacturer", "manufacturer_cost"),
            ("shared", "shared_cost"),
        )
        for when, suffix, role in (
            ("before", "_before", Role.CLASSICAL),
            ("after", "", Role.RESULT),
        )
    ]
    return BarPanel("Who pays, before and after quick response", "Cost a year", bars)


def _against_cycle_time(plan: QuickResponseResult, inputs: Mapping[str, Any]) -> LinePanel:
    marks = [Mark("this plan", plan.cycle_time, plan.cost, Role.RESULT)]
    if inputs["shipments"] is not None or inputs["cycle_time"] is not None:
        best = quick_response(**{**inputs, "shipments": None, "cycle_time": None})
        marks.append(Mark("true optimum", best.cycle_time, best.cost, Role.OPTIMUM))
    if plan.printed_cost is not None:
        # The paper's own result is the optimum. Only its steps, as printed, stop short of it.
        label = "paper's steps, as printed"
        marks.append(Mark(label, plan.printed_cycle_time, plan.printed_cost, Role.PAPER))
    marked = [mark.x for mark in marks]
    times = np.union1d(np.linspace(0.75 * min(marked), 1.3 * max(marked), _POINTS), marked)
    along = quick_response(**{**inputs, "cycle_time": times})
    curves = [
        Curve("with quick response", times, along.cost, Role.RESULT),
        Curve("without", times, along.cost_before, Role.CLASSICAL),
    ]
    title = "Cost against the time between shipments"
    return LinePanel(title, "Years between shipments", "Cost a year", curves, marks)
