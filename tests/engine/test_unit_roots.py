"""Demand with a unit root: which variances are finite, and their values."""

import numpy as np
import pytest

from orderupto import UnstableError, chain, simulate

SEASONAL = [0, 0, 0, 1]


def test_integrated_moving_average_of_graves():
    exact = chain(ar=[1], ma=[0.3 - 1], lead_times=[4])
    assert round(exact.stock_sd[0], 6) == 2.976575
    assert exact.stock_sd[0] ** 2 == pytest.approx(np.sum((1 + 0.3 * np.arange(4)) ** 2))
    assert (exact.order_sd[0], exact.demand_sd, exact.bullwhip) == (np.inf, np.inf, None)


@pytest.mark.parametrize("shared_demand", [True, False])
def test_smoothing_is_the_best_forecast_of_it_and_its_orders_are_of_the_same_kind(shared_demand):
    demand = {"ar": [1], "ma": [0.3 - 1], "lead_times": [4, 2], "shared_demand": shared_demand}
    # Graves: the orders are IMA too, with alpha / (1 + L alpha) and a shock 1 + L alpha as large.
    rules = [{"exponential": 0.3}, {"exponential": 0.3 / 2.2}]
    for forecasts in ["mmse", "mmse"], rules, [rules[0], "mmse"]:
        upstream = chain(**demand, forecasts=forecasts).stock_sd[1]
        assert upstream == pytest.approx(np.hypot(2.2, 2.5))


@pytest.mark.parametrize(
    "ar", [[1], [0.3, 0.7], [1.6, -0.6], [-1], [2, -1], SEASONAL, [1, 0, 0, 1, -1]]
)
@pytest.mark.parametrize(
    "rule",
    [
        {},
        {"gains": [0.4, 1.5], "lag": 1, "shared_demand": False},
        {"gains": [0.5, 0.4], "pipeline_gains": [0.3, 0.6]},
        {"safety_lead_time": 0.5},
        {"forecasts": [{"exponential": 0.4}, "mmse"]},
        {"forecasts": [{"last_demand": 0.5}, {"moving_average": 4}]},
        {"forecast": {"moving_average": 4}, "forecast_from": "end_demand"},
        {"forecast": {"damped_trend": [0.5, 0.4, 1]}},
    ],
)
def test_a_variance_is_the_sum_of_its_squared_impulse_response_if_that_dies_out(ar, rule):
    exact = chain(ar=ar, ma=[0.4], lead_times=[3, 2], **rule, impulse_periods=300)
    for sd, impulse in (exact.stock_sd, exact.stock_impulse), (exact.order_sd, exact.order_impulse):
        dies_out = np.abs(impulse[:, -8:]).max(axis=1) < 1e-6
        assert sd == pytest.approx(np.where(dies_out, np.linalg.norm(impulse, axis=1), np.inf))


def test_the_impulse_response_is_the_simulators():
    rule = {"lead_times": [3, 2], "forecast": {"exponential": 0.4}, "gains": [0.5, 1.2]}
    run = simulate(history=[6, 6.4, 6.4, 6.4] + [6.4] * 26, mean=5, **rule, trajectories=1)
    exact = chain(ar=[1], ma=[0.4], **rule, impulse_periods=30)
    assert exact.stock_impulse == pytest.approx(run.stock_path[0], abs=1e-9)


def test_a_unit_root_that_the_moving_average_cancels_is_none():
    cancelled, plain = chain(ar=[1.5, -0.5], ma=[-1]), chain(ar=[0.5])
    assert cancelled.bullwhip == pytest.approx(plain.bullwhip)
    assert cancelled.stock_sd == pytest.approx(plain.stock_sd)


def test_the_simulator_refuses_it_and_points_to_chain():
    with pytest.raises(UnstableError, match="chain takes a unit root"):
        simulate(ar=[1])
