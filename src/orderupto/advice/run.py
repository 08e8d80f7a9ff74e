"""From a demand history to a rule, and an order, for each item."""

import warnings
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from orderupto.advice.compute import compute_advice
from orderupto.advice.inputs.costs import ItemCosts, checked_costs
from orderupto.advice.inputs.history import as_history, as_matrix
from orderupto.advice.inputs.items import ItemsSource, item_inputs, read_items
from orderupto.advice.ordering.backtest import (
    horizon,
)
from orderupto.advice.output.result import AdviceResult
from orderupto.demand_files import DemandHistory
from orderupto.errors import InputError, ModelWarning

_MOST_FORECASTS = 10_000_000  # items × periods ahead


def advise(
    history: Path | str | DemandHistory | pd.DataFrame,
    *,
    lead_time: int | None = None,
    holding_cost: float | None = None,
    backlog_cost: float | None = None,
    regular_cost: float | None = None,
    overtime_cost: float | None = None,
    setup_cost: float | None = None,
    service_level: float | None = None,
    lost_sales: bool = False,
    capacity_review: int = 12,
    review_period: int = 1,
    items: ItemsSource | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> AdviceResult:
    """Today's forecast, rule and order for each item, and what the method would have saved.

    With net stock NS, order P ≥ 0 and capacity G, the avoidable cost of a period is

        h NS⁺ + b (−NS)⁺ + u G + w (P − G)⁺ − u P + K [P > 0]

    The rule is order-up-to for stock costs, two-level where capacity costs, and (s,S) where a
    set-up does. Each order of the backtest uses only what was known then. The saving is that of
    the last third, against the textbook rule: order-up-to with exponential smoothing 0.2.

    Source: the costs and HD are from Hosoda and Disney (2012), the proportional rule from Disney
    and Grubbström (2004), and (s,S) from Mileff and Nehéz (2005).

    Parameters
    ----------
    history : path, DemandHistory or DataFrame
        A data frame has the columns item, period and demand.
    lead_time : int, optional
        Assumed to be 3 when left out.
    holding_cost, backlog_cost, regular_cost, overtime_cost, setup_cost : float, optional
        h, b, u, w and K. Left out, they are assumed to be 2, 50, 25, 50 and 0.
    service_level : float, optional
        The share of periods to end with no shortage, in place of `backlog_cost`.
    lost_sales : bool
        Whether unmet demand is lost. `backlog_cost` is then the cost of a lost sale.
    capacity_review : int
        Periods between changes of capacity.
    items : path, DataFrame or dict, optional
        A row for each `item`, with any of the five costs, `lead_time`, `service_level`,
        `pack_size`, `on_hand`, and `on_order` or `due_1`, `due_2`, ... A dict has the path as
        `file`, and may have `sheet`, `decimal` and `encoding`.
    progress : callable, optional
        Called as `progress(done, total)`. `total` is the number of items, and `done` rises to it.

    Returns
    -------
    AdviceResult

    Examples
    --------
    >>> sales = pd.DataFrame({"item": "tea", "period": range(40), "demand": 10})
    >>> stock = pd.DataFrame({"item": ["tea"], "on_hand": [4], "on_order": [10]})
    >>> advice = advise(sales, lead_time=2, regular_cost=0, overtime_cost=0, items=stock)
    >>> advice.items[["policy", "order_up_to", "order_now"]]
            policy  order_up_to  order_now
    0  order-up-to         20.0        6.0
    >>> advice.terms.assumed
    ('holding_cost', 'backlog_cost', 'setup_cost')
    """
    given = {
        "lead_time": lead_time,
        "holding_cost": holding_cost,
        "backlog_cost": backlog_cost,
        "regular_cost": regular_cost,
        "overtime_cost": overtime_cost,
        "setup_cost": setup_cost,
        "service_level": service_level,
        "lost_sales": lost_sales,
        "capacity_review": capacity_review,
        "review_period": review_period,
    }
    checked_costs(given)  # these two before a large history is read
    table = read_items(items)
    history = as_history(history)
    matrix = as_matrix(history)
    inputs = item_inputs(given, table, matrix.names, list(history.problems))
    _check_size(inputs.costs)
    for sentence in inputs.warnings:
        warnings.warn(sentence, ModelWarning, stacklevel=2)
    return compute_advice(history, matrix, inputs, progress)


def _check_size(costs: ItemCosts) -> None:
    if horizon(costs) * len(costs.lead_time) > _MOST_FORECASTS:
        raise InputError(
            f"lead_time: {costs.lead_time.max():,} is too long for {len(costs.lead_time):,} items; "
            f"items × (2 × lead time + 12) may be at most {_MOST_FORECASTS:,}"
        )
