"""A user's function as the rule: the built-in rules written that way, and what it sees."""

import doctest
import math
import warnings

import numba
import numpy as np
import pytest

from orderupto import InputError, ModelWarning, chain, simulate
from tests.checkout import PROJECT
from tests.simulation.agreement import assert_agrees

PRICES = {"holding_costs": [2, 1], "backlog_cost": 9, "setup_cost": 1, "overtime_premium": 3}


def order_up_to(state, level):
    return level - state.position


def assert_same(own, built_in):
    for name, value in built_in.to_dict().items():
        if name != "warm_up" and value is not None:
            np.testing.assert_allclose(getattr(own, name), value, atol=1e-7, err_msg=name)


@pytest.mark.parametrize(
    "inputs",
    [
        {"ar": [0.7], "mean": 10, "lag": 2, "replications": 1100, "trajectories": 1030},
        {"demand": {"poisson": 6}, "review_period": 3, "capacities": [30, 20]},
        {"demand": {"gamma": [10, 9]}, "upstream_shortages": True, "opening_stocks": [3, -8]},
        {"demand": {"poisson": 9}, "upstream_shortages": True, "lost_sales": True, "lag": 1},
        {"mean": 8, "sigma": 3, "negative_orders": False},
        {"mean": 6, "upstream_shortages": True, "lag": 1, "delays": [[0.5, 0, 0.5], [0.8, 0.2]]},
    ],
)
def test_an_order_up_to_rule_gives_the_built_in_numbers(inputs):
    run = {"periods": 40, "warm_up": 5, "replications": 70, "trajectories": 70}
    same = run | {"lead_times": [3, 1], "opening_stocks": [25, 25]} | PRICES | inputs
    own = simulate(policy=order_up_to, policy_parameters={"level": 25}, **same)
    assert_same(own, simulate(order_up_to=25, **same))


def test_it_does_so_after_warm_ups_of_their_own():
    same = {"demand": {"poisson": 6}, "periods": 50, **PRICES}
    own = simulate(policy=order_up_to, policy_parameters={"level": 14}, **same)
    assert_same(own, simulate(order_up_to=14, **same))


def test_memory_makes_the_smoothed_rule():
    def smoothed(state, gains):
        forecast = state.memory.get("forecast", 100.0)
        forecast = state.memory["forecast"] = forecast + 0.3 * (state.demand - forecast)
        assert isinstance(gains, np.ndarray)
        return forecast + gains[state.echelon] * ((state.lead_time - 1) * forecast - state.position)

    gains, same = np.array([0.5, 1.2]), {"ar": [0.5], "warm_up": 0, "periods": 60}
    own = simulate(policy=smoothed, policy_parameters={"gains": gains}, **same)
    assert_same(own, simulate(forecast={"exponential": 0.3}, gains=gains, **same))


def test_past_demand_makes_the_moving_average_rule():
    def averaged(state):
        return (state.lead_time + 2) * state.past_demand[:400].mean(axis=0) - state.position

    system = {"lead_times": [3], "lag": 2}
    run = simulate(policy=averaged, **system, periods=300)
    assert_agrees(run, "stock_sd", chain(forecast={"moving_average": 400}, **system).stock_sd)


def test_a_state_holds_what_is_known_and_may_be_kept():
    states = []

    def recording(state):
        states.append(state)
        return state.period

    demand = np.arange(1.0, 41)
    simulate(policy=recording, history=10 * demand, mean=0, lead_times=[3, 1], lag=1)
    first, second = states[8:10]  # period 5, in which the demand of period 4 is reported
    assert (first.period, first.echelon, second.echelon) == (5, 0, 1)
    assert first.past_demand[:6, 0].tolist() == [40, 30, 20, 10, 0, 0]
    assert first.under_way.tolist() == [[3], [4]]
    assert (first.demand, first.stock, first.position) == (40, 3 - 100, 10 - 100)
    assert (second.demand, second.end_demand, second.under_way.size) == (5, 40, 0)


def test_echelon_base_stock_is_local_base_stock_at_the_differences_of_its_levels():
    """Axsäter and Rosling (1993)."""
    same = {"demand": {"poisson": 5}, "lead_times": [1, 2, 2], "upstream_shortages": True, "lag": 1}
    same |= {"opening_stocks": [12, 9, 11], "warm_up": 0, "periods": 50, "trajectories": 2}
    local = simulate(policy=lambda state: [12, 9, 11][state.echelon] - state.position, **same)
    echelon = simulate(
        policy=lambda state: [12, 21, 32][state.echelon] - state.echelon_position, **same
    )
    assert_same(echelon, local)


def test_a_policys_random_numbers_follow_the_seed_and_leave_demand_alone():
    def run(seed, policy=lambda state: state.rng.random(state.stock.shape)):
        size = {"warm_up": 0, "periods": 3, "replications": 1100, "trajectories": 1100}
        return simulate(policy=policy, seed=seed, **size)

    orders = run(1).order_path
    assert np.array_equal(orders, run(1).order_path)
    assert len(np.unique([orders, run(2).order_path])) == 2 * orders.size
    assert np.array_equal(run(1).demand_path[:, 0], run(1, lambda state: 0).demand_path[:, 0])


def test_a_policy_that_edits_its_state_does_not_move_the_stock():
    def careless(state):
        for array in state.stock, state.position, state.demand, state.end_demand:
            array += 1000
        return 1200 - state.position

    same = {"warm_up": 9, "periods": 20}
    assert_same(simulate(policy=careless, **same), simulate(order_up_to=200, **same))


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"policy": "mine.py:rule"}, "must be a function"),
        ({"policy": lambda state: None}, "returned an empty value in period 1 at echelon 0"),
        ({"policy": lambda state: [1, 2]}, r"shape \(2,\)"),
        ({"policy": lambda state: [1, [2]]}, r"returned \[1, \[2\]\]"),
        ({"policy": lambda state: np.nan if state.period > 3 else 0}, "nan in period 4"),
        ({"policy": lambda state: state.position}, "unstable"),
        ({"policy": lambda state: max(9 - state.position, 0)}, r"`.*max\(9 - .*Write np.maximum"),
        ({"policy": lambda state: 9 if state.stock < 0 else 0}, r"np.where\(condition"),
        ({"policy": lambda state: math.ceil(state.demand)}, "treats an array as one number"),
        ({"policy": lambda state: round(state.demand)}, "treats an array as one number"),
        ({"policy": numba.njit(lambda state: 9.0)}, "@njit cannot take the state"),
        ({"policy": order_up_to}, "missing a required argument: 'level'"),
        ({"policy": order_up_to, "policy_parameters": {"levl": 1}}, "Did you mean 'level'"),
        ({"policy": np.mean, "gains": [0.5, 1]}, "gains is not allowed with policy"),
        ({"policy_parameters": {"level": 1}}, "not allowed without policy"),
    ],
)
def test_mistakes_are_named(inputs, message):
    with pytest.raises(InputError, match=message):
        simulate(**inputs)


def test_the_examples_of_the_manual_print_what_they_show():
    page = (PROJECT / "docs/simulation.md").read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(
        page, {"simulate": simulate, "chain": chain}, "", None, 0
    )
    failed, tried = doctest.DocTestRunner(verbose=False).run(examples)
    assert tried and not failed


def test_the_policys_own_exception_reaches_its_author():
    with pytest.raises(KeyError, match="forecast"):
        simulate(policy=lambda state: state.memory["forecast"])


def test_one_random_number_for_all_replications_is_warned_of():
    same = {"lead_times": [2], "warm_up": 0, "periods": 60}
    with pytest.warns(ModelWarning, match="one random number for all replications"):
        simulate(policy=lambda state: 100 + state.rng.normal(), **same)
    with warnings.catch_warnings(action="error"):
        simulate(policy=lambda state: [100 + state.rng.normal() for _ in state.stock], **same)
        simulate(policy=lambda state: 100 + state.rng.normal(), replications=1, **same)
