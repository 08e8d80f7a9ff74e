"""Shortages passed on, against stockpyl 1.0.2 and Clark and Scarf (1960); cycles."""

import numpy as np
import pytest
from scipy import signal, stats

from orderupto import simulate
from tests.simulation.agreement import assert_agrees

# stockpyl's instances, from Snyder and Shen: demand, lead times, local base-stock levels, holding
# costs, the customer's backlog cost, and what `ssm_serial.expected_cost` gives on its coarser grid.
INSTANCES = {
    "example_6_1": ([5, 1], [1, 1, 2], [6.49, 5.53, 10.69], [7, 4, 2], 37.12, 47.6424),
    "problem_6_1": ([100, 15], [1, 1], [100, 94], [2, 1], 15, 302.298),
    "problem_6_16": ([20, 4], [8, 3], [171.1912, 57.7257], [7, 2], 24, 440.581),
}


def clark_scarf_cost(mean, sd, lead_times, levels, holding, backlog):
    """The recursion over echelon stock, on a fine grid."""
    step = sd / 500
    reach = step * round((mean * sum(lead_times) + 40 * sd) / step)
    stock = np.arange(-reach, 2 * reach, step)
    cost = (backlog + holding[0]) * np.maximum(-stock, 0)
    added_holding = -np.diff(holding, append=0)
    for lead_time, level, added in zip(lead_times, np.cumsum(levels), added_holding, strict=True):
        chances = stats.norm.pdf(stock, mean * lead_time, sd * lead_time**0.5) * step
        expected = signal.fftconvolve(added * stock + cost, chances)[round(reach / step) :]
        cost = np.interp(np.minimum(stock, level), stock, expected[: len(stock)])
    return cost[-1]


@pytest.mark.parametrize("name", INSTANCES)
def test_the_cost_of_a_serial_chain_is_clark_and_scarfs(name):
    (mean, sd), lead_times, levels, holding, backlog, stockpyls = INSTANCES[name]
    run = simulate(
        demand={"normal": [mean, sd]},
        lead_times=lead_times,
        safety_stocks=levels - mean * np.array(lead_times),
        upstream_shortages=True,
        holding_costs=holding,
        backlog_costs=[backlog] + [0] * (len(levels) - 1),
    )
    in_transit = mean * np.dot(holding[1:], lead_times[:-1])  # they charge it to the sender
    exact = clark_scarf_cost(mean, sd, lead_times, levels, holding, backlog)
    assert_agrees(run, "cost", exact - in_transit, precision=0.003)
    assert run.cost + in_transit == pytest.approx(stockpyls, rel=0.01)


def test_stock_follows_stockpyls_simulator_period_by_period():
    levels = [6.49, 5.53, 10.69]
    run = simulate(
        history=[5, 9, 8, 2, 7, 11, 0, 3, 6, 9, 4, 1],
        mean=0,
        lead_times=[1, 1, 2],
        safety_stocks=levels,
        upstream_shortages=True,
        trajectories=1,
    )
    stockpyls = [
        [1.49, -2.51, -4.98, -1.29, -3.29, -5.98, 1.02, 1.71, 0.49, -2.98, -0.98, 2.71],
        [0.53, -3.47, -5.78, -2.78, -1.47, -5.47, -1.78, 2.22, -0.47, -3.47, -2.78, 2.22],
        [5.69, -3.31, -6.31, 0.69, 1.69, -7.31, -0.31, 7.69, 1.69, -4.31, -2.31, 5.69],
    ]
    assert run.stock_path[0] == pytest.approx(np.array(stockpyls))


def test_a_supplier_without_stock_adds_its_lead_time_to_its_customers():
    same = {"demand": {"poisson": 5}, "periods": 200}
    chain = simulate(**same, lead_times=[1, 3], safety_stocks=[17, -15], upstream_shortages=True)
    alone = simulate(**same, lead_times=[4], order_up_to=22)
    assert chain.fill_rate == pytest.approx([alone.fill_rate[0], 0])


def test_each_echelon_has_its_own_capacity_and_prices():
    run = simulate(
        history=[9, 0, 0],
        lead_times=[1, 1],
        order_up_to=5,
        capacities=[np.inf, 2],
        holding_costs=[3, 100],
        backlog_costs=[30, 1],
        trajectories=1,
    )
    assert run.order_path[0].tolist() == [[9, 0, 0], [2, 2, 2]]
    assert run.cost == pytest.approx((30 * 4 + 3 * 10 + (4 + 2)) / 3)


@pytest.mark.parametrize(("review_period", "lead_time"), [(1, 2), (4, 3)])
def test_cycle_service_level_of_periodic_review(review_period, lead_time):
    mean = 0.7 * (review_period + lead_time - 1)
    policy = {"order_up_to": 4, "review_period": review_period, "lead_times": [lead_time]}
    run = simulate(demand={"poisson": 0.7}, **policy, periods=2000)
    assert_agrees(run, "cycle_service_level", stats.poisson.cdf(4, mean))


@pytest.mark.parametrize("lost_sales", [False, True])
def test_a_min_max_cycle_runs_from_one_delivery_to_the_next(lost_sales):
    # Demand comes in single units, so each order is placed at exactly s and has 4 periods to go.
    policy = {"reorder_point": 2, "order_up_to": 12, "lead_times": [5], "lost_sales": lost_sales}
    run = simulate(demand={"pmf": [0.6, 0.4]}, **policy, periods=4000)
    assert_agrees(run, "cycle_service_level", stats.binom.cdf(2, 4, 0.4))
