"""The policies that the report describes, built from its words alone and in plain NumPy."""

import re

import numpy as np
import pytest

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("full run")]

RUNS, PERIODS, WARM_UP = 2000, 700, 200
NUMBER = r"[-+]?\d+(?:\.\d+)?"


def demands(rho, mean, sigma):
    deviation = np.zeros(RUNS)
    for shock in np.random.default_rng(0).normal(0, sigma, (PERIODS, RUNS)):
        deviation = rho * deviation + shock
        yield mean + deviation


@pytest.fixture
def report(reproduced):
    return (reproduced.results / "report.md").read_text(encoding="utf-8")


def test_the_retailer_that_places_each_order_a_lead_time_later(report):
    words = r"no policy beats the following.* = (\S+)\$ .* of (\d) and (\d), .* is then (\S+),"
    rho, own, suppliers, stated = re.search(words, report).groups()
    rho, own, suppliers = float(rho), int(own), int(suppliers)
    both = own + suppliers
    computed, stock, stocks = [0.0] * both, 0.0, []
    for demand in demands(rho, 0, 1):
        stock = stock + computed.pop(0) - demand  # it waited one lead time, and travelled the other
        forecast = demand * sum(rho**ahead for ahead in range(1, both + 1))
        computed.append(forecast - stock - sum(computed))
        stocks.append(stock)
    cost = np.std(stocks[WARM_UP:])  # the supplier ships each order as it arrives, and adds nothing
    assert cost == pytest.approx(float(stated), rel=0.005)


def test_the_2004_rule_with_the_best_forecast(report):
    words = r"\$Ti = (\S+)\$ and a safety stock of (\S+)\.\n(?s:.*?)and safety stock \| (\S+)"
    adjustment_time, safety_stock, stated = map(float, re.search(words, report).groups())
    orders, stock, costs = [10.0, 10.0], 0.0, []
    for demand in demands(0.9, 10, 1):
        stock = stock + orders.pop(0) - demand
        next_demand, the_one_after = (10 + 0.9**ahead * (demand - 10) for ahead in (1, 2))
        gap = safety_stock - stock + next_demand - orders[0]
        orders.append(the_one_after + gap / adjustment_time)
        costs.append(10 * np.maximum(orders[-1] - 12.5, 0) + np.maximum(3 * stock, -6 * stock))
    assert np.mean(costs[WARM_UP:]) == pytest.approx(stated, rel=0.01)


@pytest.mark.parametrize(
    ("place", "rho", "sigma", "holding", "backlog", "regular", "overtime", "idle_is_paid"),
    [(0, 0.9, 1, 3, 6, 10, 20, False), (1, 0.7, 10, 2, 50, 25, 50, True)],
)
def test_the_two_level_rules(
    report, place, rho, sigma, holding, backlog, regular, overtime, idle_is_paid
):
    recipe = re.findall(r"Let \$d\$ be.*?cost of this rule is [\d.]*\d", report)[place]
    mean, periods, base, weight, *levels, capacity, stated = map(float, re.findall(NUMBER, recipe))
    lower, lower_slope, upper, upper_slope = levels
    # Demand is heard of late, but so is stock, so a lag acts as a longer lead time.
    orders, stock, costs = [mean] * int(periods), 0.0, []
    for demand in demands(rho, mean, sigma):
        stock = stock + orders.pop(0) - demand
        d, position = demand - mean, stock + sum(orders)
        gap = base + weight * d - position
        to_lower, to_upper = gap + lower + lower_slope * d, gap + upper + upper_slope * d
        orders.append(np.maximum(to_lower, np.minimum(capacity, to_upper)))
        above = np.maximum(orders[-1] - capacity, 0)
        making = (overtime - regular) * above
        if idle_is_paid:
            making = regular * (capacity - mean) + overtime * above
        costs.append(making + np.maximum(holding * stock, -backlog * stock))
    assert np.mean(costs[WARM_UP:]) == pytest.approx(stated, rel=0.01)
