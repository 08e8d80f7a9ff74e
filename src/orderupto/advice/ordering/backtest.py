"""Step every rule through the history in the simulator, and cost it on each item's last third.

A rule is handed only what was known in that period, so no order can depend on later demand. Two
rivals are the exceptions: the textbook rule is set on the whole of the first two thirds, and the
planner's setting is chosen on the middle third.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from orderupto.advice.arithmetic import Flags, is_whole, ratio
from orderupto.advice.forecasting.forecast import (
    Forecaster,
    ItemForecasts,
    textbook_forecasts,
)
from orderupto.advice.forecasting.uncertainty import FAR
from orderupto.advice.inputs.costs import ItemCosts
from orderupto.advice.inputs.events import Events
from orderupto.advice.inputs.history import AlignedDemand
from orderupto.advice.ordering.comparison import (
    LinearOrderRule,
    PlannerRule,
    TextbookRule,
    best_gain,
)
from orderupto.advice.ordering.planner import planner_forecasts
from orderupto.advice.ordering.rules import WARM_UP, AdvisedRule, OrderLevels, plan_length
from orderupto.advice.ordering.targets import Known, Lots, least_order, protection_periods
from orderupto.declaration import Floats, Integers
from orderupto.simulation.batch import ItemStocks

ADVISED = "advised"
TEXTBOOK = "textbook, smoothing 0.2, gain 1"
UPDATED = "textbook, kept up to date"
SAME_FORECAST = "order-up-to, same forecast"
PLANNER = "seasonal planner"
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
    """The advised rule in the history's last period."""

    known: Known
    levels: OrderLevels
    next_capacity: Floats
    forecaster: Forecaster


@dataclass(frozen=True)
class Backtest:
    """`paths` are those of the advised rule, as periods × items."""

    scores: dict[str, Score]
    scores_without_capacity: dict[str, Score]
    paths: dict[str, Floats]
    faced: AlignedDemand  # the history, with estimates of demand where it sold out
    today: Today


def first_part(periods: Integers) -> Integers:
    """How many of so many periods come before the last third."""
    return 2 * periods // 3


def fewest_periods(lead_time: Integers) -> Integers:
    """The shortest history that leaves five periods after the first delivery to learn from."""
    return (3 * np.maximum(lead_time + 5, 2 * BLOCKS) + 1) // 2


def horizon(costs: ItemCosts) -> int:
    """How many periods ahead the forecasts must reach."""
    for_capacity = 2 * int(costs.lead_time.max()) + max(plan_length(costs), FAR)
    return max(for_capacity, int(protection_periods(costs).max()) + FAR)


def backtest(
    matrix: AlignedDemand,
    costs: ItemCosts,
    events: Events,
    *,
    also_without_capacity: bool,
    progress: Callable[[int], None],
) -> Backtest:
    """`progress` is told how many periods are done."""
    split = matrix.first + first_part(matrix.lengths)
    blocks, reviews = _blocks(matrix, split), _reviews(matrix, costs)
    spans, free = protection_periods(costs), costs.without_capacity()

    def start(rules: dict[str, Rule], costs: ItemCosts) -> dict[str, _Run]:
        return {name: _Run(rule, matrix, costs, blocks) for name, rule in rules.items()}

    advised = AdvisedRule(costs)
    papers: dict[str, Rule] = {
        SAME_FORECAST: LinearOrderRule(costs),
        "proportional, gain 0.5": LinearOrderRule(costs, gain=0.5),
        "HD": LinearOrderRule(costs, weight=-0.5),
        "best linear": LinearOrderRule(costs, gain=best_gain(costs)),
    }
    runs = start(papers | {ADVISED: advised}, costs)
    plain = start({ADVISED: AdvisedRule(free)}, free) if also_without_capacity else {}

    # Where an item sold out, every rule faces the same estimate of its demand.
    faced = matrix if events.sold_out is None else replace(matrix, demand=matrix.demand.copy())
    forecaster = Forecaster(matrix, events, spans, horizon(costs))

    def forecasts() -> Iterator[ItemForecasts]:
        for period in range(len(matrix.demand)):
            demand = forecaster.add(period)
            if faced is not matrix:
                faced.demand[period] = demand
            yield forecaster.latest

    names = ("stock", "order", "forecast", "unmet", "capacity")
    paths = {name: np.empty(matrix.demand.shape) for name in names}
    for period, known in enumerate(_knowledge(faced, forecasts(), reviews)):
        for run in (*runs.values(), *plain.values()):
            run.step(period, known)
        run, expected = runs[ADVISED], known.demand - known.surprise
        row = (run.stocks.stock, run.order, expected, run.unmet, advised.levels.capacity)
        for name, values in zip(names, row, strict=True):
            paths[name][period] = values
        progress(period)
    paths["forecast"][matrix.first, np.arange(len(split))] = np.nan
    known = replace(known, forecast=forecaster.today())
    today = Today(known, advised.levels_for(known), advised.best_capacity(known), forecaster)

    textbook = TextbookRule(faced, costs, split, reviews)
    simple = start({UPDATED: LinearOrderRule(costs)}, costs)
    simple[TEXTBOOK] = _Run(textbook, matrix, costs, blocks, textbook.safety_stock, textbook.mean)
    planner = start({PLANNER: PlannerRule(costs)}, costs)
    for rivals, theirs in (
        (simple, textbook_forecasts(faced, spans, horizon(costs))),
        (planner, planner_forecasts(faced, costs, blocks == _EARLIER, horizon(costs))),
    ):
        for period, known in enumerate(_knowledge(faced, theirs, reviews)):
            for run in rivals.values():
                run.step(period, known)
        runs |= rivals
    progress(len(matrix.demand))
    due = runs[TEXTBOOK].ordered
    if plain:  # these two order the same whatever capacity costs
        plain |= {name: runs[name] for name in (TEXTBOOK, PLANNER)}
    order = (TEXTBOOK, UPDATED, *papers, PLANNER, ADVISED)
    scores = {name: runs[name].score(due, costs) for name in order}
    without = {name: run.score(due, free) for name, run in plain.items()}
    return Backtest(scores, without, paths, faced, today)


class _Run:
    """One rule's stock, and its costs so far.

    Before its first period and after its last, an item rests at its opening flow.
    """

    def __init__(
        self,
        rule: Rule,
        matrix: AlignedDemand,
        costs: ItemCosts,
        blocks: Integers,
        stock: Floats | float = 0.0,
        flow: Floats | float = 0.0,
    ) -> None:
        nothing = np.zeros(len(matrix.first))
        stock, flow = stock + nothing, flow + nothing
        self._rule, self._costs, self._flow = rule, costs, flow
        self._live, self._blocks, self._to_replace = matrix.live, blocks, nothing
        self._least = least_order(costs.min_order, costs.pack_size)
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

    def step(self, period: int, known: Known) -> None:
        live, block = self._live[period], self._blocks[period]
        demand = np.where(live, known.demand, self._flow)
        self.unmet = self.stocks.serve(demand)
        stock = self._beyond_noise(self.stocks.stock - self._costs.lost_sales * self.unmet)
        known = replace(known, demand=demand, is_short=stock < 0)
        order, capacity = self._rule.order(known, self.stocks)
        is_young = live & (known.age < WARM_UP)
        if is_young.any() and not isinstance(self._rule, TextbookRule):
            # A forecast from one or two sales could leave a slow mover with stock for years.
            sold = self._to_replace + demand
            lots = Lots(self._costs.pack_size, self._least, -self._least / 2)
            order = np.where(is_young, lots.order(sold, -sold), order)
            self._to_replace = is_young * (sold - order * known.is_review)
        self.order = np.where(live, order * known.is_review, self._flow)
        self.stocks.order(self.order)
        if (block != _UNSCORED).any():
            self._count(demand, stock, capacity * known.is_review, block)

    def _count(self, demand: Floats, stock: Floats, capacity: Floats, block: Integers) -> None:
        costs = self._costs
        cost = np.maximum(costs.holding_cost * stock, -costs.backlog_cost * stock)
        cost += costs.setup_cost * (self.order > _ROUNDING * self._mean)
        cells = block.astype(int) * len(block) + self._items  # faster than a row and a column
        np.add.at(self._stock_cost.ravel(), cells, cost)
        if costs.overtime_cost.any():
            # u G + w (P − G)⁺ − u P: idle capacity at the regular cost, overtime at its premium.
            above = self._beyond_noise(self.order - capacity)
            cost = np.maximum(-costs.regular_cost * above, costs.overtime_premium * above)
            np.add.at(self._production_cost.ravel(), cells, cost)
        self._earlier += block == _EARLIER
        held_out = block < BLOCKS
        if not held_out.any():
            return
        self._held_out += held_out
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


def _knowledge(
    matrix: AlignedDemand, forecasts: Iterator[ItemForecasts], reviews: Flags
) -> Iterator[Known]:
    sold, whole = np.zeros_like(matrix.first), np.ones(len(matrix.first), bool)
    expected, is_short = np.zeros(len(sold)), ~whole
    for period, forecast in enumerate(forecasts):
        demand, age = matrix.demand[period], period - matrix.first
        sold, whole = sold + (demand > 0), whole & is_whole(demand)
        surprise = np.where(age > 0, demand - expected, 0)
        yield Known(forecast, demand, surprise, age, sold, whole, reviews[period], is_short)
        expected = forecast.path[0]


def _reviews(matrix: AlignedDemand, costs: ItemCosts) -> Flags:
    """For each period and item, whether it may be ordered. Today it may."""
    return np.arange(len(matrix.demand))[::-1, None] % costs.review_period == 0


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
