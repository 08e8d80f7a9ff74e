"""Review periods, lots, the service level, capacity and the seasonal planner."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from orderupto import advise
from orderupto.advice.ordering.levels import quantile
from tests.advice.histories import AIM, STOCK, history, orders, poisson, steady


def total(advice, rule):
    return advice.backtests.groupby("rule")["holdout_cost"].sum()[rule]


@pytest.mark.parametrize("lost_sales", [False, True])
def test_weekly_orders_on_daily_sales_reach_the_level_of_a_direct_search(lost_sales):
    lead_time = 1 if lost_sales else 3  # with lost sales, only then is the optimum this simple
    given = STOCK | {"lead_time": lead_time, "review_period": 7, "lost_sales": lost_sales}
    advice = advise(history(poisson(20, (20, 120)), season=1), **given)
    levels, days = np.arange(250), np.arange(lead_time, lead_time + 7)[:, None]
    left = np.cumsum(stats.poisson.cdf(levels - 1, 20 * days), axis=1)
    short = left - levels + 20 * days
    costs = left.mean(axis=0) + 9 * (short[-1] / 7 if lost_sales else short.mean(axis=0))
    assert advice.items["order_up_to"].mean() == pytest.approx(costs.argmin(), abs=3)
    assert advice.items["holdout_cost"].mean() == pytest.approx(costs.min(), rel=0.06)
    assert set(advice.trajectories.query("order > 0")["period"] % 7) == {119 % 7}
    # The rivals order weekly too, and are no straw men.
    rivals = advice.backtests.groupby("rule")["holdout_cost"].mean() / costs.min()
    assert rivals.min() > 0.94 and rivals.max() < 1.4


def test_the_level_is_the_quantile_of_a_gamma():
    mean, sd = np.array([2.0, 191.0]), np.array([2.5, 21.0])
    expected = stats.gamma.ppf(0.95, (mean / sd) ** 2, scale=sd**2 / mean)
    assert quantile(mean, sd, stats.norm.ppf(0.95)) == pytest.approx(expected, rel=0.02)


def test_with_lost_sales_some_of_the_earlier_errors_carry_over():
    given = STOCK | {"service_level": None, "lead_time": 4, "lost_sales": True}
    safety = orders(poisson(100, (10, 40)), season=1, **given)["safety_stock"].mean()
    assert 1.2 < safety / (stats.norm.ppf(0.9) * 10) < 2  # between one period's and all four's


def test_with_a_review_period_capacity_is_for_one_order():
    advice = advise(history(steady(6, 90), season=1), review_period=5)
    assert advice.items["capacity"].mean() == pytest.approx(200, rel=0.05)
    assert advice.items["holdout_cost"].mean() < 500  # idle days would cost 25 × 200 each


@pytest.mark.parametrize("column", ["pack_size", "min_order"])
@pytest.mark.parametrize("aim", [0.8, 0.99])
def test_large_lots_are_honoured_and_keep_the_service_level(column, aim):
    rates = np.linspace(15, 25, 20)[:, None]
    items = pd.DataFrame({"item": [f"item {n}" for n in range(20)], column: 300})
    given = STOCK | {"backlog_cost": aim / (1 - aim), "lead_time": 2}
    advice = advise(history(poisson(rates, (20, 150)), season=1), items=items, **given)
    assert set(advice.trajectories["order"]) == {0, 300}
    assert 1 - advice.items["service_level"].mean() == pytest.approx(1 - aim, abs=0.025)
    assert advice.items["safety_stock"].mean() < 165  # half a pack, and some for errors
    assert advice.backtests.groupby("rule")["holdout_cost"].mean().min() > 100  # all in lots


def test_the_backtest_buys_no_stock_for_years_on_an_items_first_sale():
    path = advise(history([[50] + [0] * 29]), **STOCK).trajectories
    assert path["order"][:4].tolist() == [50, 0, 0, 0]


def test_a_lot_that_is_raised_or_held_back_is_flagged():
    demand = poisson(20, (3, 40))
    stock = {"pack_size": [1200, 6, None], "min_order": [None, 100, 10]}
    aimed = orders(demand, stock=stock, lost_sales=True)
    assert aimed["order_now"][:2].tolist() == [1200, 102]
    assert aimed["flag"].str.contains("was raised").tolist() == [True, True, False]
    stock["pack_size"][1] = 600  # holding 300 on average is cheaper than losing 19 × 20
    costed = orders(
        demand, stock=stock, lost_sales=True, service_level=None, **STOCK | {"backlog_cost": 19}
    )
    assert costed["order_now"][:2].tolist() == [0, 600]
    assert "a pack is 1,200" in costed["flag"][0]


@pytest.mark.parametrize("lost_sales", [False, True])
def test_a_given_service_level_is_reached_where_growth_would_miss_it(lost_sales):
    growing = history(poisson(200 * 1.03 ** np.arange(60), (40, 60)), season=1)
    aimed = advise(growing, **AIM, lost_sales=lost_sales)
    costed = advise(growing, **STOCK | {"backlog_cost": 19}, lost_sales=lost_sales)
    assert costed.items["service_level"].mean() < 0.935 < aimed.items["service_level"].mean() < 0.98


def test_intervals_of_whole_units_are_whole_and_cover_a_slow_movers_demand():
    demand = poisson(1.5, (50, 52))
    coming = advise(history(demand[:, :40], season=1), **STOCK).forecasts.query("period < 52")
    later = demand[:, 40:].ravel()
    assert ((coming["low"] <= later) & (later <= coming["high"])).mean() > 0.9
    assert not (coming[["low", "high"]] % 1).any(axis=None)


def test_the_released_formula_holds_wherever_its_gain_is_given():
    stock = {
        "on_hand": 30,
        "regular_cost": [0, 25, 0, 0, 0, 0],
        "overtime_cost": [0, 50, 0, 0, 0, 0],
        "setup_cost": [0, 0, 200, 0, 0, 0],
        "review_period": [1, 1, 1, 3, 1, 1],
        "min_order": [0, 0, 0, 0, 90, 0],
        "pack_size": [None] * 5 + [25],
    }
    found = orders(steady(6, 40), stock=stock)
    assert found["gain"].notna().tolist() == [True] + [False] * 5
    assert found["demand_weight"].isna().equals(found["gain"].isna())
    row = found.iloc[0]
    gap = row["latest_forecast"] + row["safety_stock"] - 30
    assert row["latest_forecast"] + row["gain"] * gap == pytest.approx(row["order_now"])
    assert orders(steady(1, 40), lost_sales=True)["gain"].isna().all()


def test_the_formula_rounds_half_a_pack_as_the_order_does():
    stock = {"on_hand": np.arange(40) / 2, "pack_size": np.repeat([2, None], 20)}
    found = orders(poisson(100, (40, 20)), stock=stock)
    names = {"MAX": max, "ROUND": lambda units, _: np.floor(units + 0.5)}
    for row in found.itertuples():
        values = {"forecast": row.latest_forecast, "position": row.position}
        assert eval(row.order_formula, names | values) == pytest.approx(row.order_now, abs=0.01)
    assert found["gain"].notna().tolist() == [False] * 20 + [True, False] * 10


def test_the_formula_of_an_item_that_needs_nothing_orders_no_lot():
    row = orders([np.zeros(20)], stock={"pack_size": 12}, setup_cost=50).iloc[0]
    cells = {"IF": lambda test, a, b: a if test else b, "MAX": max, "ROUND": round, "position": 0}
    assert eval(row["order_formula"], cells) == row["order_now"] == 0


def test_stock_is_built_before_a_peak_that_exceeds_capacity():
    rate = 100 + 100 * (np.arange(70) % 12 == 3)
    items = advise(history(poisson(rate, (4, 70))), lead_time=1).items
    assert (items["upper_level"] - items["lower_level"]).mean() > 95


@pytest.fixture(scope="module")
def bands():
    """The mean of each column, for cheap, middling and dear regular capacity."""
    demand = history(np.random.default_rng(0).normal(100, 10, (20, 100)), season=1)
    found = {cost: advise(demand, regular_cost=cost).items for cost in (5, 25, 45)}
    found["free"] = advise(demand, regular_cost=0, overtime_cost=0).items
    return {cost: items.mean(numeric_only=True) for cost, items in found.items()}


def test_the_two_levels_lean_to_the_side_that_capacity_keeps_the_position_at(bands):
    newsvendor = bands["free"]["order_up_to"]
    below, above = (
        {cost: abs(bands[cost][level] - newsvendor) for cost in (5, 25, 45)}
        for level in ("lower_level", "upper_level")
    )
    assert 5 < below[25] < 15 and 0 < below[45] < 0.6 * below[25]
    assert above[25] > 20 and 0 < above[5] < 0.6 * above[25]


def test_capacity_lies_nearer_to_the_mean_than_the_newsvendors_where_the_band_is_wide():
    demand = history(np.random.default_rng(0).normal(100, 10, (20, 100)), season=1)
    items = advise(demand, regular_cost=10, holding_cost=0.2, backlog_cost=5).items
    assert 0 < (items["next_capacity"] - items["latest_forecast"]).mean() < 5.5  # against 7


def test_capacity_works_off_a_surplus_of_stock():
    demand = np.r_[poisson(100, 60), 20, 20, 20]
    row = advise(history([demand], season=1), lead_time=1, capacity_review=4).items.iloc[0]
    assert row["next_capacity"] < row["latest_forecast"] - 5


def test_young_and_intermittent_items_get_little_spare_stock_and_no_capacity():
    rows = [np.tile([100, 40], 5), np.tile([50, 0], 15)]
    young, rare = advise(history(rows, [20, 0], season=1), holding_cost=0.1).items.itertuples()
    free = advise(history(rows[:1], season=1), holding_cost=0.1, regular_cost=0, overtime_cost=0)
    assert young.upper_level < free.items["order_up_to"][0] + 70 and rare.capacity == 0


def holt_winters_cost(demand, alpha, lead_time=2):
    """The planner's rule in a plain loop, with the item's own season and no trend."""
    level, index, errors, made = 0, np.ones(12), [], []
    supplied, costs = [], []
    for period, sold in enumerate(demand):
        month = period % 12
        level += max(alpha, 1 / (period + 1)) * (sold / index[month] - level)
        if period == 11:
            level = demand[:12].mean()
            index = demand[:12] / level
        elif period > 11:
            index[month] += 0.3 * (sold / level - index[month])
        made.append(level * index[(month + 1 + np.arange(lead_time)) % 12].sum())
        if period >= lead_time:
            errors.append(demand[period + 1 - lead_time : period + 1].sum() - made[-1 - lead_time])
        rmse = np.sqrt(np.mean(np.square(errors[-12:] or [0])))
        wanted = demand[: period + 1].sum() + made[-1] + stats.norm.ppf(0.9) * rmse
        supplied.append(max([wanted, *supplied[-1:]]))
        stock = supplied[max(period - lead_time, 0)] - demand[: period + 1].sum()
        costs.append(max(stock, -9 * stock))
    return np.mean(costs[20:40]), np.mean(costs[40:])


def test_the_planner_is_holt_winters_with_the_setting_that_won_the_middle_third():
    wave = np.outer([1, -1], np.sin(np.pi * np.arange(60) / 6))
    demand = np.random.default_rng(0).normal(100 + 50 * wave, 5)
    advice = advise(history(demand), **STOCK, lead_time=2)
    tried = [
        np.sum([holt_winters_cost(row, alpha) for row in demand], 0) for alpha in (0.1, 0.2, 0.4)
    ]
    planner = min(map(tuple, tried))[1]
    assert total(advice, "seasonal planner") == pytest.approx(planner)
    assert advice.items["planner_holdout_cost"].sum() == pytest.approx(planner)
    assert advice.planner_saving == pytest.approx(1 - advice.items["holdout_cost"].sum() / planner)
    assert advice.planner_saving_low < advice.planner_saving < advice.planner_saving_high


def test_the_planner_uses_a_shared_season_a_trend_and_lots_where_they_pay():
    shared = poisson(6 + 4 * np.sin(np.pi * np.arange(48) / 6), (40, 48))
    assert advise(history(shared), **STOCK).planner_saving < 0.13
    rising = poisson(1000 + 40 * np.arange(48), (5, 48))
    assert advise(history(rising, season=1), **STOCK).planner_saving < 0
    lots = advise(history(steady(10, 60), season=1), **STOCK, setup_cost=500)
    assert lots.planner_saving < 0.1 < lots.saving
