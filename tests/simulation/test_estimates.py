"""Estimates against exact values."""

import numpy as np
import pytest
from scipy import stats

from orderupto import InputError, chain, min_max, simulate
from orderupto.simulation import replications
from orderupto.simulation.shocks import HEIGHTS, TAIL, WIDTHS, Shocks
from tests.simulation.agreement import assert_agrees

UNEQUAL = {"ar": [0.5, 0.2], "ma": [0.4], "lead_times": [3, 1, 2], "gains": [0.4, 1.3, 0.7]}


def draw(shocks, count):
    normal = np.empty(count)
    shocks.fill(normal)
    return normal


def normal_loss(level, sd):
    return sd * stats.norm.pdf(level / sd) - level * stats.norm.sf(level / sd)


@pytest.mark.parametrize("lag", [0, 2])
@pytest.mark.parametrize(
    "forecast",
    [
        "mmse",
        {"exponential": 0.3},
        {"exponential": 0},
        {"moving_average": 4},
        {"last_demand": -0.5},
    ],
)
def test_linear_chains_agree_with_the_exact_engine(forecast, lag):
    system = UNEQUAL | {"forecast": forecast, "lag": lag, "safety_lead_time": 0.5, "sigma": 3}
    exact, run = chain(**system), simulate(**system, periods=2000, opening_stocks=[-500, 0, 40])
    for name in ("stock_sd", "order_sd", "bullwhip"):
        assert_agrees(run, name, getattr(exact, name))
    assert_agrees(run, "total_stock_sd", exact.stock_sd.sum())
    assert_agrees(run, "mean_order", 100)


@pytest.mark.parametrize("ma", [[2.0], [-1.0], [1.0, 3.0], [-2.5, 1.0], [0.0, 0.0, 1.5]])
def test_moving_averages_that_are_not_invertible(ma):
    system = {"ar": [0.6], "ma": ma, "gains": [0.5, 1]}
    assert_agrees(simulate(**system, periods=2000), "stock_sd", chain(**system).stock_sd)


def test_short_runs_of_very_persistent_demand_are_not_biased():
    system = {"ar": [0.98], "lead_times": [2], "gains": [0.05]}
    run = simulate(**system, periods=10, replications=10_000)
    assert_agrees(run, "order_sd", chain(**system).order_sd)
    assert_agrees(run, "stock_sd", chain(**system).stock_sd)


def test_intervals_cover_at_their_stated_rate():
    run = simulate(ar=[0.8], periods=100, replications=32, seed=np.arange(300))
    low, high = run.interval("bullwhip", confidence=0.8)
    truth = chain(ar=[0.8]).bullwhip
    covered = np.mean((low <= truth) & (truth <= high), axis=0)
    assert covered == pytest.approx([0.8, 0.8], abs=0.12)


def test_a_misjudged_rho_is_another_weight_on_the_last_demand():
    run = simulate(ar=[0.2], assumed_ar=[0.8], lead_times=[2], periods=2000)
    exact = chain(ar=[0.2], lead_times=[2], forecast={"last_demand": 0.8 + 0.8**2})
    assert_agrees(run, "stock_sd", exact.stock_sd)
    assert_agrees(run, "order_sd", exact.order_sd)


def test_costs_of_normal_stock_and_orders():
    system = {"ar": [0.7], "sigma": 10, "lead_times": [5], "lag": 1}
    (stock_sd,), (order_sd,) = chain(**system).stock_sd, chain(**system).order_sd
    prices = {"holding_cost": 1, "backlog_cost": 9, "unit_cost": 2, "overtime_premium": 5}
    run = simulate(**system, **prices, safety_stocks=[30], overtime_threshold=110, periods=4000)
    backlog, overtime = normal_loss(30, stock_sd), normal_loss(10, order_sd)
    assert_agrees(run, "mean_backlog", backlog)
    assert_agrees(run, "mean_on_hand", 30 + backlog)
    assert_agrees(run, "mean_overtime", overtime)
    assert_agrees(run, "share_short", stats.norm.sf(30 / stock_sd))
    assert_agrees(run, "cost", 30 + 10 * backlog + 200 + 5 * overtime)


@pytest.mark.parametrize(
    ("demand", "levels", "backlog_cost", "setup_cost", "cost"),
    [
        ({"poisson": 6}, (4, 10), 4, 5, 8.0341115615),  # Snyder and Shen, Example 4.7
        ({"poisson": 10}, (6, 40), 9, 64, 35.022),  # Zheng and Federgruen (1991)
        ({"pmf": [0.25] * 4}, (2, 3), 4, 1, 1.5 + 0.75),  # no order after a demand of 0
        ({"integers": [0, 3]}, (2, 3), 4, 1, 1.5 + 0.75),
    ],
)
def test_long_run_cost_of_min_max_policies(demand, levels, backlog_cost, setup_cost, cost):
    policy = {"reorder_point": levels[0], "order_up_to": levels[1], "lead_times": [1]}
    prices = {"holding_cost": 1, "backlog_cost": backlog_cost, "setup_cost": setup_cost}
    assert_agrees(simulate(demand=demand, **policy, **prices, periods=2000), "cost", cost)


def test_long_regular_cycles_have_spread_out_after_the_warm_up():
    inputs = {"demand": {"integers": [8, 12]}, "holding_cost": 1, "backlog_cost": 9}
    inputs |= {"setup_cost": 300, "unit_cost": 2}
    best = min_max(**inputs, lead_time=3, horizon="long-run")
    levels = {"reorder_point": best.reorder_point, "order_up_to": best.order_up_to}
    run = simulate(**inputs, **levels, lead_times=[3], periods=5, replications=5000)
    assert_agrees(run, "cost", best.cost)


def test_lost_sales_at_a_fixed_level():
    run = simulate(demand={"uniform": [10, 20]}, lead_times=[1], order_up_to=18, lost_sales=True)
    assert_agrees(run, "share_short", 0.2)
    assert_agrees(run, "mean_lost", 0.2)
    assert_agrees(run, "fill_rate", 1 - 0.2 / 15)
    assert_agrees(run, "mean_order", 15 - 0.2)
    assert run.mean_backlog == [0]


def test_a_capacity_limit_makes_a_geometric_queue():
    # The shortfall rises by 1 with chance 0.4 and falls by 1 otherwise, so its mean is 2.
    run = simulate(demand={"pmf": [0.6, 0, 0.4]}, lead_times=[1], order_up_to=0, capacity=1)
    assert_agrees(run, "mean_backlog", 2 + 0.8)


@pytest.mark.parametrize(("cycle", "lead_time"), [(7, 2), (3, 8), (1, 0)])
def test_service_level_of_hsu_and_lee(cycle, lead_time):
    protection = cycle + lead_time
    run = simulate(
        demand={"normal": [50, 10]},
        review_period=cycle,
        lead_times=[lead_time + 1],
        order_up_to=50 * protection + 8,
        periods=3001,
    )
    shortage = normal_loss(8, 10 * protection**0.5)
    assert_agrees(run, "service_level", 1 - shortage / (50 * protection), precision=2e-4)


def test_the_boxes_of_the_ziggurat_have_equal_areas():
    assert WIDTHS[1:-1] * np.diff(HEIGHTS)[1:] == pytest.approx(WIDTHS[0] * HEIGHTS[1], rel=1e-9)


def test_shocks_come_from_the_bits_of_numpys_sfc64():
    shocks = Shocks(np.random.Generator(np.random.SFC64(0)))
    drawn = np.concatenate([draw(shocks, 500), draw(shocks, 500)])
    bits = np.random.SFC64(0).random_raw(1000).view(np.int64)
    proposed = bits / 2**63 * WIDTHS[bits % (len(WIDTHS) - 1)]
    assert np.isclose(drawn, proposed).mean() > 0.99  # the rest were rejected


def test_shocks_are_normal_into_the_tails():
    shocks = Shocks(np.random.Generator(np.random.SFC64(0)))
    inner = [*stats.norm.ppf(np.linspace(0.5, 0.999, 300))[1:], 3.4, 3.8, TAIL, 4.2, 4.5, np.inf]
    edges = np.array([*np.negative(inner[::-1]), 0, *inner])
    counts = sum(np.histogram(draw(shocks, 10**6), edges)[0] for _ in range(10))
    expected = counts.sum() * np.diff(stats.norm.cdf(edges))
    assert stats.chisquare(counts, expected).pvalue > 1e-9
    assert abs(counts[-4:].sum() - expected[-4:].sum()) < 7 * expected[-4:].sum() ** 0.5


def test_results_depend_on_the_seed_and_not_on_threads(monkeypatch):
    def run(seed):
        inputs = {"lag": 9, "periods": 600, "replications": 150, "trajectories": 70}
        return simulate(**UNEQUAL, **inputs, seed=seed).to_dict()

    usual = run(seed=1)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert replications.thread_count() == 1
    assert run(seed=1) == usual
    assert run(seed=2)["stock_sd"] != usual["stock_sd"]


def test_undefined_statistics_are_none():
    run = simulate(history=[0, 0, 0], lead_times=[1])
    assert (run.bullwhip, run.fill_rate, run.stock_sd_se) == (None, None, None)
    with pytest.raises(InputError, match="2 or more replications"):
        run.interval("stock_sd")
