"""Backtests as tables: a row for each item and candidate, indexed by the item's place."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from orderupto.advice.backtest import BLOCKS, backtest, fewest_periods, first_part, ratio
from orderupto.advice.choice import ItemEvidence
from orderupto.advice.costs import Costs
from orderupto.advice.items import ItemBatch
from orderupto.advice.rules import TEXTBOOK, candidates
from orderupto.declaration import Floats

BLOCK_COSTS = [f"block_{block}" for block in range(BLOCKS)]
_FIGURES = [
    *BLOCK_COSTS,
    *("rehearsal_cost", "holdout_cost", "holdout_periods", "fill_rate", "bullwhip"),
    *("forecast_start", "safety_stock", "capacity", "reorder_point", "order_up_to"),
    "latest_forecast",
]


def tried(batch: ItemBatch, evidence: ItemEvidence, terms: Costs) -> pd.DataFrame:
    rules, periods = candidates(terms), batch.demand.shape[1]
    held_out = periods - first_part(periods)
    test = backtest(batch.demand, terms)
    cost, settings = test.cost.reshape(-1, BLOCKS) / held_out, test.settings
    cover = terms.lead_time * np.asarray(settings.mean)
    in_lots = np.isfinite(settings.reorder_point)
    reorder_point = np.where(in_lots, settings.reorder_point, np.nan)
    columns = {
        "candidate": np.tile(np.arange(len(rules)), len(batch.places)),
        "policy": [rule.policy for rule in rules] * len(batch.places),
        "rule": [rule.label for rule in rules] * len(batch.places),
        "note": "",
        "alpha": settings.alpha,
        "gain": settings.gain,
        "demand_weight": settings.weight,
        "forecast_start": settings.mean,
        "safety_stock": np.where(in_lots, reorder_point - cover, settings.safety_stock),
        "capacity": test.capacity,
        "reorder_point": reorder_point,
        "order_up_to": np.where(in_lots, cover + settings.safety_stock, np.nan),
        "latest_forecast": _latest_forecasts(batch.demand, [rule.alpha for rule in rules]).ravel(),
        "rehearsal_cost": ratio(evidence.cost.sum(axis=(1, 3)), evidence.scored[:, None]).ravel(),
        "holdout_cost": cost.sum(axis=1),
        "holdout_periods": held_out,
        "fill_rate": test.fill_rate,
        "bullwhip": test.bullwhip,
    }
    blocks = dict(zip(BLOCK_COSTS, cost.T, strict=True))
    return pd.DataFrame(columns | blocks, index=batch.places.repeat(len(rules)))


def untried(batch: ItemBatch, terms: Costs) -> pd.DataFrame:
    """Items too short for a backtest get the textbook rule, with no figures."""
    columns = {
        "candidate": 0,
        "policy": TEXTBOOK.policy,
        "rule": TEXTBOOK.label,
        "note": f"too short to backtest: {batch.demand.shape[1]} of the "
        f"{fewest_periods(terms)} periods needed",
        "alpha": TEXTBOOK.alpha,
        "gain": TEXTBOOK.gain,
        "demand_weight": TEXTBOOK.demand_weight,
    }
    return pd.DataFrame(columns | dict.fromkeys(_FIGURES, np.nan), index=batch.places)


def _latest_forecasts(demand: Floats, alphas: Sequence[float]) -> Floats:
    """Exponential smoothing after the last period, as items × alphas."""
    periods = demand.shape[1]
    start = demand[:, : first_part(periods)].mean(axis=1, keepdims=True)
    ages = np.arange(periods)[::-1, None]
    return start + (demand - start) @ (alphas * np.subtract(1, alphas) ** ages)
