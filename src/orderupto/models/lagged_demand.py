"""Hosoda and Disney (2012): ordering when news of demand comes late."""

from dataclasses import dataclass

import numpy as np

from orderupto.declaration import (
    Constraint,
    Floats,
    Integers,
    Texts,
    Values,
    choice,
    model,
    number,
    output,
)
from orderupto.models import ar1, inputs, negatives
from orderupto.models.capacity_costs import CapacityCosts, PricedPolicy
from orderupto.models.search import root

HD_GAIN = -0.5


@dataclass(frozen=True)
class LaggedDemandResult(PricedPolicy):
    """The outputs of `lagged_demand`."""

    gain: Values = output("F", "the gain used: as given, that of `policy`, or the best, F*")
    production_weight: Values = output("V", "relative weight of σ_P in J; σ_NS has 1 − V")
    cost_out: Values = output("", "cost of the OUT policy at this lag")
    cost_tes: Values = output("", "cost of the OUT policy with no lag (TES)")
    cost_cds: Values = output("", "cost of the best gain at this lag (CDS)")
    cost_both: Values = output("", "cost of the best gain with no lag")


@model(
    "lagged-demand",
    constraints=[
        inputs.OVERTIME_COSTS_MORE,
        Constraint(
            lambda policy, gain: (policy == "generalised") | np.isnan(gain),
            "a named policy sets its own gain, so give one or the other",
        ),
    ],
)
def lagged_demand(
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
    gain: Floats = number(
        None, "F", "weight on the last change in demand; optimised when left out"
    ),
    policy: Texts = choice(
        "generalised",
        "a named policy in place of `gain`: out is F_OUT, base-stock is 0 and hd is −0.5",
        *("generalised", "out", "base-stock", "hd"),
    ),
) -> LaggedDemandResult:
    """One manufacturer that learns of AR(1) demand late, and pays for stock and for capacity.

    The manufacturer learns of demand D and of its own net stock τ periods late, and production
    takes T_P periods. Its order P is the last known demand plus F times the last known change in
    demand. It holds the safety stock and pays for the regular capacity that minimise its expected
    cost J, and makes anything above that capacity in overtime.

    An order must cover L = τ + T_P + 1 periods of demand. Let Λ_n = 1 + ρ + … + ρ^(n−1). Below,
    σ_NS² and σ_P² are the variances of net stock and of orders, in units of σ_ε²:

        P_t   = D_{t−τ} + F (D_{t−τ} − D_{t−τ−1})                                (Eq. 11)
        F_OUT = ρ Λ_L                                                            (Eq. 8)
        σ_NS² = Σ_{k=1..L} Λ_k² + (F − F_OUT)² / (1 − ρ²)                        (Eq. 13)
        σ_P²  = 1 / (2 (1 − ρ)) + 2 (F + ½)² / (1 + ρ)                           (Eq. 14)
        J     = (h + b) φ(z_NS) σ_NS + u μ + w φ(z_s) σ_P                        (Eq. 17)

    Here φ and Φ are the standard normal density and distribution function. The two safety factors
    solve Φ(z_NS) = b / (b + h) and Φ(z_s) = (w − u) / w.

    Three gains have names. F_OUT gives the classical order-up-to (OUT) policy, whose stock varies
    least. F = 0 is base stock. F = −½ is Hosoda and Disney's HD policy, whose orders vary least. J
    is convex in F, and the best gain F* lies between −½ and F_OUT.

    The paper compares the OUT policy with three improvements: removing the lag (which it calls
    TES), using the best gain (CDS), and doing both. The last four outputs are those costs.

    Source: Hosoda and Disney (2012), Int. J. Production Economics 135(1), 458-467.

    >>> best = lagged_demand(rho=0.7, lag=1, production_delay=4)
    >>> round(best.gain, 5), round(best.cost, 3)
    (-0.32707, 3043.518)
    >>> lagged_demand(policy=["out", "base-stock", "hd"]).cost.round(3)
    array([3353.955, 3052.972, 3046.335])
    """
    prices = CapacityCosts(holding_cost, backlog_cost, regular_cost, overtime_cost)
    lagged = _Horizon(rho, lag + production_delay + 1, prices)
    prompt = _Horizon(rho, production_delay + 1, prices)

    def priced(horizon: _Horizon, gain: Floats) -> dict[str, Floats]:
        stock_sd, order_sd = _deviations(gain, rho, horizon.out_gain, horizon.least_variance)
        return prices.outputs(mean, sigma * stock_sd, sigma * order_sd)

    gain = np.select(
        [policy == "out", policy == "base-stock", policy == "hd", np.isnan(gain)],
        [lagged.out_gain, 0.0, HD_GAIN, lagged.best_gain],
        gain,
    )
    chosen = priced(lagged, gain)
    negatives.warn_of_capacity(chosen["capacity"])
    negatives.warn_of_normal_orders(mean, chosen["order_sd"])
    return LaggedDemandResult(
        **chosen,
        gain=gain,
        production_weight=prices.per_order_sd / (prices.per_order_sd + prices.per_stock_sd),
        cost_out=priced(lagged, lagged.out_gain)["cost"],
        cost_tes=priced(prompt, prompt.out_gain)["cost"],
        cost_cds=priced(lagged, lagged.best_gain)["cost"],
        cost_both=priced(prompt, prompt.best_gain)["cost"],
    )


class _Horizon:
    """F_OUT, the least stock variance and F* when an order must cover `periods` of demand."""

    def __init__(self, rho: Floats, periods: Integers, prices: CapacityCosts) -> None:
        self.out_gain = rho * ar1.cumulative_response(rho, periods)
        self.least_variance = ar1.forecast_error_variance(rho, periods)
        price_ratio = prices.per_order_sd / prices.per_stock_sd
        share = root(_slope, 0, 1, rho, self.out_gain, self.least_variance, price_ratio)
        self.best_gain = HD_GAIN + share * (self.out_gain - HD_GAIN)


def _deviations(
    gain: Floats, rho: Floats, out_gain: Floats, least: Floats
) -> tuple[Floats, Floats]:
    stock_variance = least + (gain - out_gain) ** 2 * ar1.demand_variance(rho)
    order_variance = 0.5 / (1 - rho) + 2 * (gain - HD_GAIN) ** 2 / (1 + rho)
    return np.sqrt(stock_variance), np.sqrt(order_variance)


def _slope(
    share: Floats, rho: Floats, out_gain: Floats, least: Floats, price_ratio: Floats
) -> Floats:
    """A positive multiple of J's slope, at a share of the way from the HD gain to F_OUT."""
    stock_sd, order_sd = _deviations(HD_GAIN + share * (out_gain - HD_GAIN), rho, out_gain, least)
    return price_ratio * 2 * (1 - rho) * share * stock_sd - (1 - share) * order_sd
