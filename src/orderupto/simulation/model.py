"""The `simulate` model: its inputs, and how they become an experiment."""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from orderupto.declaration import chain as shared
from orderupto.declaration import choice, model, number, structure
from orderupto.declaration.demand import DEMAND_FORMS, Demand
from orderupto.declaration.records import Function
from orderupto.errors import InputError
from orderupto.simulation import checks
from orderupto.simulation.demand import Source, arma, independent, replayed
from orderupto.simulation.estimates import Prices, baselines, estimate
from orderupto.simulation.own_policy import OwnPolicy
from orderupto.simulation.policy import ChainPolicy
from orderupto.simulation.projection import Beliefs, error_weights
from orderupto.simulation.replications import PATHS, Experiment
from orderupto.simulation.result import SimulationResult
from orderupto.simulation.warm_up import periods_to_settle

MEAN = 100.0
PERIODS = 10_000
REPLICATIONS = 128
History = Annotated[tuple[shared.Amount, ...], Field(min_length=1, max_length=1_000_000)]


def _count(default: int | None, meaning: str, at_least: int) -> Any:
    return number(default, "", meaning, at_least=at_least, at_most=checks.MAX_PERIODS, whole=True)


def _price(meaning: str) -> Any:
    return number(0.0, "", meaning, at_least=0, at_most=1e50)


@model("simulate", constraints=checks.CONSTRAINTS, vectorised=False)
def simulate(
    *,
    ar: Sequence[float] = shared.ar(),
    ma: Sequence[float] = shared.ma(),
    mean: float | None = number(
        None, "μ", f"mean demand a period; {MEAN:g} or the history's when left out", at_least=0
    ),
    sigma: float = number(1.0, "σ_ε", "standard deviation of the demand shock", at_least=0),
    demand: Demand | None = structure(
        None, "D", "independent demand, in place of ARMA", shape=Demand | None, allowed=DEMAND_FORMS
    ),
    history: Sequence[float] | None = structure(
        None, "", "demand to replay, once", shape=History | None, allowed="a list of numbers"
    ),
    lead_times: Sequence[int] = shared.lead_times(),
    gains: Sequence[float] | None = shared.gains(),
    forecast: shared.Forecast = shared.forecast(),
    safety_lead_time: float = shared.safety_lead_time(),
    lag: int = shared.lag(),
    assumed_ar: Sequence[float] | None = structure(
        None,
        "",
        "the coefficients that mmse forecasts assume; ar when left out",
        shape=shared.Coefficients | None,
        allowed="a list of numbers",
    ),
    safety_stocks: Sequence[float] | None = shared.by_echelon(
        "TNS", "net stock that each echelon aims for; all 0 when left out"
    ),
    order_up_to: float | None = number(None, "S", "a fixed level, in place of forecasts and gains"),
    reorder_point: float | None = number(None, "s", "order only at a position at or below this"),
    policy: Callable[..., Any] | None = structure(
        None,
        "",
        "your own rule: policy(state, **policy_parameters) returns the orders",
        shape=Function | None,
        allowed="a function; FILE.py:function in a sweep file",
        as_given=True,
    ),
    policy_parameters: Mapping[str, Any] | None = structure(
        None,
        "",
        "further arguments of policy",
        shape=dict[str, Any] | None,
        allowed="a mapping of names to values",
        as_given=True,
    ),
    review_period: int = _count(1, "periods from one review to the next", at_least=1),
    negative_orders: bool = choice(True, "whether excess stock may be sent back"),
    capacity: float | None = number(None, "", "the most that an echelon can order", above=0),
    lost_sales: bool = choice(False, "whether the customer's unmet demand is lost"),
    opening_stocks: Sequence[float] | None = shared.by_echelon(
        "", "each net stock at the start, with nothing on order; in balance when left out"
    ),
    holding_cost: float = _price("cost of a unit in stock for a period"),
    backlog_cost: float = _price("cost of a unit in backlog for a period, or of a lost sale"),
    unit_cost: float = _price("cost of a unit ordered"),
    setup_cost: float = _price("cost of placing an order"),
    overtime_premium: float = _price("further cost of a unit ordered above the threshold"),
    overtime_threshold: float | None = number(
        None, "", "the order above which overtime begins; mean demand when left out"
    ),
    periods: int | None = _count(
        None, f"periods counted; {PERIODS} or the rest of the history when left out", at_least=1
    ),
    warm_up: int | None = _count(
        None, "periods run first; when left out, enough to settle, or 0 for a history", at_least=0
    ),
    replications: int | None = _count(
        None, f"independent runs; {REPLICATIONS}, or 1 for a history, when left out", at_least=1
    ),
    trajectories: int = _count(0, "replications whose paths are returned", at_least=0),
    seed: int = number(0, "", "seed of the random numbers", at_least=0, below=2**53, whole=True),
) -> SimulationResult:
    """Simulate stock and orders in a serial chain, with standard errors.

    In each period every echelon receives, meets demand, reviews and orders:

        NS_t = NS_{t−1} + O_{t−L} − X_t
        O_t  = X̂_L + g (X̂_1 + … + X̂_{L−1} + a X̂_L + TNS − inventory position)

    X is the demand that it faces and X̂_k its forecast k periods ahead, as in `chain`. With
    `order_up_to` it orders S − position instead: at every review (Hsu and Lee 2011), or only
    at a position of s or less (Mileff and Nehéz 2005). A supplier always delivers on time.

    >>> run = simulate(ar=[0.7], lead_times=[2, 2])
    >>> run.stock_sd.round(1), bool(run.total_stock_sd_se < 0.01)
    (array([2. , 3.3]), True)
    >>> run = simulate(
    ...     history=[4, 0, 9], lead_times=[1], reorder_point=3, order_up_to=10, trajectories=1
    ... )
    >>> run.trajectories()[["period", "demand", "stock", "order"]]
       period  demand  stock  order
    0       1     4.0    6.0    0.0
    1       2     0.0    6.0    0.0
    2       3     9.0   -3.0   13.0
    """
    gains = shared.one_each("gains", gains, len(lead_times), default=1.0)
    shared.check_policy(lead_times, gains, forecast)
    shared.check_stationary("ar", ar)
    projecting = forecast.mmse and order_up_to is None and policy is None
    believed_ar = ar if assumed_ar is None else assumed_ar
    shared.check_stationary("assumed_ar", believed_ar)
    if not projecting:
        checks.refuse_unused("without mmse forecasts", {"assumed_ar": assumed_ar is not None})
    source = _source(ar, ma, mean, sigma, demand, history)
    settings = ChainPolicy(
        own=None if policy is None else OwnPolicy(policy, policy_parameters or {}),
        lead_times=lead_times,
        gains=gains,
        forecast=forecast,
        beliefs=Beliefs(believed_ar, error_weights(ma) if projecting else ma),
        mean=float(source.mean),
        safety_lead_time=safety_lead_time,
        safety_stocks=shared.one_each("safety_stocks", safety_stocks, len(gains), default=0.0),
        lag=lag,
        order_up_to=order_up_to,
        reorder_point=reorder_point,
        review_period=review_period,
        negative_orders=negative_orders,
        capacity=capacity,
        lost_sales=lost_sales,
        opening_stocks=None
        if opening_stocks is None
        else shared.one_each("opening_stocks", opening_stocks, len(gains), default=0.0),
    )
    if policy is None:
        checks.refuse_unused("without policy", {"policy_parameters": bool(policy_parameters)})
    checks.check_settings(settings)
    if history is not None:
        checks.refuse_unused("with history", {"replications": replications not in (None, 1)})
        warm_up, replications = warm_up or 0, 1
        periods = _periods_to_replay(len(history), warm_up, periods)
    experiment = Experiment(
        source=source,
        own=settings.own,
        rules=settings.rules(),
        baselines=baselines(settings, overtime_threshold),
        warm_up=periods_to_settle(settings, source, ar, ma) if warm_up is None else warm_up,
        periods=periods or PERIODS,
        replications=replications or REPLICATIONS,
        trajectories=trajectories,
        seed=seed,
    )
    prices = Prices(holding_cost, backlog_cost, unit_cost, setup_cost, overtime_premium)
    return _result(experiment, settings, prices)


def _source(
    ar: Sequence[float],
    ma: Sequence[float],
    mean: float | None,
    sigma: float,
    demand: Demand | None,
    history: Sequence[float] | None,
) -> Source:
    if history is not None:
        checks.refuse_unused("with history", {"demand": demand is not None, "sigma": sigma != 1})
        return replayed(history, mean)
    if demand is not None:
        given = {"ar": bool(ar), "ma": bool(ma), "mean": mean is not None, "sigma": sigma != 1}
        checks.refuse_unused("with demand, which gives the whole distribution", given)
        return independent(demand)
    return arma(ar, ma, MEAN if mean is None else mean, sigma)


def _periods_to_replay(length: int, warm_up: int, periods: int | None) -> int:
    if warm_up + (periods or 1) > length:
        raise InputError(
            f"history has {length} periods, and warm_up + periods needs {warm_up + (periods or 1)}"
        )
    return periods or length - warm_up


def _result(experiment: Experiment, policy: ChainPolicy, prices: Prices) -> SimulationResult:
    checks.check_size(experiment)
    outcome = experiment.run()
    if not np.all(np.abs(outcome.totals) < 1e150):
        raise InputError("stock or orders grow too large to compute with; use larger units")
    paths = outcome.paths if experiment.trajectories else [None] * len(PATHS)
    return SimulationResult(
        **estimate(outcome.totals / experiment.periods, policy, prices),
        **dict(zip(PATHS, paths, strict=True)),
        warm_up=experiment.warm_up,
        periods=experiment.periods,
        replications=experiment.replications,
    )
