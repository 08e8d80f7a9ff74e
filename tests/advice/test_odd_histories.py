"""Histories that invite an absurd order: outliers, launches, stops and off-seasons."""

import numpy as np
import pytest

from orderupto import advise
from tests.advice.histories import AIM, history, orders, poisson


def sales(rate, periods=104, **changed):
    """`at_5=100` puts a sale of 100 in period 5."""
    demand = poisson(rate, periods, seed=len(changed))
    demand[[int(name[3:]) for name in changed]] = list(changed.values())
    return demand


def in_season(periods, start, length, rate, year=52, otherwise=0):
    return poisson(np.where((np.arange(periods) - start) % year < length, rate, otherwise))


def then(*parts):
    return np.concatenate(parts)


# The history, the least and most that is sensible to order, and words of the flag. Two weeks at
# 10, 80 and 100 a week need about 28, 180 and 225.
WEEKLY = {
    "steady": (sales(10), 24, 34, ""),
    "outlier last week": (sales(10, at_103=2000), 24, 34, "2,000 units in the last week"),
    "outlier a year ago": (sales(10, at_53=2000), 24, 34, "give a forecast"),
    "two outliers": (sales(10, at_90=1500, at_103=2000), 24, 34, "was counted as"),
    "an order split over two weeks": (sales(10, at_96=900, at_97=900), 19, 34, "was counted as"),
    "outlier after a decline": (then(sales(400, 20), sales(10, 65, at_64=900)), 20, 150, "counted"),
    "outlier in the first week": (sales(10, 51, at_0=2000), 24, 36, "was counted as"),
    "a small count is no outlier": (np.append(np.tile([1, 0], 30), 4), 2, 5, ""),
    "regular large orders": (np.tile([10, 11, 9, 10, 300], 6)[:-2], 150, 600, "counted"),
    "a yearly peak": (sales(20, 103, at_0=20, at_51=120), 40, 60, "give a forecast"),
    "a peak in two years": (sales(20, 155, at_51=120, at_103=125), 135, 200, "earlier ones"),
    "two high weeks": (then(sales(10), [100, 100]), 45, 225, "may have risen"),
    "a lasting rise": (then(sales(2), sales(100, 4)), 190, 270, "only 4 weeks"),
    "shelves filled at launch": ([600, 20, 25, 22], 45, 80, "far less for 3 weeks"),
    "shelves filled, then a gap": ([600, 0, 0, 20, 25, 22], 40, 100, "600 units 5 weeks ago"),
    "zeros before a launch": (then(np.zeros(98), sales(100, 3)), 200, 260, "only 3 weeks"),
    "one sale after a silence": (then(np.zeros(60), [5]), 0, 10, "after a long silence"),
    "back after a long gap": (then(sales(100, 60), np.zeros(20), sales(100, 5)), 200, 270, "only"),
    "stopped": (then(sales(100, 92), np.zeros(12)), 0, 0, "taken to have stopped"),
    "suddenly silent": (then(sales(100, 101), np.zeros(3)), 1, 225, "sold_out"),
    "a slow mover's usual gap": (np.tile([3] + [0] * 11, 6), 1, 5, "last sold 11 weeks ago"),
    "never sold": (np.zeros(30), 0, 0, "never sold"),
    "a launch over two weeks": ([600, 300, 20, 25, 22, 24], 45, 80, "less for 4 weeks"),
    "a launch and one week": ([600, 20], 40, 90, "earlier sales are left out"),
    "a launch that fades": ([900, 400, 150, 60, 40, 42, 38, 41], 80, 140, "left out"),
    "a launch a year ago": (then([600, 500, 400], sales(20, 49)), 45, 60, "give a forecast"),
    "a second week that is only weak": ([600, 150], 700, 2000, "only 2 weeks"),
    "a launch that builds up": ([5, 20, 60, 100, 110, 105], 200, 300, "only 4 weeks"),
    "three huge weeks, now over": (then(sales(50), [3000] * 3, sales(50, 4)), 100, 150, "left out"),
    "two large weeks, now over": (then(sales(50), [400, 400, 50]), 110, 400, "several large"),
    "a collapse": (then(sales(500), sales(10, 8)), 20, 40, "far less for 8 weeks"),
    "a collapse too new to trust": (then(sales(500), sales(10, 4)), 20, 900, "order less"),
    "a low season, as last year": (in_season(126, 40, 26, 100, otherwise=20), 40, 80, ""),
    "season starts": (in_season(126, 22, 12, 80), 160, 210, "only in its season"),
    "season starts, with a trickle": (in_season(126, 22, 12, 80, otherwise=0.5), 160, 210, "only"),
    "season ends": (in_season(138, 22, 12, 80), 0, 0, "only in its season"),
    "between seasons": (in_season(150, 22, 12, 80), 0, 0, "is 0 for now"),
    "a better season": (then(in_season(126, 22, 12, 80), sales(130, 4)), 280, 340, "its season"),
    "an early season": (then(in_season(120, 22, 12, 80), sales(80, 3)), 100, 300, "its season"),
    "a season that never came": (then(in_season(126, 22, 12, 80), np.zeros(5)), 0, 0, "stopped"),
    "one season only": (in_season(74, 22, 12, 80), 0, 0, "at this time last year"),
    "holidays end": (in_season(113, 9, 43, 80), 160, 210, "its season"),
}


@pytest.mark.parametrize("name", WEEKLY)
def test_the_order_is_sensible_and_doubts_are_flagged(name):
    demand, least, most, words = WEEKLY[name]
    row = orders([demand]).iloc[0]
    assert least <= row["order_now"] <= most
    assert words in row["flag"]
    assert ("stopped" in row["flag"]) == (most == 0 and "No sales for" in row["flag"])
    if not words:
        assert row["flag"] == ""


@pytest.mark.parametrize("season", [12, None])
def test_a_monthly_item_that_sells_only_in_december_is_ordered_for_it(season):
    row = orders([in_season(35, 11, 1, 200, year=12)], season).iloc[0]
    assert 190 < row["order_now"] < 250 and "its season" in row["flag"]


def test_a_monthly_item_with_one_season_behind_it_is_flagged_when_that_comes_round():
    assert "this time last year" in orders([in_season(15, 3, 3, 80, year=12)], 12)["flag"][0]


def test_a_peak_that_opens_the_history_of_many_items_is_a_season_and_no_launch():
    demand = in_season(24, 0, 2, 160, year=12, otherwise=40)[:12] + poisson(3, (8, 12))
    assert orders(demand, 12)["cover_demand"].min() > 110


def test_large_sales_that_share_a_month_by_chance_make_no_season():
    demand = np.zeros(24)
    demand[[2, 14]], demand[[7, 21]] = 100, 45
    assert "season" not in orders([demand], 12)["flag"][0]


def test_a_peak_of_many_items_is_expected_after_one_year_but_stays_out_of_the_level():
    demand = poisson(40 + 200 * (np.arange(23) == 11), (8, 23))
    assert orders(demand[:, :12], 12)["order_now"].max() < 140
    assert orders(demand, 12)["order_now"].min() > 250


def test_an_item_whose_rows_end_early_is_advised_for_today():
    rows = [poisson(100, 60), poisson(100, 104)]
    stopped = orders(rows, starts=[0, 0]).iloc[0]
    assert stopped["order_now"] == 0 and "No sales for 44 weeks" in stopped["flag"]
    forecasts = advise(history(rows, season=52), **AIM).forecasts
    assert forecasts.groupby("item")["period"].min().tolist() == [104, 104]


def test_daily_sales_stop_after_four_weeks_and_a_weekend_is_no_stop():
    week = np.tile([0, 0, 0, 0, 0, 20, 0], 20)
    found = orders([week[:-2], then(poisson(3, 108), np.zeros(30))], season=7)
    assert found["order_now"][0] >= 18 and found["flag"][0] == ""
    assert found["order_now"][1] == 0 and "30 days" in found["flag"][1]
