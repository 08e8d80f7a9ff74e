"""The `simulate` model: its inputs, and how they become an experiment."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from orderupto.declaration import Floats, choice, model, number, structure
from orderupto.declaration import chain as shared
from orderupto.declaration.cautions import caution_unsettled
from orderupto.declaration.demand import DEMAND_FORMS, AnyDemand, caution_if_often_negative
from orderupto.declaration.forecast import Forecast
from orderupto.declaration.linear_rule import check_stationary, linear_rules
from orderupto.declaration.policy_parameters import refuse_missing, refuse_unknown
from orderupto.declaration.records import Function
from orderupto.errors import InputError
from orderupto.simulation import cautions, checks, inputs
from orderupto.simulation.demand import Source, arma, independent, replayed
from orderupto.simulation.estimates import Jackknife, Prices, baselines, jackknife_values
from orderupto.simulation.own_policy import OwnPolicy
from orderupto.simulation.policy import ChainPolicy
from orderupto.simulation.projection import Beliefs, error_weights
from orderupto.simulation.replications import PATHS, Experiment
from orderupto.simulation.result import SimulationResult
from orderupto.simulation.settling import SettlingCheck, settling_check
from orderupto.simulation.state import Totals
from orderupto.simulation.warm_up import periods_to_settle

MEAN = 100.0
PERIODS = 10_000
REPLICATIONS = 128
HEADINGS = {
    "ar": "Demand",
    "lead_times": "The chain",
    "gains": "Ordering by forecast",
    "order_up_to": "Ordering up to a fixed level, or by your own policy",
    "negative_orders": "Limits on orders",
    "holding_cost": "Prices",
    "periods": "The run",
}


@model(
    "simulate",
    constraints=checks.CONSTRAINTS,
    vectorised=False,
    headings=HEADINGS,
    review=cautions.caution_if_mistaken_for_echelons,
    later_inputs=(*shared.LATER_INPUTS, "delays"),
)
def simulate(
    *,
    ar: Sequence[float] = shared.ar(),
    ma: Sequence[float] = shared.ma(),
    mean: float | None = number(
        None,
        "μ",
        f"mean demand a period; when left out, {MEAN:g}, or the mean of the history so far",
        at_least=0,
    ),
    sigma: float = number(1.0, "σ_ε", "standard deviation of the demand shock", at_least=0),
    demand: AnyDemand | None = structure(
        None,
        "D",
        "independent demand, in place of ARMA",
        shape=AnyDemand | None,
        allowed=DEMAND_FORMS,
    ),
    history: Sequence[Any] | None = structure(
        None,
        "",
        "demand to replay; each of several histories is a replication",
        shape=inputs.Histories | None,
        allowed="a list of numbers, or a list of such lists of one length",
    ),
    lead_times: Sequence[int] = shared.lead_times(),
    delays: Sequence[Sequence[float]] | None = inputs.delays(),
    lag: int = shared.lag(),
    lost_sales: bool = choice(False, "whether the customer's unmet demand is lost"),
    upstream_shortages: bool = choice(False, "whether a supplier ships only what it has"),
    opening_stocks: Sequence[float] | None = shared.by_echelon(
        "", "each net stock at the start, with nothing on order; on target when left out"
    ),
    gains: Sequence[float] | None = shared.gains(),
    pipeline_gains: Sequence[float] | None = shared.pipeline_gains(),
    forecast: Forecast = shared.forecast(),
    forecasts: Sequence[Forecast] | None = shared.forecasts(),
    forecast_from: str = shared.forecast_from(),
    safety_lead_time: float = shared.safety_lead_time(),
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
    order_up_to: float | None = number(
        None, "S", "a fixed order-up-to level, in place of forecasts and gains"
    ),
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
    review_period: int = inputs.count(1, "periods from one review to the next", at_least=1),
    negative_orders: bool = choice(
        True, "whether excess stock may be sent back; never with lost_sales or upstream_shortages"
    ),
    capacity: float | None = number(None, "", "the most that an echelon can order", above=0),
    capacities: Sequence[float | None] | None = inputs.capacities(),
    holding_cost: float = inputs.price("cost of a unit in stock for a period"),
    holding_costs: Sequence[float] | None = inputs.prices("holding_cost"),
    backlog_cost: float = inputs.price("cost of a unit in backlog for a period, or of a lost sale"),
    backlog_costs: Sequence[float] | None = inputs.prices("backlog_cost"),
    unit_cost: float = inputs.price("cost of a unit ordered"),
    setup_cost: float = inputs.price("cost of placing an order"),
    overtime_premium: float = inputs.price("extra cost of a unit ordered above overtime_threshold"),
    overtime_threshold: float | None = number(
        None, "", "the order above which overtime begins; mean demand when left out"
    ),
    periods: int | None = inputs.count(
        None, f"periods counted; {PERIODS} or the rest of the history when left out", at_least=1
    ),
    warm_up: int | None = inputs.count(
        None,
        "periods run before counting; when left out, enough to settle, or 0 for a history",
        at_least=0,
    ),
    replications: int | None = inputs.count(
        None,
        f"independent runs; {REPLICATIONS}, or one for each history, when left out",
        at_least=1,
    ),
    trajectories: int = inputs.count(0, "replications whose paths are returned", at_least=0),
    seed: int = number(0, "", "seed of the random numbers", at_least=0, below=2**53, whole=True),
) -> SimulationResult:
    """Simulate stock and orders in a serial chain, with standard errors.

    In each period every echelon receives its delivery, meets the demand X that it faces, reviews
    its net stock NS and places an order O. By default it follows the same linear rule as in
    `chain`, where X̂_k is its forecast k periods ahead:

        NS_t = NS_{t−1} + O_{t−L} − X_t
        O_t  = X̂_L + g (a X̂_L + TNS − NS_t) + g_p (X̂_1 + … + X̂_{L−1} − goods on order)

    With `order_up_to`, it orders S less its inventory position instead. It does so at every review
    (Hsu and Lee 2011) or, with `reorder_point`, only when the position is s or less (Mileff and
    Nehéz 2005). With `policy`, your own function decides the orders. A supplier delivers in full
    and on time, unless you give `upstream_shortages` or `delays`.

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
    echelons = len(lead_times)
    linear = linear_rules(
        lead_times=lead_times,
        lag=lag,
        gains=gains,
        pipeline_gains=pipeline_gains,
        forecast=forecast,
        forecasts=forecasts,
        delays=delays,
        upstream_shortages=upstream_shortages,
    )
    check_stationary("ar", ar)
    has_mmse = any(rule.forecast.mmse for rule in linear)
    projecting = has_mmse and order_up_to is None and policy is None
    believed_ar = ar if assumed_ar is None else assumed_ar
    check_stationary("assumed_ar", believed_ar)
    if not projecting:
        checks.refuse_unused("without mmse forecasts", {"assumed_ar": assumed_ar is not None})
    histories = None if history is None else np.atleast_2d(history)
    source = _source(ar, ma, mean, sigma, demand, histories)
    limits = None if capacities is None else [each or np.inf for each in capacities]
    settings = ChainPolicy(
        own=None if policy is None else OwnPolicy(policy, policy_parameters or {}),
        lead_times=lead_times,
        linear=linear,
        from_end_demand=forecast_from == "end_demand",
        beliefs=Beliefs(believed_ar, error_weights(ma) if projecting else ma),
        mean=float(source.mean),
        mean_is_known=history is None or mean is not None,
        safety_lead_time=safety_lead_time,
        safety_stocks=shared.one_each("safety_stocks", safety_stocks, echelons, default=0.0),
        lag=lag,
        order_up_to=order_up_to,
        reorder_point=reorder_point,
        review_period=review_period,
        negative_orders=negative_orders,
        capacities=checks.one_or_each(
            ("capacity", "capacities"), capacity or np.inf, limits, echelons, unset=np.inf
        ),
        upstream_shortages=upstream_shortages,
        lost_sales=lost_sales,
        opening_stocks=None
        if opening_stocks is None
        else shared.one_each("opening_stocks", opening_stocks, echelons, default=0.0),
    )
    given = {
        "gains": any(gain != 1 for gain in gains or ()),
        "pipeline_gains": any(gain != 1 for gain in pipeline_gains or ()),
        "forecast": not forecast.mmse,
        "forecasts": not all(each.mmse for each in forecasts or ()),
    }
    checks.check_settings(settings, given)
    refuse_unknown([policy], policy_parameters or {})
    refuse_missing(policy, policy_parameters or {})
    holding = checks.one_or_each(
        ("holding_cost", "holding_costs"), holding_cost, holding_costs, echelons, unset=0
    )
    backlog = checks.one_or_each(
        ("backlog_cost", "backlog_costs"), backlog_cost, backlog_costs, echelons, unset=0
    )
    prices = Prices(np.array(holding), np.array(backlog), unit_cost, setup_cost, overtime_premium)

    slow_because = None
    if histories is not None:
        replications = _replays(len(histories), replications, is_random=bool(delays or policy))
        warm_up = warm_up or 0
        periods = _periods_to_replay(histories.shape[1], warm_up, periods)
    elif warm_up is None:
        warm_up, slow_because = periods_to_settle(settings, source, ar, ma)
    experiment = Experiment(
        source=source,
        own=settings.own,
        rules=settings.rules(source.usual),
        baselines=baselines(settings, overtime_threshold),
        warm_up=warm_up,
        periods=periods or PERIODS,
        replications=replications or REPLICATIONS,
        trajectories=trajectories,
        seed=seed,
    )
    checks.check_size(experiment)
    check = None
    if slow_because:  # the warm-up is ours, so whether it was enough is ours to check
        cautions.caution_if_slow_to_settle(experiment, slow_because)
        check = settling_check(experiment)
    return _result(experiment, settings, prices, check, is_generated=history is None)


def _replays(histories: int, replications: int | None, *, is_random: bool) -> int:
    """One history may be replayed many times, if something else in the run is random."""
    if histories > 1 or not is_random:
        checks.refuse_unused(
            "with history", {"replications": replications not in (None, histories)}
        )
    return replications or histories


def _source(
    ar: Sequence[float],
    ma: Sequence[float],
    mean: float | None,
    sigma: float,
    demand: AnyDemand | None,
    histories: Floats | None,
) -> Source:
    if histories is not None:
        checks.refuse_unused("with history", {"demand": demand is not None, "sigma": sigma != 1})
        cautions.caution_if_a_column(histories)
        return replayed(histories, mean)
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


def _result(
    experiment: Experiment,
    policy: ChainPolicy,
    prices: Prices,
    check: SettlingCheck | None,
    *,
    is_generated: bool,
) -> SimulationResult:
    outcome = replace(experiment, checkpoints=check.checkpoints if check else ()).run()
    if not np.all(np.abs(outcome.totals) < 1e150):
        raise InputError(
            "stock or orders grow too large to compute with; use larger units, unless the system "
            "is unstable"
        )
    if is_generated and policy.mean > 0:  # at a mean of 0, demand stands for its deviations
        caution_if_often_negative(
            Totals(*outcome.totals).returning[:, 0].mean() / experiment.periods
        )
    change = check.failure(outcome.records) if check else None
    if change:
        caution_unsettled(
            f"{change}. The estimates do not describe a long run, so their standard errors are "
            "infinite. The system may be unstable; if it is only slow, give a longer warm_up"
        )
    sample = {
        "demand": experiment.source.identity,
        "seed": experiment.seed,
        "periods": experiment.periods,
        "replications": experiment.replications,
        "number of echelons": len(experiment.rules),
    }
    if not is_generated:  # a history is counted from the end of the warm-up
        sample["warm_up"] = experiment.warm_up
    values = jackknife_values(outcome.totals / experiment.periods, policy, prices)
    jackknife = Jackknife(values, sample, has_settled=not change)
    paths = outcome.paths if experiment.trajectories else [None] * len(PATHS)
    return SimulationResult(
        **jackknife.estimates(),
        **dict(zip(PATHS, paths, strict=True)),
        warm_up=experiment.warm_up,
        periods=experiment.periods,
        replications=experiment.replications,
        _jackknife=jackknife,
    )
