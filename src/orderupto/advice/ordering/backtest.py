"""Step every rule through the history in the simulator, and cost it on each item's last third.

A rule is handed only what was known in that period, so no order can depend on later demand. The
one exception is the textbook rule, which is set on the whole of the first two thirds.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, Protocol

import numpy as np

from orderupto.advice.arithmetic import Flags, ratio
from orderupto.advice.forecasting.forecast import (
    ItemForecasts,
    blended_forecasts,
    textbook_forecasts,
)
from orderupto.advice.forecasting.uncertainty import FAR
from orderupto.advice.inputs.costs import ItemCosts
from orderupto.advice.inputs.history import AlignedDemand
from orderupto.advice.ordering.comparison import LinearRule, TextbookRule, best_gain
from orderupto.advice.ordering.rules import LONGEST_PLAN, WARM_UP, AdvisedRule, Known, OrderLevels
from orderupto.declaration import Floats, Integers
from orderupto.simulation.batch import ItemStocks

ADVISED = "advised"
TEXTBOOK = "textbook, smoothing 0.2, gain 1"
UPDATED = "textbook, kept up to date"
SAME_FORECAST = "order-up-to, same forecast"
BLOCKS = 4  # stretches of the last third; intervals rest on how they differ
_EARLIER, _UNSCORED = BLOCKS, BLOCKS + 1  # the middle third, and all other periods
_ROUNDING = 1e-9  # of mean demand; less than this is floating-point noise


class Rule(Protocol):
    def order(self, known: Known, stocks: ItemStocks) -> tuple[Floats, Floats]:
        """This period's order, and the capacity in force."""


@dataclass(frozen=True)
class Score:
    """A rule's record. Costs are a period, and `blocks` sum to that of the last third."""

    blocks: Floats  # BLOCKS × items
    earlier_cost: Floats
    fill_rate: Floats
    service_level: Floats


@dataclass(frozen=True)
class Today:
    """The advised rule in each item's last period."""

    forecast: ItemForecasts
    levels: OrderLevels
    next_capacity: Floats


@dataclass(frozen=True)
class Backtest:
    """`paths` are those of the advised rule, as periods × items."""

    scores: dict[str, Score]
    scores_without_capacity: dict[str, Score]
    paths: dict[str, Floats]
    today: Today


def first_part(periods: Integers) -> Integers:
    """How many of so many periods come before the last third."""
    return 2 * periods // 3


def fewest_periods(lead_time: Integers) -> Integers:
    """The shortest history that leaves five periods after the first delivery to learn from."""
    return (3 * np.maximum(lead_time + 5, 2 * BLOCKS) + 1) // 2


def horizon(costs: ItemCosts) -> int:
    """How many periods ahead the forecasts must reach."""
    return 2 * int(costs.lead_time.max()) + max(min(costs.capacity_review, LONGEST_PLAN), FAR)


def backtest(
    matrix: AlignedDemand,
    costs: ItemCosts,
    *,
    also_without_capacity: bool,
    progress: Callable[[int], None],
) -> Backtest:
    """`progress` is told how many periods are done."""
    split = matrix.first + first_part(matrix.lengths)
    textbook, advised = TextbookRule(matrix, costs, split), AdvisedRule(costs)
    nothing = np.zeros(len(split))

    def start(rule: Rule, costs: ItemCosts) -> _Run:
        if rule is textbook:
            return _Run(rule, matrix, costs, textbook.safety_stock, textbook.mean)
        return _Run(rule, matrix, costs, nothing, nothing)

    rules: dict[str, Rule] = {
        TEXTBOOK: textbook,
        UPDATED: LinearRule(costs),
        SAME_FORECAST: LinearRule(costs),
        "proportional, gain 0.5": LinearRule(costs, gain=0.5),
        "HD": LinearRule(costs, weight=-0.5),
        "best linear": LinearRule(costs, gain=best_gain(costs)),
        ADVISED: advised,
    }
    runs = {name: start(rule, costs) for name, rule in rules.items()}
    free = costs.without_capacity()
    plain = start(AdvisedRule(free), free) if also_without_capacity else None

    names = ("stock", "order", "forecast", "unmet", "capacity")
    paths = {name: np.empty(matrix.demand.shape) for name in names}
    blocks, today, expected = _blocks(matrix, split), None, nothing
    simple = textbook_forecasts(matrix, costs.lead_time, horizon(costs))
    for period, known in enumerate(_knowledge(matrix, costs)):
        for name, run in runs.items():
            seen = replace(known, forecast=next(simple)) if name == UPDATED else known
            run.step(seen, matrix.live[period], blocks[period])
        if plain:
            plain.step(known, matrix.live[period], blocks[period])
        run = runs[ADVISED]
        row = (run.stocks.stock, run.order, expected, run.unmet, advised.levels.capacity)
        for name, values in zip(names, row, strict=True):
            paths[name][period] = values
        expected = known.forecast.path[0]
        if (ending := matrix.last == period).any():
            now = Today(known.forecast, advised.levels, advised.best_capacity(known))
            today = _merged(ending, now, today) if today else now
        progress(period + 1)
    assert today
    paths["forecast"][matrix.first, np.arange(len(split))] = np.nan
    due = runs[TEXTBOOK].ordered
    scores = {name: run.score(due, costs) for name, run in runs.items()}
    without = {TEXTBOOK: runs[TEXTBOOK], ADVISED: plain} if plain else {}
    return Backtest(
        scores, {name: run.score(due, free) for name, run in without.items()}, paths, today
    )


class _Run:
    """One rule's stock, and its costs so far.

    Before its first period and after its last, an item rests at its opening flow.
    """

    def __init__(
        self, rule: Rule, matrix: AlignedDemand, costs: ItemCosts, stock: Floats, flow: Floats
    ) -> None:
        self._rule, self._costs, self._flow = rule, costs, flow
        self.stocks = ItemStocks(
            lead_times=costs.lead_time,
            stock=np.maximum(stock, 0) if costs.lost_sales else stock,
            flow=flow,
            lost_sales=costs.lost_sales,
        )
        self._mean = matrix.demand.sum(axis=0) / matrix.lengths
        self._items = np.arange(len(flow))
        self._stock_cost, self._production_cost = np.zeros((2, _UNSCORED + 1, len(flow)))
        self._held_out, self._earlier = np.zeros((2, len(flow)))
        self.ordered, self._demanded, self._unmet, self._short = np.zeros((4, len(flow)))

    def step(self, known: Known, live: Flags, block: Integers) -> None:
        demand = np.where(live, known.demand, self._flow)
        self.unmet = self.stocks.serve(demand)
        order, capacity = self._rule.order(replace(known, demand=demand), self.stocks)
        if not isinstance(self._rule, TextbookRule):
            # A forecast from one or two sales could leave a slow mover with stock for years.
            order = np.where(known.age < WARM_UP, demand, order)
        self.order = np.where(live, order, self._flow)
        self.stocks.order(self.order)
        if (block != _UNSCORED).any():
            self._count(demand, capacity, block)

    def _count(self, demand: Floats, capacity: Floats, block: Integers) -> None:
        costs = self._costs
        stock = self._beyond_noise(self.stocks.stock - costs.lost_sales * self.unmet)
        cost = np.maximum(costs.holding_cost * stock, -costs.backlog_cost * stock)
        cost += costs.setup_cost * (self.order > _ROUNDING * self._mean)
        cells = block.astype(int) * len(block) + self._items  # faster than a row and a column
        np.add.at(self._stock_cost.ravel(), cells, cost)
        if costs.overtime_cost.any():
            # u G + w (P − G)⁺ − u P: idle capacity at the regular cost, overtime at its premium.
            above = self._beyond_noise(self.order - capacity)
            cost = np.maximum(-costs.regular_cost * above, costs.overtime_premium * above)
            np.add.at(self._production_cost.ravel(), cells, cost)
        held_out = block < BLOCKS
        self._held_out += held_out
        self._earlier += block == _EARLIER
        self.ordered += held_out * self.order
        self._demanded += held_out * demand
        self._unmet += held_out * self.unmet
        self._short += held_out & (stock < 0)

    def score(self, textbook_orders: Floats, costs: ItemCosts) -> Score:
        """Units that were both sold and ordered by the textbook rule are charged if put off.

        Otherwise a rule would save overtime or a set-up by leaving it until after the end.
        """
        sold = self._demanded - costs.lost_sales * self._unmet
        put_off = self._beyond_noise(
            np.maximum(np.minimum(sold, textbook_orders) - self.ordered, 0)
        )
        lot = np.sqrt(2 * costs.setup_cost * self._mean / costs.holding_cost)
        cost = self._stock_cost + self._production_cost * (costs.overtime_cost > 0)
        cost[BLOCKS - 1] += costs.overtime_premium * put_off
        cost[BLOCKS - 1] += costs.setup_cost * np.minimum(ratio(put_off, lot, 0), 1)
        return Score(
            blocks=ratio(cost[:BLOCKS], self._held_out),
            earlier_cost=ratio(cost[_EARLIER], self._earlier),
            fill_rate=1 - ratio(self._unmet, self._demanded),
            service_level=1 - ratio(self._short, self._held_out),
        )

    def _beyond_noise(self, units: Floats) -> Floats:
        return units * (np.abs(units) > _ROUNDING * self._mean)


def _knowledge(matrix: AlignedDemand, costs: ItemCosts) -> Iterator[Known]:
    forecasts = blended_forecasts(matrix, costs.lead_time, horizon(costs))
    sold, whole = np.zeros_like(matrix.first), np.ones(len(matrix.first), bool)
    for period, (demand, forecast) in enumerate(zip(matrix.demand, forecasts, strict=True)):
        sold, whole = sold + (demand > 0), whole & (demand == np.floor(demand))
        yield Known(forecast, demand, period - matrix.first, sold, whole)


def _blocks(matrix: AlignedDemand, split: Integers) -> np.ndarray:
    """For each period and item, where its cost is counted."""
    periods = np.arange(len(matrix.demand))[:, None]
    starts = split + np.arange(1, BLOCKS)[:, None] * (matrix.last + 1 - split) // BLOCKS
    blocks = np.full(matrix.demand.shape, _UNSCORED, np.int8)
    blocks[periods >= (matrix.first + split) // 2] = _EARLIER
    for block, start in enumerate([split, *starts]):
        blocks[periods >= start] = block
    blocks[~matrix.live] = _UNSCORED
    return blocks


def _merged(chosen: Flags, new: Today, old: Today) -> Today:
    """`new` for the chosen items, and `old` for the others."""

    def merge(new: Any, old: Any) -> Any:
        if isinstance(new, np.ndarray):
            return np.where(chosen, new, old)
        return type(new)(*(merge(getattr(new, f.name), getattr(old, f.name)) for f in fields(new)))

    return merge(new, old)
