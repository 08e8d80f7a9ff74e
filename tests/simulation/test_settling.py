"""The warm-up that a run chooses, and the warning when a run has not settled."""

import warnings

import numpy as np
import pytest
from scipy import stats

from orderupto import ModelWarning, simulate
from tests.simulation.agreement import assert_agrees

LOST_SALES = {"demand": {"poisson": 5}, "lost_sales": True, "holding_cost": 1, "backlog_cost": 4}
AMPLIFYING = {"sigma": 20, "forecast": {"moving_average": 2}}
SELLING_OUT = {"sigma": 20, "lost_sales": True, "order_up_to": 600}
UNSTABLE = {
    "drifts": lambda state: 99,
    "explodes": lambda state: 100 - 2.01 * (state.position - 100),
    "wanders": lambda state: 100,
    "overshoots": lambda state: 100 - 2 * (state.position - 100),
    "spirals": lambda state: 100 - 1.02 * state.stock,
}


def capped_base_stock_cost(level, capacity):
    """From the Markov chain of the stock that meets demand, at a lead time of 1."""
    stocks, demands = np.arange(level + 1)[:, None], np.arange(60)
    chances, left = stats.poisson.pmf(demands, 5), np.maximum(stocks - demands, 0)
    moves = np.zeros((level + 1, level + 1))
    np.add.at(moves, (stocks, np.minimum(left + capacity, level)), chances)
    steady = np.linalg.matrix_power(moves, 2**20)[0]
    return steady @ (left + 4 * np.maximum(demands - stocks, 0)) @ chances


@pytest.mark.parametrize(
    ("level", "capacity", "lead_time", "cost"),
    [(1000, 4, 1, 5.275), (1000, 4, 5, 5.275), (100, 5, 1, 47.79)],
)
def test_lost_sales_under_a_capacity(level, capacity, lead_time, cost):
    """A constant order of 4 is in Zipkin (2008), who prints 5.27."""
    assert capped_base_stock_cost(100, capacity) == pytest.approx(cost, rel=2e-4)
    rule = {"order_up_to": level, "capacity": capacity, "lead_times": [lead_time]}
    assert_agrees(simulate(**LOST_SALES, **rule, periods=500, replications=256), "cost", cost, 0.04)


@pytest.mark.parametrize(("capacity", "cost"), [(None, 11.62), (7, 11.50)])
def test_min_max_with_lost_sales_as_in_bijvank_bhulai_and_huh(capacity, cost):
    rule = {"reorder_point": 17, "order_up_to": 23, "capacity": capacity, "lead_times": [3]}
    run = simulate(**LOST_SALES | {"backlog_cost": 14}, setup_cost=5, **rule)
    assert abs(run.cost - cost) < 0.005 + 4 * run.cost_se < 0.05


@pytest.mark.parametrize(
    "system",
    [
        LOST_SALES | {"safety_stocks": [900, 0], "capacity": 4},
        LOST_SALES | {"order_up_to": 300, "capacities": [9, 4], "upstream_shortages": True},
        LOST_SALES | {"order_up_to": 500, "capacity": 12, "review_period": 3},
        LOST_SALES | {"demand": {"poisson": 100}, "order_up_to": 700, "lead_times": [9]},
        {"negative_orders": False, "opening_stocks": [9000, 9000]},
        {"capacity": 110, "lead_times": [9], "opening_stocks": [0]},
        {"gains": [0.5], "lead_times": [2], "opening_stocks": [1e12]},
        {"ma": [-1], "capacity": 100.02, "order_up_to": 0, "lead_times": [1]},
        {"gains": [0.3], "pipeline_gains": [0.02], "lead_times": [5]},
        {"forecast": {"damped_trend": [0.05, 0.05, 1]}},
        {"delays": [[0.5, *[0] * 30, 0.5]], "lead_times": [1]},
        {"gains": [0.5], "pipeline_gains": [0.1], "lead_times": [2], "delays": [[0, 0, 1]]},
        AMPLIFYING | {"negative_orders": False, "lead_times": [4] * 6},
        AMPLIFYING | {"capacities": [np.inf] * 3 + [150], "lead_times": [4] * 4},
        SELLING_OUT | {"lead_times": [2], "delays": [[0] * 9 + [1]]},
        SELLING_OUT | {"lead_times": [2, 9], "upstream_shortages": True},
    ],
)
def test_a_longer_warm_up_changes_nothing(system):
    run = simulate(**system, periods=20, replications=64)
    longer = simulate(**system, periods=20, replications=64, warm_up=2 * run.warm_up + 1000)
    gap = run.minus(longer)
    for name in "mean_on_hand", "mean_backlog", "stock_sd":
        allowed = 5 * getattr(gap, f"{name}_se") + 0.01 * longer.stock_sd
        assert np.all(abs(getattr(gap, name)) <= allowed), name


@pytest.mark.parametrize("name", UNSTABLE)
def test_an_unstable_policy_is_not_reported_in_silence(name):
    with pytest.warns(ModelWarning, match="has not settled: the .* of echelon 0") as raised:
        run = simulate(policy=UNSTABLE[name], lead_times=[2], periods=400)
    assert [each.filename for each in raised] == [__file__]
    assert run.interval("stock_sd") == (-np.inf, np.inf)


def test_only_an_unsettled_point_and_its_differences_lose_their_standard_errors():
    same = {"mean": [99, 100], "lead_times": [2], "periods": 200, "holding_cost": 1}
    with pytest.warns(ModelWarning, match="at mean = 100 has not settled"):
        run = simulate(policy=lambda state: np.minimum(200 - state.position, 99.5), **same)
    for each in run, run.minus(simulate(**same)), simulate(**same).minus(run):
        assert np.isinf(each.cost_se).tolist() == [False, True]


@pytest.mark.parametrize(
    ("system", "warm_up"),
    [
        ({"negative_orders": False, "sigma": 20, "forecast": {"exponential": 0.3}}, 86),
        ({"lost_sales": True, "order_up_to": 50, "lead_times": [1]}, 3),
        ({"lost_sales": True, "capacity": 200, "sigma": 10}, 7),
    ],
)
def test_an_ordinary_start_keeps_the_released_warm_up(system, warm_up):
    assert simulate(**system, periods=2, replications=1).warm_up == warm_up


def test_a_slow_start_adds_whole_review_periods():
    system = LOST_SALES | {"order_up_to": 500, "review_period": 7, "lead_times": [2], "periods": 7}
    plain, limited = (simulate(**system, capacity=each).warm_up for each in (None, 30))
    assert limited > plain
    assert (limited - plain) % 7 == 0


def test_a_short_run_of_a_policy_is_checked_with_the_end_of_its_warm_up():
    # The stock starts at 0 and loses a unit in each period after the second.
    with pytest.warns(ModelWarning, match="is -710.5 in periods 613 to 812 and -910.5 in the next"):
        simulate(policy=UNSTABLE["drifts"], lead_times=[2], sigma=0, periods=9)


@pytest.mark.parametrize("name", ["drifts", "explodes"])
def test_one_replication_is_enough_to_notice(name):
    with pytest.warns(ModelWarning, match="has not settled"):
        simulate(policy=UNSTABLE[name], lead_times=[2], periods=2000, replications=1)


def test_the_warning_names_the_echelon_and_the_points():
    with pytest.warns(ModelWarning) as raised:
        simulate(
            policy=lambda state: 99 if state.echelon else 200 - state.position,
            mean=[99, 100],
            sigma=0,
            periods=200,
        )
    (message,) = (str(each.message) for each in raised)
    assert message.startswith(
        "the run at mean = 100 has not settled: the mean net stock of echelon 1"
    )


@pytest.mark.parametrize(
    "inputs",
    [
        {"policy": UNSTABLE["drifts"], "warm_up": 10},
        {"policy": UNSTABLE["drifts"], "history": [[100] * 400] * 8},
        {"policy": lambda state: (900 - state.position) * (state.period % 7 == 0), "sigma": 0.1},
        {"order_up_to": 1000, "reorder_point": 350, "sigma": 0},
        {"policy": lambda state: (4000 - state.position) * (state.period % 30 == 0), "periods": 10},
        # A supplier's stock that wanders, but by far less than demand varies.
        {
            "policy": lambda state: 100 + state.rng.normal(0, 1e-5, 128) if state.echelon else 100,
            "ma": [-1],
        },
        {"order_up_to": 2000, "review_period": 17},
        {"order_up_to": 450, "reorder_point": 200},
        {"mean": 0.1, "sigma": 0, "gains": [0.3, 1.7]},
    ],
)
def test_it_is_silent_about_cycles_and_about_runs_that_the_user_timed(inputs):
    with warnings.catch_warnings(action="error"):
        simulate(**{"periods": 400} | inputs)


@pytest.mark.parametrize(
    "inputs",
    [
        {"ar": [0.9], "gains": [0.2, 1], "periods": 30, "replications": 32},
        {"demand": {"lognormal": [5, 50]}, "periods": 200, "replications": 8},
        {"demand": {"poisson": 0.02}, "periods": 300, "replications": 2},
    ],
)
def test_false_alarms_are_under_one_percent(inputs):
    with warnings.catch_warnings(record=True, action="always") as raised:
        simulate(**inputs, seed=np.arange(300))
    assert len(raised) < 3
