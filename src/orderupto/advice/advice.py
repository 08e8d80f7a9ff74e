"""From a demand history to a rule for each item.

items (batches) > patterns > rules > backtest > choice > trials > result
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from orderupto.advice.backtest import fewest_periods, ratio
from orderupto.advice.choice import choose, half_width, rolling_origin
from orderupto.advice.costs import Costs, checked_costs
from orderupto.advice.formulas import forecast_formula, order_formula
from orderupto.advice.items import as_history, batches
from orderupto.advice.patterns import describe
from orderupto.advice.result import COLUMNS, AdviceResult
from orderupto.advice.trials import BLOCK_COSTS, tried, untried
from orderupto.demand_files import DemandHistory


def advise(
    history: Path | str | DemandHistory | pd.DataFrame,
    *,
    lead_time: int | None = None,
    holding_cost: float | None = None,
    backlog_cost: float | None = None,
    regular_cost: float | None = None,
    overtime_cost: float | None = None,
    setup_cost: float | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> AdviceResult:
    """An ordering rule for each item, and what it would have saved in its last third.

    With net stock NS, order P ≥ 0 and capacity G, the avoidable cost of a period is

        h NS⁺ + b (−NS)⁺ + u G + w (P − G)⁺ − u P + K [P > 0]

    Rule, safety stock and capacity come from the first two thirds alone. The saving is against
    the textbook rule: order-up-to with exponential smoothing 0.2.

    Source: the costs, order-up-to, base stock and HD are from Hosoda and Disney (2012), the
    proportional rule from Disney and Grubbström (2004), and (s,S) from Mileff and Nehéz (2005).

    Parameters
    ----------
    history : path, DemandHistory or DataFrame
        A data frame has the columns item, period and demand.
    lead_time : int, optional
        Assumed to be 3 when left out.
    holding_cost, backlog_cost, regular_cost, overtime_cost, setup_cost : float, optional
        h, b, u, w and K. Left out, they are assumed to be 2, 50, 25, 50 and 0.
    progress : callable, optional
        Called as `progress(done, total)` as items are finished.

    Returns
    -------
    AdviceResult

    Examples
    --------
    >>> weeks = pd.MultiIndex.from_product([range(30), range(90)], names=["item", "period"])
    >>> sales = pd.DataFrame({"demand": np.random.default_rng(0).poisson(40, 2700)}, weeks)
    >>> advice = advise(sales.reset_index(), lead_time=2)
    >>> 0 < advice.saving_low < advice.saving < advice.saving_high
    True
    >>> advice.terms.assumed[:2]
    ('holding_cost', 'backlog_cost')
    """
    terms = checked_costs(
        {
            "lead_time": lead_time,
            "holding_cost": holding_cost,
            "backlog_cost": backlog_cost,
            "regular_cost": regular_cost,
            "overtime_cost": overtime_cost,
            "setup_cost": setup_cost,
        }
    )
    history = as_history(history)
    names = history.table["item"].unique()
    descriptions, evidence, tables = [], [], []
    done = 0
    for batch in batches(history.table):
        descriptions.append(describe(batch.demand, history.season_length).set_index(batch.places))
        if batch.demand.shape[1] < fewest_periods(terms):
            tables.append(untried(batch, terms))
        else:
            evidence.append(rolling_origin(batch, terms))
            tables.append(tried(batch, evidence[-1], terms))
        done += len(batch.places)
        if progress:
            progress(done, len(names))
    trials = pd.concat(tables).sort_index(kind="stable")
    trials = trials.assign(item=names[trials.index])
    choices = choose(evidence, terms).reindex(trials.index, fill_value=0)
    trials = trials.assign(advised=trials["candidate"] == choices)
    return _result(history, terms, trials, pd.concat(descriptions))


def _result(
    history: DemandHistory, terms: Costs, trials: pd.DataFrame, descriptions: pd.DataFrame
) -> AdviceResult:
    advised, textbook = trials[trials["advised"]], trials[trials["candidate"] == 0]
    cost, baseline = (each[BLOCK_COSTS].to_numpy() for each in (advised, textbook))
    rows = list(advised.itertuples())
    items = advised.join(descriptions).assign(
        **_saving(cost, baseline),
        baseline_holdout_cost=textbook["holdout_cost"],
        forecast_formula=[forecast_formula(row) for row in rows],
        order_formula=[order_formula(row, terms.lead_time) for row in rows],
    )
    left_out = pd.DataFrame(
        {"item": list(history.problems), "note": list(history.problems.values())}, dtype=str
    )
    items = pd.concat([items, left_out], ignore_index=True)[COLUMNS]
    backtests = trials.loc[
        trials["holdout_cost"].notna(),
        ["item", "policy", "rule", "advised", "rehearsal_cost", "holdout_cost"],
    ]
    overall = _saving(np.nansum(cost, axis=0), np.nansum(baseline, axis=0))
    return AdviceResult(
        history=history,
        terms=terms,
        items=items.astype({"periods": "Int64", "holdout_periods": "Int64"}),
        backtests=backtests.reset_index(drop=True),
        **{name: float(value) for name, value in overall.items()},
    )


def _saving(cost: np.ndarray, baseline: np.ndarray) -> dict[str, np.ndarray]:
    """The share of the baseline's cost that was saved, and its interval, from blocks of time."""
    saving = 1 - ratio(cost.sum(axis=-1), baseline.sum(axis=-1))
    doubt = half_width(cost, baseline)
    return {
        "saving": saving,
        "saving_low": saving - doubt,
        "saving_high": np.minimum(saving + doubt, 1),
    }
