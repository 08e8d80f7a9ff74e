"""Distributions, histories, shared demand, and what `simulate` warns of."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from orderupto import ModelWarning, min_max, simulate
from orderupto.simulation.replications import Experiment
from orderupto.simulation.streams import BLOCK
from tests.simulation.agreement import assert_agrees

FORECASTS = [
    {},
    {"ar": [0.6], "ma": [0.3], "gains": [0.5, 1.2], "lag": 1, "safety_lead_time": 0.5},
    {"forecast": {"moving_average": 3}},
    {"forecast": {"exponential": 0.4}, "safety_lead_time": 1},
    {"forecast": {"exponential": 0}},
    {"forecast": {"last_demand": -0.5}, "lost_sales": True},
    {"policy": lambda state: 2 * state.past_demand[:9].mean(axis=0) - state.position},
]


@pytest.mark.parametrize(
    "demand",
    [
        {"gamma": [10, 15]},
        {"lognormal": [10, 4]},
        {"negative_binomial": [10, 6]},
        {"geometric": 10},
        stats.weibull_min(1.5, scale=10),
        stats.binom(30, 0.3),
        stats.Uniform(a=2, b=9),
    ],
)
def test_each_distribution_costs_what_min_max_computes(demand):
    same = {"demand": demand, "reorder_point": 20, "order_up_to": 45, "setup_cost": 30}
    same |= {"holding_cost": 1, "backlog_cost": 9, "unit_cost": 0}
    run, exact = simulate(**same, lead_times=[2], periods=2000), min_max(**same, lead_time=2)
    assert_agrees(run, "cost", exact.cost, precision=0.01)
    assert_agrees(run, "share_ordering", exact.order_frequency)


@pytest.mark.parametrize("form", ["gamma", "lognormal", "negative_binomial"])
def test_a_form_has_its_mean_and_sd(form):
    run = simulate(demand={form: [10, 7]}, lead_times=[1], periods=2000)
    assert_agrees(run, "mean_order", 10)
    assert_agrees(run, "order_sd", 7)


def test_geometric_demand_starts_at_zero():
    run = simulate(demand={"geometric": 5}, lead_times=[1], periods=2000)
    assert_agrees(run, "mean_order", 5)
    assert_agrees(run, "order_sd", 30**0.5)
    assert_agrees(run, "share_ordering", 5 / 6)


@pytest.mark.parametrize("demand", [{"ar": [0.7]}, {"demand": {"poisson": 5}}])
def test_runs_share_their_demand_whatever_their_warm_ups(demand):
    run = simulate(**demand, warm_up=[1, 50, BLOCK + 7], periods=30, trajectories=70)
    first, *others = run.demand_path[:, :, 0]
    assert all(np.array_equal(first, other) for other in others)
    assert len(np.unique(first, axis=0)) == 70


def test_the_blocks_of_a_warm_up_are_drawn_anew():
    seen = []
    simulate(
        policy=lambda state: seen.append(state.demand[0]) or 0,
        lead_times=[1],
        warm_up=BLOCK + 50,
        periods=50,
        replications=1,
    )
    assert len(set(seen)) == BLOCK + 100


@pytest.mark.parametrize("rule", FORECASTS)
def test_a_replay_never_looks_ahead(rule):
    past = [10, 14, 7, 12, 10]
    calm, stormy = (simulate(history=past + [x] * 5, **rule, trajectories=1) for x in (10, 100))
    assert np.array_equal(calm.order_path[..., :5], stormy.order_path[..., :5])
    assert np.array_equal(calm.stock_path[..., :5], stormy.stock_path[..., :5])
    assert calm.order_path[0, :, 0] == pytest.approx([10, 10])


def test_without_a_mean_forecasts_use_the_mean_so_far():
    history, system = [10.0, 14, 7, 12, 30, 2], {"ar": [0.6], "gains": [0.5, 1], "lag": 0}
    run = simulate(history=history, **system, trajectories=1)
    for seen in range(1, len(history) + 1):
        # The supplier's gain is 1, so its position after ordering is its forecast of two orders.
        mean, position = (
            np.mean(history[:seen]),
            20 + np.cumsum(run.order_path - run.demand_path, 2),
        )
        ahead = mean + (history[seen - 1] - mean) * 0.6 ** np.arange(1, 5)
        planned, own = [], position[0, 0, seen - 1]
        before = own - run.order_path[0, 0, seen - 1]
        assert own - before == pytest.approx(ahead[1] + 0.5 * (ahead[0] - before))
        for k in range(2):
            own -= ahead[k]
            planned.append(ahead[k + 2] + 0.5 * (ahead[k + 1] - own))
            own += planned[-1]
        assert position[0, 1, seen - 1] == pytest.approx(sum(planned))


@pytest.mark.parametrize("rule", FORECASTS)
def test_several_histories_are_each_replayed_as_if_alone(rule):
    histories = np.random.default_rng(0).poisson(9, (70, 12))
    together = simulate(history=histories, **rule, trajectories=70)
    for index in (1, 69):
        alone = simulate(history=pd.Series(histories[index]), **rule, trajectories=1)
        assert together.order_path[index] == pytest.approx(alone.order_path[0])
    assert together.replications == 70
    assert together.stock_sd == pytest.approx(together.stock_path.std(axis=(0, 2)))


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"mean": 1, "sigma": [1, 2, 3]}, "negative in 16 % of periods"),
        ({"demand": stats.uniform(-1, 4)}, "negative in 25 % of periods"),
        ({"holding_cost": [2, 1]}, r"\[2, 1\] runs 2 scenarios.* use holding_costs"),
        ({"capacity": (110, 120)}, "use capacities"),
    ],
)
def test_a_doubt_is_raised_once_at_the_callers_line(inputs, message):
    with pytest.warns(ModelWarning, match=message) as raised:
        simulate(**inputs, periods=2000)
    assert [each.filename for each in raised] == [__file__]


def test_a_long_warm_up_is_announced_before_the_wait(monkeypatch):
    monkeypatch.delattr(Experiment, "run")
    with warnings.catch_warnings(action="error"), pytest.raises(ModelWarning, match="capacity"):
        simulate(capacity=100.001)


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"mean": 0},
        {"demand": {"normal": [100, 30]}, "capacity": 105},
        {"history": [3, -1] * 10},
        {"holding_cost": [1, 2, 3], "backlog_cost": np.array([[5], [9]])},
    ],
)
def test_ordinary_runs_are_quiet(inputs):
    with warnings.catch_warnings(action="error"):
        simulate(**inputs, periods=20)


def test_a_column_of_demand_is_not_silently_taken_for_many_histories():
    with pytest.warns(ModelWarning, match="3 histories of one period"):
        simulate(history=np.array([[4], [0], [9]]))
