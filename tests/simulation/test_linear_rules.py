"""Separate gains, the damped trend and forecasts for each echelon, in both engines."""

import numpy as np
import pytest
from scipy.signal import lfilter

from orderupto import InputError, UnstableError, chain, simulate
from tests.simulation.agreement import assert_agrees

CHEN = {"lead_times": [2, 2, 2], "forecast": {"moving_average": 5}}
APIOBPCS = {"lead_times": [4], "gains": [1 / 3], "pipeline_gains": [1 / 6]}
APIOBPCS |= {"forecast": {"exponential": 1 / 7}}
DAMPED = {"lead_times": [2], "forecast": {"damped_trend": [0.3, 0.2, 0.8]}}


def random_system(seed):
    """A stable chain that mixes the old and the new inputs."""
    random = np.random.default_rng(seed)
    while True:
        echelons = random.integers(1, 5)
        forms = [
            "mmse",
            "mmse",
            {"exponential": random.uniform(0, 1.5)},
            {"moving_average": random.integers(1, 6)},
            {"last_demand": random.uniform(-1, 1)},
            {"damped_trend": random.uniform([0.1, -0.2, -0.5], [1.2, 1, 1.1]).tolist()},
        ]
        gains = random.uniform(0.2, 1.5, echelons)
        system = {
            "ar": random.uniform(-0.45, 0.45, random.integers(3)).tolist(),
            "ma": random.uniform(-0.45, 0.45, random.integers(3)).tolist(),
            "lead_times": random.integers(1, 6, echelons),
            "gains": gains,
            "pipeline_gains": gains * random.choice([1, 0.7, 1.2], echelons),
            "forecasts": [forms[index] for index in random.integers(len(forms), size=echelons)],
            "forecast_from": random.choice(["own_demand", "end_demand"]),
            "safety_lead_time": random.choice([0, 0.6]),
            "lag": random.choice([0, 0, 2]),
        }
        try:
            chain(**system)
        except UnstableError:
            continue
        return system


@pytest.mark.parametrize(
    ("system", "name", "value", "digits"),
    [
        (APIOBPCS, "bullwhip", [0.720860], 6),  # the rule of John, Naim and Towill (1994)
        (APIOBPCS, "stock_sd", [2.488084], 6),
        (DAMPED, "bullwhip", [3.106854], 6),  # the forecast of Gardner and McKenzie (1985)
        (CHEN | {"forecast_from": "end_demand"}, "bullwhip", [2.12, 3.88, 6.28], 9),
        (CHEN, "bullwhip", [2.12, 5.12, 13.52], 2),  # the chain of Chen et al. (2000)
    ],
)
def test_values_derived_for_well_known_rules(system, name, value, digits):
    assert getattr(chain(**system), name).round(digits).tolist() == value
    assert_agrees(simulate(**system, periods=2000), name, np.array(value))


@pytest.mark.parametrize("seed", range(60))
def test_both_engines_respond_alike_to_one_shock(seed):
    system = random_system(seed)
    shock = lfilter([1, *system["ma"]], [1, *np.negative(system["ar"])], np.eye(1, 40)[0])
    run = simulate(**system, history=8 + shock, mean=8, trajectories=1)
    exact = chain(**system, impulse_periods=40)
    assert run.order_path[0] - 8 == pytest.approx(exact.order_impulse, abs=1e-8)
    usual_stock = 8 * system["safety_lead_time"]
    assert run.stock_path[0] - usual_stock == pytest.approx(exact.stock_impulse, abs=1e-8)


@pytest.mark.parametrize("seed", range(60, 72))
def test_both_engines_give_the_same_variances_from_any_start(seed):
    system = random_system(seed)
    echelons = len(system["gains"])
    start = {"opening_stocks": [-300] * echelons, "safety_stocks": [7] * echelons}
    run, exact = simulate(**system, **start, periods=1500), chain(**system)
    assert_agrees(run, "stock_sd", exact.stock_sd, precision=0.03)
    assert_agrees(run, "bullwhip", exact.bullwhip, precision=0.05)
    mean_stock = run.mean_on_hand - run.mean_backlog
    assert np.all(abs(mean_stock - 7 - 100 * system["safety_lead_time"]) < 0.1 * exact.stock_sd)


@pytest.mark.parametrize("lag", [0, 2])
@pytest.mark.parametrize("lost_sales", [False, True])
def test_two_gains_and_a_damped_trend_are_the_textbook_loop(lag, lost_sales):
    history = np.random.default_rng(0).poisson(9, 60).astype(float)
    (alpha, beta, phi), lead_time, horizon = (0.4, 0.3, 0.9), 3, 3 + lag
    level, trend, stocks, orders = 9.0, 0.0, [20.0] * (lag + 1), [0.0] * horizon
    for demand, seen in zip(history, [*[9] * lag, *history], strict=False):
        stock = stocks[-1] + orders[-lead_time] - demand
        stocks.append(max(stock, 0) if lost_sales else stock)
        before, level = level, alpha * seen + (1 - alpha) * (level + phi * trend)
        trend = beta * (level - before) + (1 - beta) * phi * trend
        *earlier, on_arrival = level + trend * np.cumsum(phi ** np.arange(1, horizon + 1))
        order = on_arrival + 0.4 * (0.5 * on_arrival + 2 - stocks[-1 - lag])
        order += 0.25 * (sum(earlier) - sum(orders[1 - horizon :]))
        orders.append(np.clip(order, 0, 14))
    rule = {"gains": [0.4], "pipeline_gains": [0.25], "safety_lead_time": 0.5, "safety_stocks": [2]}
    rule |= {"forecast": {"damped_trend": [alpha, beta, phi]}, "lead_times": [3], "lag": lag}
    limits = {"negative_orders": False, "capacity": 14, "lost_sales": lost_sales}
    run = simulate(history=history, mean=9, opening_stocks=[20], **rule, **limits, trajectories=1)
    assert run.order_path[0, 0] == pytest.approx(orders[horizon:])


@pytest.mark.parametrize("seed", range(8))
def test_a_replay_without_a_mean_follows_demand_to_a_new_level(seed):
    system = random_system(seed)
    run = simulate(**system, history=[5] + [25] * 20_000, warm_up=19_990, trajectories=1)
    assert run.stock_path == pytest.approx(25 * system["safety_lead_time"], abs=0.1)


@pytest.mark.parametrize("trend", [[0.3, 0, 1], [0.3, 0.5, 0]])
def test_a_trend_that_plays_no_part_leaves_exponential_smoothing(trend):
    smoothed = chain(forecast={"exponential": 0.3})
    assert chain(forecast={"damped_trend": trend}).bullwhip == pytest.approx(smoothed.bullwhip)


def test_a_stock_gain_above_two_can_be_stable():
    system = {"lead_times": [2], "gains": [2.2], "pipeline_gains": [1.8]}
    assert_agrees(simulate(**system, periods=2000), "stock_sd", chain(**system).stock_sd)


@pytest.mark.parametrize(
    "given",
    [
        {"pipeline_gains": [0.5]},
        {"forecasts": [{"exponential": 1}]},
        {"forecast_from": "end_demand"},
    ],
)
def test_a_fixed_level_takes_none_of_them(given):
    with pytest.raises(InputError, match=f"{next(iter(given))} is not allowed with order_up_to"):
        simulate(order_up_to=5, lead_times=[1], **given)
