"""The best policies of any kind, and a supplier that sees only orders."""

import warnings

import numpy as np
import pytest
from scipy.linalg import solve_toeplitz

from orderupto import (
    InputError,
    ModelWarning,
    best_linear,
    best_policy,
    chain,
    lagged_demand,
    simulate,
    smoothed_forecast,
    two_echelon,
)

pytestmark = pytest.mark.filterwarnings("ignore::orderupto.ModelWarning")

OF_2012 = {"rho": 0.7, "mean": 100, "sigma": 10, "lag": 1, "production_delay": 4}
OF_2012 |= {"holding_cost": 2, "backlog_cost": 50, "regular_cost": 25, "overtime_cost": 50}
OF_2004 = {"rho": 0.9, "mean": 10, "sigma": 1, "lag": 0, "production_delay": 1, "capacity": 12.5}
OF_2004 |= {"holding_cost": 3, "backlog_cost": 6, "regular_cost": 10, "overtime_cost": 20}


def drawn(seed):
    random = np.random.default_rng(seed)
    regular = 10 ** random.uniform(0, 1.5)
    return OF_2012 | {
        "rho": random.uniform(-0.9, 0.9),
        "lag": random.integers(3),
        "production_delay": random.integers(6),
        "backlog_cost": 10 ** random.uniform(0, 2),
        "regular_cost": regular,
        "overtime_cost": regular * random.uniform(1.2, 4),
    }


def simulated_avoidable_cost(case, best):
    """The rule as its docstring states it, and its standard error."""
    periods, paid = case["lag"] + case["production_delay"] + 1, "capacity" not in case

    def two_levels(state):
        surprise = state.demand - case["mean"]
        gap = periods * case["mean"] + best.forecast_weight * surprise - state.position
        to_lower = gap + best.lower_level + best.lower_slope * surprise
        to_upper = gap + best.upper_level + best.upper_slope * surprise
        return np.maximum(to_lower, np.minimum(best.capacity, to_upper))

    run = simulate(
        **{name: case[name] for name in ("mean", "sigma", "lag", "holding_cost", "backlog_cost")},
        ar=[case["rho"]],
        lead_times=[case["production_delay"] + 1],
        policy=two_levels,
        overtime_premium=case["overtime_cost"] - (0 if paid else case["regular_cost"]),
        overtime_threshold=best.capacity,
        periods=1200,
        warm_up=300,
        replications=1000,
    )
    return run.cost + paid * case["regular_cost"] * (best.capacity - case["mean"]), run.cost_se


@pytest.mark.parametrize("case", [OF_2012 | {"rho": 0}, OF_2012, OF_2004, *map(drawn, range(3))])
def test_best_policy_agrees_with_simulation_and_beats_every_linear_rule(case):
    best = best_policy(**case)
    simulated, error = simulated_avoidable_cost(case, best)
    by_hand = best.rule_cost - case["regular_cost"] * case["mean"]
    assert simulated == pytest.approx(by_hand, abs=4 * error + best.cost_error)
    assert error < 0.004 * by_hand and best.cost_error < 0.002 * by_hand
    assert best.cost - best.cost_error <= best.rule_cost
    if case == OF_2004:
        assert best.avoidable_cost == pytest.approx(9.7, rel=0.01)
        assert best.cost < smoothed_forecast().cost
    else:
        assert best.cost < best_linear(**case).cost
    # Found independently by relative value iteration, to 0.5 %.
    if known := {0: (167.6, 99.5, 29, 84), 0.7: (457, 98, 63, 231)}.get(case["rho"]):
        assert (best.avoidable_cost, best.capacity) == pytest.approx(known[:2], rel=0.005)
        assert (best.lower_level, best.upper_level) == pytest.approx(known[2:], rel=0.025)


def test_the_best_capacity_is_a_minimum():
    best = best_policy(rho=0)
    near = best_policy(rho=0, capacity=best.capacity + np.array([-1, 0, 1]), pay_for_idle=True).cost
    assert near[0] > near[1] == pytest.approx(best.cost) and near[2] > near[1]


def test_with_ample_free_capacity_the_best_policy_orders_up_to_one_level():
    best, classical = best_policy(capacity=1000), lagged_demand(policy="out")
    assert best.avoidable_cost == pytest.approx(classical.inventory_cost, rel=1e-4)
    assert best.upper_level == pytest.approx(classical.safety_stock, rel=0.01)


def test_straight_levels_that_cost_much_more_come_with_a_warning():
    with pytest.warns(ModelWarning, match="curved levels"):
        best = best_policy(rho=-0.99, capacity=100, pay_for_idle=True)
    assert best.rule_cost - best.cost > 0.02 * best.avoidable_cost


def test_inputs_beyond_the_grid_are_refused():
    for inputs in ({"rho": 0.999}, {"holding_cost": 1e-4}):
        with pytest.raises(InputError, match="not allowed"):
            best_policy(**inputs)


@pytest.mark.parametrize("model", [lagged_demand, best_linear, best_policy])
def test_a_negative_capacity_comes_with_a_warning(model):
    with pytest.warns(ModelWarning, match="capacity is negative"):
        assert model(mean=2, sigma=10, overtime_cost=28).capacity < 0


@pytest.mark.parametrize("model", [lagged_demand, best_linear, best_policy, smoothed_forecast])
def test_negative_orders_come_with_a_warning_and_the_papers_examples_with_none(model):
    with pytest.warns(ModelWarning, match="of the orders are negative"):
        model(mean=1)
    with warnings.catch_warnings(action="error"):
        model()


@pytest.mark.parametrize(("rho", "weight"), [(0.7, 1), (0.7, 0.5), (-0.6, 0.3), (0, 3)])
def test_delaying_the_shocks_reaches_the_bound(rho, weight):
    first, second = 2, 3
    best = two_echelon(rho=rho, lead_time_1=first, lead_time_2=second, weight_2=weight)
    responses = np.cumsum(rho ** np.arange(first + second + 1))

    def delaying(state):
        surprises = state.past_demand[: second + 1] - 100
        shocks = surprises[:-1] - rho * surprises[1:]
        forecast = (responses[first] - 1) * surprises[0]
        return (
            100 * first
            + forecast
            - best.delayed_share * responses[first:-1] @ shocks
            - state.position
        )

    system = {"ar": [rho], "mean": 100, "lead_times": [first], "policy": delaying, "warm_up": 20}
    run = simulate(**system, periods=600, replications=200, trajectories=200)
    # The supplier forecasts its next orders from the shocks so far, by least squares.
    demand, orders = run.demand_path[:, 0] - 100, run.order_path[:, 0] - 100
    known = np.stack([demand[:, 10 - back : -second - back].ravel() for back in range(10)], axis=1)
    coming = sum(np.roll(orders, -k, axis=1) for k in range(1, second + 1))[:, 10:-second].ravel()
    supplier_sd = np.std(coming - known @ np.linalg.lstsq(known, coming)[0])
    assert run.stock_sd[0] + weight * supplier_sd == pytest.approx(best.cost_bound, rel=0.01)
    assert best.cost_bound < best.cost


def test_the_bound_at_the_papers_example():
    assert two_echelon().cost_bound == pytest.approx(3.886, abs=5e-4)


@pytest.mark.parametrize("shared", [True, False])
def test_no_gain_on_a_grid_beats_the_optimum_at_any_weight(shared):
    random = np.random.default_rng(0)
    points = {
        "rho": random.uniform(-0.99, 0.99, (300, 1)),
        "lead_time_1": random.integers(1, 5, (300, 1)),
        "lead_time_2": random.integers(1, 12, (300, 1)),
        "weight_2": 10 ** random.uniform(-2, 2, (300, 1)),
        "shared_demand": shared,
    }
    best, scanned = two_echelon(**points), two_echelon(**points, gain=np.geomspace(1e-4, 1.99, 800))
    assert (best.cost <= scanned.cost * (1 + 1e-7)).all() and (
        best.cost_bound <= best.cost * (1 + 1e-12)
    ).all()


def test_without_shared_demand_the_papers_gain_can_lose():
    setting = {"rho": [-0.7, -0.5, -0.3], "lead_time_1": 1, "lead_time_2": 3}
    alone = two_echelon(**setting, gain=two_echelon(**setting).gain, shared_demand=False)
    assert alone.saving.round(3).tolist() == [-0.065, -0.041, 0.066]
    assert two_echelon(**setting, shared_demand=False).saving.round(3).tolist() == [0, 0.014, 0.102]


@pytest.mark.parametrize(
    ("rho", "first", "gain"), [(-0.7, 1, 0.4), (-0.5, 1, 0.5), (-0.9, 3, 0.7), (0.6, 2, 0.3)]
)
def test_the_engine_and_the_closed_form_agree_on_orders_alone(rho, first, gain):
    closed = two_echelon(rho=rho, lead_time_1=first, lead_time_2=3, gain=gain, shared_demand=False)
    exact = chain(ar=[rho], lead_times=[first, 3], gains=[gain, 1], shared_demand=False)
    assert exact.stock_sd == pytest.approx([closed.stock_sd_1, closed.stock_sd_2], rel=1e-9)


def test_each_supplier_forecasts_as_a_regression_on_its_own_past_orders_would():
    system = {
        "ar": [-0.4, -0.8],
        "ma": [0.3],
        "lead_times": [2, 1, 2],
        "gains": [0.2, 0.3, 1],
        "lag": 1,
    }
    exact = chain(**system, shared_demand=False, impulse_periods=600, frequencies=[0.7])
    faced = exact.order_impulse[1]
    covariances = np.correlate(faced, faced, "full")[len(faced) - 1 :]
    with_coming = covariances[1:301] + covariances[2:302]
    explained = solve_toeplitz(covariances[:300], with_coming) @ with_coming
    assert exact.stock_sd[2] ** 2 == pytest.approx(2 * covariances[:2].sum() - explained)
    assert exact.stock_sd[1] > 1.05 * chain(**system).stock_sd[1]

    # Stock balances in the impulse response, and the frequency response is its transform.
    balance = np.cumsum(np.append([0, 0], exact.order_impulse[2, :-2]) - faced)
    assert exact.stock_impulse[2] == pytest.approx(balance, abs=1e-9)
    transforms = exact.order_impulse @ np.exp(-0.7j * np.arange(600))
    responses = exact.order_response[:, 0]
    assert transforms / transforms[0] == pytest.approx(responses / responses[0])
