"""From a demand history to a rule, and an order, for each item."""

import inspect
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from orderupto.advice.compute import compute_advice
from orderupto.advice.inputs.costs import checked_costs
from orderupto.advice.inputs.history import as_history, without_last_period
from orderupto.advice.inputs.items import gather_inputs
from orderupto.advice.inputs.settings import Settings, with_paths
from orderupto.advice.inputs.sources import KINDS, Source, table_file
from orderupto.advice.ordering.backtest import horizon
from orderupto.advice.output.orders import purchase_list, with_input_flags
from orderupto.advice.output.result import AdviceResult
from orderupto.demand_files import DemandHistory
from orderupto.errors import ModelWarning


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
    items: Source | None = None,
    open_orders: Source | None = None,
    events: Source | None = None,
    drop_last_period: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> AdviceResult:
    """Today's forecast, rule and order for each item, and what the method would have saved.

    With net stock NS, order P ≥ 0 and capacity G, the avoidable cost of a period is

        h NS⁺ + b (−NS)⁺ + u G + w (P − G)⁺ − u P + K [P > 0]

    The rule is order-up-to for stock costs, two-level where capacity costs, and (s,S) where a
    set-up does. Each order of the backtest uses only what was known then. The saving is that of
    the last third. It is measured against a seasonal planner (Holt-Winters), and against the
    textbook rule (order-up-to with exponential smoothing 0.2).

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
    review_period : int
        Periods between orders, such as 7 for a weekly order on daily sales.
    items : path, DataFrame or dict, optional
        Rows of `item` with any of `on_hand`, `on_order` (or `due_1`, `due_2`, ...), `lead_time`,
        `review_period`, `service_level`, `pack_size`, `min_order` and the five costs. A dict has
        the table as `file`, and may have `columns`, which gives your own header for a key, as in
        `{"item": "Material"}`, and `where`, `sheet`, `decimal`, `date_order`, `encoding` and
        `time_unit`, the unit of the lead times and review periods.
    open_orders : path, DataFrame or dict, optional
        Rows of `item`, `quantity` and `due`, which is a date.
    events : path, DataFrame or dict, optional
        Rows of `item` and `period`, past or future, with any of `sold_out`, `promotion`, `price`
        and `forecast`. An empty `item` means all items.
    drop_last_period : bool
        Leave out the last period of the history, because it is not yet complete.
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
    >>> advice.orders[["item", "order", "on_hand", "on_order"]]
      item  order  on_hand  on_order
    0  tea    6.0      4.0      10.0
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
    tables = {"items": items, "open_orders": open_orders, "events": events}
    sources = {name: source for name, source in tables.items() if source is not None}
    checked_costs(given)  # these checks come before a large history is read
    for name, source in sources.items():
        table_file(KINDS[name], source)
    path, history = history, as_history(history)
    if drop_last_period:
        history = without_last_period(history)
    widened, matrix, inputs = gather_inputs(history, given, sources, horizon)
    for sentence in inputs.warnings:
        warnings.warn(sentence, ModelWarning, stacklevel=2)
    advice = compute_advice(widened, matrix, inputs, progress)
    flagged = with_input_flags(advice.items, inputs.remarks.flags)
    chosen = given | {"drop_last_period": drop_last_period}
    defaults = inspect.signature(advise).parameters
    settings: Settings = {
        name: value for name, value in chosen.items() if value != defaults[name].default
    }
    if isinstance(path, Path | str):
        settings["sales"] = {"file": str(path), **history.settings}
    return replace(
        advice,
        history=history,
        items=flagged,
        orders=purchase_list(flagged, advice.forecasts, inputs),
        notes=tuple(sorted(inputs.remarks.notes, key=lambda note: note.partition(": ")[0])),
        settings=with_paths(settings | inputs.tables, lambda file: Path(file).absolute()),
    )
