"""What the method makes of stock-outs, promotions, prices and a planner's own forecasts."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from orderupto import advise
from orderupto.advice.forecasting.stock_outs import demand_beyond
from orderupto.advice.output.summary import findings
from tests.advice.histories import STOCK, events, history, orders, poisson

ITEMS, WEEKS, AHEAD = 12, 60, 2


@pytest.fixture(scope="module")
def promoted():
    """A promotion doubles demand, and the elasticity to price is −2."""
    random = np.random.default_rng(0)
    promotion = random.random((ITEMS, WEEKS + AHEAD)) < 0.2
    price = random.choice([3.0, 4.0, 4.0, 5.0], promotion.shape)
    rate = 100 * 2.0**promotion * (price / 4) ** -2
    return random.poisson(rate)[:, :WEEKS], rate, {"promotion": 1.0 * promotion, "price": price}


def cost(demand, table=None):
    advice = advise(history(demand, season=1), events=table, **STOCK, lead_time=2)
    return advice.items["holdout_cost"].sum()


def test_demand_beyond_the_sales_is_the_gammas_conditional_mean():
    sales, mean, sd = np.array([90.5, 130.5, 1e6]), np.full(3, 100.0), np.full(3, 25.0)
    gamma = stats.gamma(16, scale=6.25)
    expected = [gamma.expect(lb=bound, conditional=True) for bound in sales[:2]]
    assert demand_beyond(sales, mean, sd)[0] == pytest.approx([*expected, 1e6 + 6.25], rel=1e-6)


def test_a_marked_outage_leaves_the_order_and_its_safety_stock_as_they_were():
    demand = poisson(100, (1, 100))
    before = orders(demand[:, :60], season=1).iloc[0]
    demand[:, 60:] = 0
    after = orders(demand, season=1, events=events(sold_out=demand == 0)).iloc[0]
    assert after["cover_demand"] == pytest.approx(before["cover_demand"], rel=0.03)
    assert after["safety_stock"] == pytest.approx(before["safety_stock"], rel=0.15)
    assert "sold out" in after["flag"] and "stopped" not in after["flag"]


def test_sales_that_stop_at_the_shelf_are_raised_to_the_demand():
    demand = poisson(100, (10, 60))
    shelf = np.where(np.arange(60) < 20, np.inf, 100)
    found = orders(np.minimum(demand, shelf), season=1, events=events(sold_out=demand >= shelf))
    assert found["latest_forecast"].mean() == pytest.approx(100, abs=2)  # the sales' mean is 96


def test_a_slow_mover_that_is_asked_for_while_out_of_stock_stays_alive():
    demand = np.tile([1, 0, 0], (1, 20))
    missed = (demand > 0) & (np.arange(60) >= 21)
    row = orders(demand * ~missed, season=1, events=events(sold_out=missed)).iloc[0]
    assert row["latest_forecast"] > 0.25 and row["order_now"] >= 1


def test_the_uplift_is_learnt_and_applied_to_what_is_planned(promoted):
    demand, rate, columns = promoted
    found = orders(demand, season=1, events=events(**columns))
    assert found["cover_demand"].to_numpy() == pytest.approx(rate[:, WEEKS:].sum(axis=1), rel=0.15)
    most = found.loc[found["cover_demand"].idxmax()]
    assert "raise its forecast" in most["flag"]
    assert most["safety_stock"] > 1.5 * found["safety_stock"][found["cover_demand"].idxmin()]
    assert cost(demand, events(**columns)) < 0.3 * cost(demand)


def test_long_promotions_are_learnt_in_full_although_the_level_takes_them_in():
    promotion = np.tile(1.0 * (np.arange(62) // 6 % 2 == 0), (6, 1))
    demand = poisson(100 * 2**promotion)[:, :60]
    found = orders(demand, season=1, events=events(promotion=promotion))
    assert found["cover_demand"].mean() == pytest.approx(400, rel=0.07)


def test_columns_that_tell_nothing_or_have_the_wrong_sign_change_next_to_nothing(promoted):
    demand, _, columns = promoted
    shuffled = {name: np.roll(values, 7, axis=1) for name, values in columns.items()}
    assert cost(demand, events(**shuffled)) < 1.02 * cost(demand)
    assert cost(demand, events(price=1 / columns["price"])) == cost(demand)


def test_one_promotion_that_is_lost_in_the_noise_adds_nothing():
    demand, promotion = 100 + 20 * (-1) ** np.arange(40)[None], np.zeros((1, 42))
    promotion[0, [30, 40]] = 1
    flag = orders(demand, season=1, events=events(promotion=promotion))["flag"][0]
    assert "no clear uplift" in flag


def test_an_uplift_that_stops_working_loses_its_weight():
    promotion = np.tile(np.arange(62) % 5 == 0, (6, 1))
    demand = poisson(100 * 3.0 ** (promotion * (np.arange(62) < 18)))[:, :60]
    found = orders(demand, season=1, events=events(promotion=1.0 * promotion))
    assert found["cover_demand"].mean() < 230  # the regression alone gives 245


def test_the_findings_say_where_events_favour_the_advice():
    demand = poisson(40, (2, 20))

    def said(**given):
        return " ".join(findings(advise(history(demand), **STOCK, **given)))

    promoted, out = (
        said(events=events(**{name: demand > 45})) for name in ("promotion", "sold_out")
    )
    assert "promotions" in promoted and "promotions" not in out + said()
    assert "sold out" in out and "sold out" not in promoted


def test_later_events_move_no_earlier_order(promoted):
    demand, _, columns = promoted

    def placed(columns, sold_out, forecast):
        past, future = events(sold_out=sold_out), events(WEEKS, forecast=forecast)
        table = pd.concat([events(**columns), past, future])
        paths = advise(history(demand), events=table, **STOCK, lead_time=2).trajectories
        return paths.pivot(index="period", columns="item", values="order")

    out, nothing = demand > 250, np.zeros((ITEMS, 1))
    before = placed(columns, out, nothing)
    late = np.arange(WEEKS + AHEAD) >= 42
    changed = {name: np.where(late, values[::-1], values) for name, values in columns.items()}
    after = placed(changed, out | (np.arange(WEEKS) >= 40), nothing + 500)
    # Promotions and prices count as known over the lead time, which from period 39 ends in 41.
    assert before[:40].equals(after[:40]) and not before[40:].equals(after[40:])
    assert before.equals(placed(columns, out, nothing + 500))


def test_the_planners_forecast_replaces_ours_and_serves_an_item_with_no_history():
    table = pd.DataFrame(
        {"item": ["item 0", "item 2", "item 2"], "period": [40, 40, 41], "forecast": [400, 50, 50]}
    )
    stock = {"item": ["item 0", "item 1", "item 2"]}
    found = orders(poisson(100, (2, 40)), season=1, stock=stock, events=table)
    assert found["cover_demand"].tolist() == pytest.approx([500, 200, 100], abs=8)
    assert 1.2 < found["safety_stock"][0] / found["safety_stock"][1] < 2.5
    assert 120 < found["order_now"][2] < 150
    assert found["flag"].str.contains("Your forecast").tolist() == [True, False, True]
    assert found.loc[2, ["periods", "note"]].tolist() == [0, "no sales yet"]
