"""The best linear policy for the costs of Hosoda and Disney (2012), which they leave open."""

from dataclasses import dataclass

import numpy as np

from orderupto.declaration import Floats, Integers, Values, model, output
from orderupto.models import ar1, inputs, negatives
from orderupto.models.capacity_costs import CapacityCosts, PricedPolicy
from orderupto.models.search import root

_LOG_SMALLEST_GAIN = -200


@dataclass(frozen=True)
class BestLinearResult(PricedPolicy):
    """The outputs of `best_linear`."""

    gain: Values = output("g", "share of the gap in inventory position that is ordered")
    demand_weight: Values = output("c", "weight on the last known demand, less its mean")
    target_position: Values = output("IP*", "mean inventory position just before ordering")


@model("best-linear", constraints=[inputs.OVERTIME_COSTS_MORE])
def best_linear(
    *,
    rho: Floats = inputs.rho(0.7),
    mean: Floats = inputs.mean(100.0),
    sigma: Floats = inputs.sigma(10.0),
    lag: Integers = inputs.lag(1),
    production_delay: Integers = inputs.production_delay(4),
    holding_cost: Floats = inputs.holding_cost(2.0, "h"),
    backlog_cost: Floats = inputs.backlog_cost(50.0, "b"),
    regular_cost: Floats = inputs.regular_cost(25.0, "u"),
    overtime_cost: Floats = inputs.overtime_cost(50.0, "w"),
) -> BestLinearResult:
    """The cheapest of all linear ordering rules, in the setting of `lagged-demand`.

    The best linear rule orders mean demand, plus the share c of the last known deviation of demand
    from its mean, less the share g of the gap between the inventory position and its target IP*:

        P_t = μ + c (D_{t−τ} − μ) − g (IP_t − IP*)

    The position IP_t is the last known net stock, plus every order that this stock does not yet
    include. The other symbols are those of `lagged-demand`.

    The cost J is convex in the impulse response of the orders. The rule that minimises J therefore
    also minimises σ_NS² + λ σ_P² for some weight λ. That is a linear-quadratic control problem in
    the position and demand, and its Riccati equation has a closed-form solution. With
    L = τ + T_P + 1 and F_OUT = ρ + … + ρ^L, it is:

        λ g² = 1 − g
        c    = g (F_OUT + (1 − g) ρ^(L+1) / (1 − ρ (1 − g)))

    The model searches for the g at which λ equals the ratio of the marginal costs of the two
    variances, (w φ(z_s) / σ_P) / ((h + b) φ(z_NS) / σ_NS).

    Source: our own result, for the model and costs of Hosoda and Disney (2012), Section 2.

    >>> best_linear(rho=[0.0, 0.7]).cost.round(3)
    array([2683.615, 3016.074])
    """
    prices = CapacityCosts(holding_cost, backlog_cost, regular_cost, overtime_cost)
    periods = lag + production_delay + 1
    out_gain = rho * ar1.cumulative_response(rho, periods)
    setting = (rho, out_gain, np.power(rho, periods + 1), ar1.forecast_error_variance(rho, periods))
    price_ratio = prices.per_order_sd / prices.per_stock_sd
    gain = np.exp(root(_imbalance, _LOG_SMALLEST_GAIN, 0, price_ratio, *setting))
    weight, stock_sd, order_sd = _frontier(gain, *setting)
    priced = prices.outputs(mean, sigma * stock_sd, sigma * order_sd)
    negatives.warn_of_capacity(priced["capacity"])
    negatives.warn_of_normal_orders(mean, priced["order_sd"])
    return BestLinearResult(
        **priced,
        gain=gain,
        demand_weight=weight,
        target_position=(periods - 1) * mean + priced["safety_stock"],
    )


def _imbalance(log_gain: Floats, price_ratio: Floats, *setting: Floats) -> Floats:
    """Zero where the frontier's slope equals the ratio of the prices; between −1 and 1."""
    gain = np.exp(log_gain)
    _, stock_sd, order_sd = _frontier(gain, *setting)
    smoothing_pays, tightening_pays = gain**2 * price_ratio * stock_sd, (1 - gain) * order_sd
    return (smoothing_pays - tightening_pays) / (smoothing_pays + tightening_pays)


def _frontier(
    gain: Floats, rho: Floats, out_gain: Floats, far_response: Floats, least_variance: Floats
) -> tuple[Floats, Floats, Floats]:
    """The demand weight, σ_NS and σ_P of the efficient rule with this gain, for a unit shock."""
    kept, joint = 1 - gain, (1 - rho) + rho * gain
    anticipation = gain * far_response / joint
    weight = gain * out_gain + kept * anticipation

    def variance(at_rest: Floats, alternating: Floats) -> Floats:
        """Of ARMA(2,1) with poles ρ and 1 − g, from its numerator at z = 1 and at z = −1."""
        slow, fast = at_rest**2 / ((1 - rho) * gain), alternating**2 / ((1 + rho) * (2 - gain))
        return (slow + fast) / (2 * joint)

    position_gap = variance(kept * (anticipation - 1), kept * (anticipation - 1 - 2 * out_gain))
    return (
        weight,
        np.sqrt(least_variance + position_gap),
        np.sqrt(variance(gain, gain + 2 * weight)),
    )
