"""A user's function as the ordering rule: what it sees, and the chain that it steers."""

import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from orderupto.declaration import Floats, MaybeNone
from orderupto.declaration.cautions import caution
from orderupto.declaration.forecast import MAX_WINDOW
from orderupto.declaration.parameters import LARGEST
from orderupto.declaration.records import show
from orderupto.errors import InputError, UnstableError
from orderupto.simulation.rule import ByLane, OrderingRule, in_lanes
from orderupto.simulation.state import FLOWS
from orderupto.simulation.stock_point import StockPoint, UnreliableStockPoint, Window
from orderupto.simulation.streams import Lateness, PeriodsNeeded

# What NumPy says when an array stands where Python needs one number.
_AS_ONE_NUMBER = ("truth value of an array", "converted to Python scalars", "__round__")
# A policy's use of `state.rng` is watched in this many reviews at the start of a run.
_WATCHED_REVIEWS = 50
# A few single draws use at most this many 64-bit words, and a draw for 16 replications uses more.
_FEW_WORDS, _MANY_REPLICATIONS = 4, 16


@dataclass(frozen=True, slots=True)
class PolicyState:
    """What one echelon knows when it orders: the argument of a `policy` for `simulate`.

    The last axis of each array runs over replications. Goods have been received and demand has
    been met. With `lag`, the first echelon's demand, stock and position leave out the sales that
    it has not yet learnt of.

    Attributes
    ----------
    period : int
        Counted from 1, at the start of the warm-up.
    echelon : int
        0 serves the customer, 1 supplies it, and so on, as in `lead_times`.
    lead_time : int
        An order placed now serves demand from this many periods on.
    stock : array
        Stock on hand less backlog.
    position : array
        `stock` and all that is on order.
    demand : array
        The latest demand on this echelon: the customer's, or the order from the echelon below.
    end_demand : array
        The customer's latest demand.
    past_demand : array
        400 rows. Row 0 is `demand`, and row k the demand k periods before it.
    under_way : array
        `lead_time` − 1 rows. Row k is due in k + 1 periods. With `delays` it may come later,
        and a shipment that is overdue counts only in `position`.
    memory : dict
        The policy's own, one for each echelon. It is empty at first and kept between periods.
    echelon_position : array
        The sum of `position` over this echelon and all below it, which have already ordered.
    rng : numpy.random.Generator
        Random numbers that follow `seed`. Draw one for each replication, as in
        `state.rng.random(state.stock.shape)`.

    Examples
    --------
    >>> from orderupto import simulate
    >>> def moving_average(state: PolicyState, window: int):
    ...     forecast = state.past_demand[:window].mean(axis=0)
    ...     return state.lead_time * forecast - state.position
    >>> run = simulate(policy=moving_average, policy_parameters={"window": 4}, lead_times=[2])
    >>> run.bullwhip.round(1)  # 1 + 2 L / n + 2 L² / n²
    array([2.5])
    """

    period: int
    echelon: int
    lead_time: int
    stock: Floats
    position: Floats
    demand: Floats
    end_demand: Floats
    past_demand: Floats
    under_way: Floats
    memory: dict[str, Any]
    # With defaults, so that a state can still be built from the fields above.
    echelon_position: Floats | MaybeNone = None
    rng: Generator | MaybeNone = None


@dataclass(frozen=True)
class OwnPolicy:
    function: Callable[..., Any]
    parameters: Mapping[str, Any]

    def orders(self, state: PolicyState) -> Floats:
        try:
            returned = self.function(state, **self.parameters)
        except Exception as error:
            if remedy := _remedy(error):
                raise InputError(f"policy: {remedy}") from error
            raise
        try:
            orders = np.asarray(returned)
        except ValueError:  # a ragged list
            orders = np.empty(0, dtype=object)
        if orders.dtype.kind not in "fiu":
            problem = show(returned)
        elif orders.shape not in ((), state.stock.shape):
            problem = f"an array of shape {orders.shape}"
        elif not (largest := np.abs(orders).max()) <= LARGEST:
            if np.isfinite(largest):
                raise UnstableError(
                    f"policy: it is unstable; its orders pass {LARGEST:g} in period {state.period}"
                )
            problem = show(largest)
        else:
            return orders.astype(float) if orders.ndim else np.full(len(state.stock), orders, float)
        raise InputError(
            f"policy: it returned {problem} in period {state.period} at echelon {state.echelon}; "
            f"it must return one finite number, or an array of shape {state.stock.shape} with "
            "one for each replication"
        )


def _remedy(error: Exception) -> str | None:
    """What to write instead, if the error is one of the two usual mistakes in a policy."""
    if type(error).__module__.startswith("numba") and "PolicyState" in str(error):
        return (
            "a function compiled with @njit cannot take the state. Leave the policy itself "
            "uncompiled and let it pass arrays to the compiled function, as in "
            "`def policy(state): return compiled(state.position, state.demand)`"
        )
    if isinstance(error, TypeError | ValueError) and any(
        words in str(error) for words in _AS_ONE_NUMBER
    ):
        line = traceback.extract_tb(error.__traceback__)[-1].line
        return (
            f"{f'`{line}`' if line else 'it'} treats an array as one number, but the state holds "
            "a value for each replication. Write np.maximum(S - state.position, 0) for "
            "max(S - state.position, 0), np.where(condition, a, b) for if and else, and "
            "np.ceil or np.round for math.ceil or round"
        )
    return None


class SteeredChain:
    """Stock points in series, whose orders come from a user's policy."""

    def __init__(
        self,
        policy: OwnPolicy,
        rules: Sequence[OrderingRule],
        usual_demand: ByLane,
        request: PeriodsNeeded,
    ) -> None:
        def spread(value: ByLane, *rows: int) -> Floats:
            lanes = request.lanes
            return np.full((*rows, len(lanes)), in_lanes(value, lanes), dtype=float)

        def stock_point(rule: OrderingRule) -> StockPoint:
            opening: dict[str, Any] = {
                "stock": spread(rule.opening_stock),
                "under_way": spread(rule.opening_flow, rule.lead_time),
                "lost_sales": rule.lost_sales,
            }
            if len(rule.delays) > 1:
                return UnreliableStockPoint(**opening, longest_delay=len(rule.delays) - 1)
            return StockPoint(**opening)

        self._policy, self._rules = policy, rules
        self._points = [stock_point(rule) for rule in rules]
        self._generators = [request.policy_generator(index) for index in range(len(rules))]
        self._words_used = [[_words_used(each)] for each in self._generators]
        for point, rule in zip(self._points, rules, strict=True):
            point.position += spread(rule.opening_owed)
        self._memories: list[dict[str, Any]] = [{} for _ in rules]
        self._demands = [Window(spread(usual_demand, MAX_WINDOW)) for _ in rules]
        lag = rules[0].lag
        self._end_demands = Window(spread(usual_demand, lag + 1))
        self._sales = Window(spread(rules[0].opening_flow, lag + 1))
        self._unreported = spread(lag * rules[0].opening_flow)
        self._flows = spread(0.0, len(rules), len(FLOWS))

    def step(self, period: int, demand: Floats, lateness: Lateness) -> Floats:
        """Run one period. Returns echelons × FLOWS × lanes, which the next step overwrites."""
        self._end_demands.add(demand)
        downstream = self._unreported  # the positions below, as the chain knows them
        for index, (rule, point) in enumerate(zip(self._rules, self._points, strict=True)):
            unmet = point.serve(demand)
            if rule.lag:
                self._sales.add(demand - unmet if rule.lost_sales else demand)
                self._unreported += self._sales.rows[0] - self._sales.rows[-1]
            self._demands[index].add(demand if index else self._end_demands.rows[-1])
            order = self._order(period, index, downstream)
            shipped = self._points[index + 1].can_ship(order) if rule.waits_for_supplier else None
            point.order(order, shipped=shipped)
            if isinstance(point, UnreliableStockPoint):
                point.hold_up(lateness[index])
            downstream = downstream + point.position
            self._flows[index] = demand, point.received, unmet, point.stock, order
            demand = order
        return self._flows

    def _order(self, period: int, index: int, downstream: Floats) -> Floats:
        rule, point = self._rules[index], self._points[index]
        if period % rule.review_period:
            return np.zeros_like(point.stock)
        unreported = 0.0 if index else self._unreported
        past_demand = self._demands[index].rows
        state = PolicyState(
            period=period,
            echelon=index,
            lead_time=rule.lead_time,
            stock=point.stock + unreported,
            position=point.position + unreported,
            demand=past_demand[0].copy(),
            end_demand=self._end_demands.rows[-1].copy(),
            past_demand=past_demand,
            under_way=point.under_way,
            memory=self._memories[index],
            echelon_position=downstream + point.position,
            rng=self._generators[index],
        )
        orders = self._policy.orders(state)
        if len(used := self._words_used[index]) <= _WATCHED_REVIEWS:
            used.append(_words_used(state.rng))
            if len(used) > _WATCHED_REVIEWS and len(orders) >= _MANY_REPLICATIONS:
                _caution_if_draws_are_shared(used)
        if rule.smallest_order == 0:
            orders = np.maximum(orders, 0.0)
        return orders if rule.capacity == np.inf else np.minimum(orders, rule.capacity)


def _words_used(random: Generator) -> int:
    """SFC64 counts the 64-bit words that it has given out, in the last part of its state."""
    return int(random.bit_generator.state["state"]["state"][-1])


def _caution_if_draws_are_shared(words_used: Sequence[int]) -> None:
    if 0 < np.diff(words_used).max() <= _FEW_WORDS:
        caution(
            "policy",
            "it seems to draw one random number for all replications, which makes the standard "
            "errors too small. Draw one for each, as in state.rng.random(state.stock.shape)",
        )
