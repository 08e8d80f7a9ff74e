"""Invented demand histories, and the advice for them."""

import numpy as np
import pandas as pd

from orderupto import DemandHistory, advise

STOCK = {"holding_cost": 1, "backlog_cost": 9, "regular_cost": 0, "overtime_cost": 0}
AIM = {"service_level": 0.95, "regular_cost": 0, "overtime_cost": 0}


def history(rows, starts=None, season=12):
    table = pd.concat(
        pd.DataFrame(
            {
                "item": f"item {place}",
                "period": (starts[place] if starts else 0) + np.arange(len(row)),
                "demand": np.asarray(row, float),
            }
        )
        for place, row in enumerate(rows)
    )
    name = {52: "week", 7: "day"}.get(season, "month")
    return DemandHistory(table.reset_index(drop=True), name, season, (), {})


def poisson(rate, shape=None, seed=0):
    return np.random.default_rng(seed).poisson(rate, shape).astype(float)


def steady(count, periods, seed=0):
    return poisson(40, (count, periods), seed)


def events(first=0, **columns):
    """A table of events from arrays of items × periods, which start in the period `first`."""
    items, periods = np.indices(np.shape(next(iter(columns.values())))).reshape(2, -1)
    values = {name: np.ravel(each) for name, each in columns.items()}
    return pd.DataFrame({"item": [f"item {n}" for n in items], "period": first + periods} | values)


def orders(rows, season=52, starts=None, stock=None, **given):
    """The rows of advice for histories that end today, with no stock and a lead time of 2."""
    today = max(map(len, rows))
    starts = starts or [today - len(row) for row in rows]
    items = {"item": [f"item {n}" for n in range(len(rows))], "on_hand": 0, "on_order": 0} | (
        stock or {}
    )
    inputs = {"lead_time": 2, **AIM, **given}
    return advise(history(rows, starts, season), items=pd.DataFrame(items), **inputs).items
