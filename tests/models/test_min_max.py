"""The one-period rule, published optima, and what the model refuses."""

import numpy as np
import pytest
from scipy import stats

from orderupto import InputError, min_max

ZHENG_FEDERGRUEN = {"setup_cost": 64, "unit_cost": 0, "holding_cost": 1, "backlog_cost": 9}


def test_mileff_and_nehez_example():
    rule = min_max()
    assert rule.order_up_to == pytest.approx(10 + 10 * 50 / 65, rel=1e-12)
    # Inside the support Eq. 7 is (p + h) (S - s)² / (2 width) = c_f.
    assert rule.order_up_to - rule.reorder_point == pytest.approx((600 / 65) ** 0.5, rel=1e-11)
    assert rule.cost == pytest.approx(210.77, abs=0.005)
    assert rule.order_frequency == pytest.approx(1)
    assert rule.shortage_frequency == pytest.approx(15 / 65)


def test_long_run_optimum_of_the_example_drops_the_unit_cost():
    best = min_max(horizon="long-run")
    assert best.order_up_to == pytest.approx(10 + 10 * 60 / 65, rel=1e-12)
    assert best.cost == pytest.approx(203.08, abs=0.005)
    assert best.excess_cost == 0
    assert min_max().excess_cost == pytest.approx(100 / 13)


@pytest.mark.parametrize(
    ("mean", "reorder_point", "order_up_to", "cost"),
    [
        (10, 6, 40, 35.022),
        (15, 10, 49, 42.698),
        (20, 14, 62, 49.173),
        (22, 16, 68, 51.632),
        (23, 17, 52, 52.757),
        (30, 23, 66, 57.819),
        (40, 33, 87, 64.512),
        (50, 42, 108, 70.975),
        (60, 52, 129, 77.306),
        (65, 56, 75, 78.518),
        (75, 67, 86, 79.554),
    ],
)
def test_zheng_and_federgruen(mean, reorder_point, order_up_to, cost):
    best = min_max(demand={"poisson": mean}, horizon="long-run", **ZHENG_FEDERGRUEN)
    assert best.order_up_to == order_up_to
    assert best.cost == pytest.approx(cost, abs=0.0005)
    assert mean >= 63 or best.reorder_point == reorder_point  # from 63 up, s ties


def test_snyder_and_shen_example_4_7():
    costs = {"setup_cost": 5, "unit_cost": 0, "holding_cost": 1, "backlog_cost": 4}
    best = min_max(demand={"poisson": 6}, horizon="long-run", **costs)
    assert (best.reorder_point, best.order_up_to) == (4, 10)
    assert best.cost == pytest.approx(8.0341115615, abs=1e-10)


@pytest.mark.parametrize("demand", [{"pmf": [0.25] * 4}, {"integers": [0, 3]}])
def test_the_top_of_the_support_counts(demand):
    costs = {"setup_cost": 1, "unit_cost": 0, "holding_cost": 1, "backlog_cost": 4}
    assert min_max(demand=demand, horizon="long-run", **costs).cost == pytest.approx(2.125)


def test_lumpy_demand_pays_the_setup_cost_only_on_an_order():
    demand = {"pmf": [0.5] + [0] * 9999 + [0.5]}
    best = min_max(demand=demand, horizon="long-run", **ZHENG_FEDERGRUEN)
    assert best.order_up_to == 10_000
    assert best.cost == pytest.approx(10_000 / 2 + 64 / 2, rel=1e-10)


def test_a_huge_poisson_mean_is_a_normal_newsvendor():
    best = min_max(demand={"poisson": 1e8}, horizon="long-run", **ZHENG_FEDERGRUEN)
    assert best.order_up_to == stats.poisson.ppf(0.9, 1e8)
    assert best.cost == pytest.approx(64 + 10 * 1e4 * stats.norm.pdf(stats.norm.ppf(0.9)), rel=1e-4)


@pytest.mark.parametrize("setup_cost", [0, 30, 2000])
@pytest.mark.parametrize(
    ("demand", "lead_time", "total"),
    [
        ({"uniform": [10, 20]}, 1, stats.uniform(10, 10)),
        ({"uniform": [10, 20]}, 2, stats.triang(0.5, 20, 20)),
        ({"normal": [50, 8]}, 4, stats.norm(200, 16)),
        ({"normal": [5, 8]}, 1, stats.norm(5, 8)),
    ],
)
def test_one_period_rule_under_continuous_demand(demand, lead_time, total, setup_cost):
    rule = min_max(demand=demand, lead_time=lead_time, setup_cost=setup_cost)
    assert total.cdf(rule.order_up_to) == pytest.approx(50 / 65, abs=1e-6)
    # Eq. 7 as an integral of the slope of L(y) + c_v y.
    levels = np.linspace(rule.reorder_point, rule.order_up_to, 100_001)
    assert np.trapezoid(50 - 65 * total.cdf(levels), levels) == pytest.approx(setup_cost, rel=1e-5)


@pytest.mark.parametrize("setup_cost", [0, 30, 2000])
@pytest.mark.parametrize(
    ("demand", "lead_time", "total"),
    [
        ({"integers": [10, 20]}, 1, stats.randint(10, 21)),
        ({"poisson": 6}, 3, stats.poisson(18)),
        ({"pmf": [0.7, 0.3]}, 5, stats.binom(5, 0.3)),
    ],
)
def test_one_period_rule_by_enumeration(demand, lead_time, total, setup_cost):
    levels, units = np.arange(-100, 100), np.arange(100)
    stock = levels[:, None] - units
    cost = 10 * levels + np.maximum(5 * stock, -60 * stock) @ total.pmf(units)
    best = levels[cost.argmin()]
    worth_ordering = (levels < best) & (cost >= setup_cost + cost.min())
    rule = min_max(demand=demand, lead_time=lead_time, setup_cost=setup_cost)
    assert (rule.reorder_point, rule.order_up_to) == (levels[worth_ordering].max(), best)


def test_arrays_broadcast():
    result = min_max(backlog_cost=[[60], [600]], horizon=["one-period", "long-run"])
    assert result.cost.shape == (2, 2)
    assert result.cost[1, 0] == min_max(backlog_cost=600).cost


def test_only_the_one_period_rule_needs_backlog_dearer_than_a_unit():
    assert min_max(backlog_cost=10, horizon="long-run").order_up_to == pytest.approx(10 + 100 / 15)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"demand": {"pmf": [0.5, 0.4]}}, "sum to 0.9"),
        ({"demand": {"pmf": [1.5, -0.5]}}, "the chance of 0 is 1.5"),
        ({"demand": {"pmf": [1, 0]}}, "always 0"),
        ({"demand": {"poison": 6}}, "Did you mean 'poisson'"),
        ({"demand": {"poisson": 6, "normal": [6, 1]}}, "given together"),
        ({"demand": {}}, "no form is given"),
        ({"demand": 6}, "must be one of"),
        ({"demand": {"uniform": [20, 10]}}, "low must be below high"),
        ({"demand": {"integers": [1, 2.5]}}, "whole number"),
        ({"demand": {"normal": [50]}}, "two numbers"),
        ({"demand": {"normal": [50, 0]}}, "above 0"),
        ({"demand": {"normal": [1, 11]}}, "standard deviation of 11"),
        ({"demand": {"poisson": 1e-30}}, "too near 0"),
        ({"demand": {"poisson": 1e12}}, "more than 2,000,000"),
        ({"demand": {"integers": [0, 10**11]}}, "more than 2,000,000"),
        ({"setup_cost": 1e30}, "more than 2,000,000"),
        ({"setup_cost": 1e30, "horizon": "long-run"}, "setup_cost must be smaller"),
        ({"backlog_cost": 10}, "backlog_cost is above unit_cost"),
        ({"backlog_cost": 1e20}, "1e9 times"),
        ({"lead_time": 0}, "at least 1"),
        ({"reorder_point": 5}, "order_up_to is missing"),
        ({"reorder_point": 5, "order_up_to": 4}, "must not be above"),
    ],
)
def test_bad_input_is_named(given, message):
    with pytest.raises(InputError, match=message):
        min_max(**given)
