"""The `smoothed-forecast` model: its inputs, outputs and expected costs."""

from dataclasses import dataclass

import numpy as np

from orderupto.declaration import Floats, Integers, Result, Values, model, number, output
from orderupto.models import ar1, inputs, negatives, normal
from orderupto.models.smoothed_forecast.tuning import tune
from orderupto.models.smoothed_forecast.variances import deviations


@dataclass(frozen=True)
class SmoothedForecastResult(Result):
    """The outputs of `smoothed_forecast`."""

    forecast_age: Values = output("Ta", "mean age of the forecast, as given or the best")
    adjustment_time: Values = output("Ti", "periods to close a stock gap, as given or the best")
    stock_sd: Values = output("σ_NS", "standard deviation of net stock")
    order_sd: Values = output("σ_O", "standard deviation of orders")
    cost: Values = output("E[TC]", "expected total cost a period")
    avoidable_cost: Values = output("E[TC] − Aμ", "cost above making mean demand in regular time")
    overtime: Values = output("E[P]", "units a period made above capacity")
    on_hand: Values = output("E[I]", "mean stock on hand")
    backlog: Values = output("E[B]", "mean backlog")
    mirror_forecast_age: Values = output("Ti − 1", "Ta of the other setting with the same dynamics")
    mirror_adjustment_time: Values = output("Ta + 1", "Ti of that other setting")


@model("smoothed-forecast", constraints=[inputs.OVERTIME_COSTS_MORE])
def smoothed_forecast(
    *,
    rho: Floats = inputs.rho(0.9),
    mean: Floats = inputs.mean(10.0),
    sigma: Floats = inputs.sigma(1.0),
    production_delay: Integers = inputs.production_delay(1),
    safety_lead_time: Floats = number(
        0.1, "L̂", "periods of forecast kept as safety stock", at_least=0
    ),
    capacity: Floats = number(12.5, "C", "units a period that regular time can make", at_least=0),
    holding_cost: Floats = inputs.holding_cost(3.0, "H"),
    backlog_cost: Floats = inputs.backlog_cost(6.0, "G"),
    regular_cost: Floats = inputs.regular_cost(10.0, "A"),
    overtime_cost: Floats = inputs.overtime_cost(20.0, "F"),
    forecast_age: Floats = number(
        None,
        "Ta",
        "mean age of the forecast; inf is a constant forecast; optimised when left out",
        above=-0.5,
        infinite=True,
        unstable_outside=True,
    ),
    adjustment_time: Floats = number(
        None,
        "Ti",
        "periods to close a stock gap; 1 is the classical policy; optimised when left out",
        above=0.5,
        unstable_outside=True,
    ),
) -> SmoothedForecastResult:
    """One echelon that forecasts AR(1) demand by exponential smoothing, with overtime costs.

    The forecast D̂ smooths demand D, and the data behind it has a mean age of Ta periods. The order
    O is that forecast, plus the share 1/Ti of the gap between a target and the inventory position.
    The position is the net stock NS plus the work in progress WIP. The expected cost E[TC] prices
    regular production, overtime P above the capacity, stock on hand I and backlog B:

        D̂_t   = D̂_{t−1} + (D_t − D̂_{t−1}) / (1 + Ta)
        O_t   = D̂_t + ((L̂ + T_P) D̂_t − NS_t − WIP_t) / Ti                       (Eq. 4)
        E[TC] = A (μ − E[P]) + F E[P] + H E[I] + G E[B]                          (Eqs 13-17)

    Orders and net stock are normally distributed, with means μ and L̂ μ. The paper gives their
    variances for T_P = 1 (Eqs 9 and 10), and this model computes them for any T_P.

    The settings (Ta, Ti) and (Ti − 1, Ta + 1) produce the same orders, so every optimum has a
    mirror image. When it optimises both settings, the model returns the pair with Ti ≤ Ta + 1.

    The default holding cost H and backlog cost G are those that reproduce the paper's Table 1. The
    paper's text gives them the other way round.

    Source: Disney and Grubbström (2004), Int. J. Production Research 42(17), 3419-3431.

    >>> classical = smoothed_forecast(adjustment_time=1)  # Table 1
    >>> round(classical.forecast_age, 4), round(classical.avoidable_cost, 3)
    (0.8739, 11.281)
    >>> best = smoothed_forecast()
    >>> round(best.forecast_age, 4), round(best.adjustment_time, 4), round(best.avoidable_cost, 3)
    (1.47, 0.8163, 11.216)
    """
    lead_time = production_delay + 1
    reach, least = (
        rho * ar1.cumulative_response(rho, lead_time),
        ar1.forecast_error_variance(rho, lead_time),
    )
    setting = np.array([rho, production_delay + safety_lead_time, reach, least])
    safety_stock, slack = safety_lead_time * mean, capacity - mean
    margins = np.array([safety_stock, np.abs(slack)]) / sigma
    prices = np.array([holding_cost + backlog_cost, overtime_cost - regular_cost])

    def log_tail_cost(points: Integers, smoothing: Floats, gain: Floats) -> Floats:
        """The part of the cost that the settings move, which can be far below the rest."""
        at = (slice(None), points, np.newaxis)
        sds = np.array(deviations(smoothing, gain, *setting[at]))
        return np.logaddexp(*(np.log(prices[at] * sds) + normal.log_loss(margins[at] / sds)))

    smoothing, gain = tune(log_tail_cost, 1 / (1 + forecast_age), 1 / adjustment_time)
    with np.errstate(divide="ignore"):
        forecast_age = np.where(np.isnan(forecast_age), 1 / smoothing - 1, forecast_age)
    adjustment_time = np.where(np.isnan(adjustment_time), 1 / gain, adjustment_time)

    stock_sd, order_sd = sigma * np.array(deviations(smoothing, gain, *setting))
    negatives.warn_of_normal_orders(mean, order_sd)
    overtime = order_sd * normal.loss(slack / order_sd)
    backlog = stock_sd * normal.loss(safety_stock / stock_sd)
    avoidable_cost = holding_cost * safety_stock + prices[0] * backlog + prices[1] * overtime
    return SmoothedForecastResult(
        forecast_age=forecast_age,
        adjustment_time=adjustment_time,
        stock_sd=stock_sd,
        order_sd=order_sd,
        cost=regular_cost * mean + avoidable_cost,
        avoidable_cost=avoidable_cost,
        overtime=overtime,
        on_hand=safety_stock + backlog,
        backlog=backlog,
        mirror_forecast_age=adjustment_time - 1,
        mirror_adjustment_time=forecast_age + 1,
    )
