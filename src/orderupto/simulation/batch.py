"""Replay many items' histories at once, on the period loop of `simulate`."""

from dataclasses import dataclass, fields
from threading import Event

import numpy as np
from numpy.typing import ArrayLike

from orderupto.declaration import Floats, Integers
from orderupto.simulation.echelon import Echelon, OrderingRule
from orderupto.simulation.filters import Filter
from orderupto.simulation.policy import smoothing
from orderupto.simulation.replications import in_threads

ITEMS_AT_ONCE = 256


@dataclass(frozen=True, kw_only=True)
class Settings:
    """One rule for all policies. Each field is a number, or an array with one for each item.

    With L the lead time and F the forecast, which starts at `mean` and moves by alpha (D − F):

        order = max(0, F + weight (D − mean) + gain ((L − 1) F + safety_stock − position))

    in each period whose position, before ordering, is at or below `reorder_point`.

    | Policy | Settings besides `mean` |
    | --- | --- |
    | order-up-to, smoothed | `alpha`, `gain`, `safety_stock` |
    | base stock at S | `safety_stock` = S − L × mean |
    | HD | `weight` = −0.5, `safety_stock` |
    | best linear | `weight` = c, `gain` = g, `safety_stock` = target − (L − 1) × mean |
    | (s, S) | `reorder_point` = s, `safety_stock` = S − L × mean |

    Each item opens with net stock `safety_stock` and L orders of `mean` under way. For (s, S) in
    whole units give `mean` = 0 and `safety_stock` = S, so that no rounding decides a tie with s.
    """

    mean: ArrayLike
    safety_stock: ArrayLike = 0.0
    alpha: ArrayLike = 0.0
    weight: ArrayLike = 0.0
    gain: ArrayLike = 1.0
    reorder_point: ArrayLike = np.inf


@dataclass(frozen=True)
class Replay:
    """Net stock at the end of each period, and the order then placed: items × periods."""

    stock: Floats
    order: Floats


def replay(demand: Floats, *, lead_time: ArrayLike, settings: Settings) -> Replay:
    """Run each row of `demand` under its own settings, with backlog and no negative orders.

    A shorter history is padded with NaN at its end, and so are its results. `lead_time` is a
    whole number of at least 1, or one for each item. Inputs are not checked.

    >>> demand = np.array([[4, 0, 9], [5, 7, np.nan]])
    >>> replay(demand, lead_time=1, settings=Settings(mean=5, safety_stock=[1, 2])).stock
    array([[ 2.,  6., -3.],
           [ 2.,  0., nan]])
    """
    items = len(demand)
    lead_times = np.broadcast_to(lead_time, items)
    columns = {
        each.name: np.broadcast_to(getattr(settings, each.name), items) for each in fields(settings)
    }
    result = Replay(np.empty(demand.shape), np.empty(demand.shape))

    def run(rows: Integers) -> None:
        rule = _rule(int(lead_times[rows[0]]), **{name: v[rows] for name, v in columns.items()})
        block = np.ascontiguousarray(demand[rows].T, dtype=float)
        flows = Echelon(rule, len(rows), len(block)).advance(
            0, block, dict.fromkeys(rule.filters, block)
        )
        flows.order[np.isnan(block)] = np.nan
        result.stock[rows], result.order[rows] = flows.stock.T, flows.order.T

    alike = (np.flatnonzero(lead_times == each) for each in np.unique(lead_times))
    groups = [
        rows[first : first + ITEMS_AT_ONCE]
        for rows in alike
        for first in range(0, len(rows), ITEMS_AT_ONCE)
    ]
    in_threads(run, groups, Event())
    return result


def _rule(
    lead_time: int,
    *,
    mean: Floats,
    safety_stock: Floats,
    alpha: Floats,
    weight: Floats,
    gain: Floats,
    reorder_point: Floats,
) -> OrderingRule:
    times_ordered = 1 + gain * (lead_time - 1)
    return OrderingRule(
        lead_time,
        level=times_ordered * mean + gain * safety_stock,
        gain=gain,
        opening_stock=safety_stock,
        opening_flow=mean,
        filters={
            "smoothed": smoothing(alpha, times_ordered, mean),
            "latest": Filter(weight[None], centre=mean),
        },
        reorder_point=reorder_point,
        smallest_order=0.0,
    )
