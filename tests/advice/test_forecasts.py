"""Each part of the statistical forecast and of its error, on demand that needs that part."""

import numpy as np
import pytest

from orderupto.advice.forecasting.forecast import Forecaster
from orderupto.advice.inputs.events import Events
from orderupto.advice.inputs.history import as_matrix
from tests.advice.histories import history, poisson


def forecast(demand, season=1, starts=None, span=2):
    """After the last period."""
    matrix = as_matrix(history(demand, starts, season))
    count = len(matrix.names)
    forecaster = Forecaster(matrix, Events(np.zeros(count, bool)), np.full(count, span), 14)
    for period in range(len(matrix.demand)):
        forecaster.add(period)
    return forecaster.latest


def error(found, rate):
    """The mean absolute error of the next twelve periods, relative to the rate."""
    return np.abs(found.path[:12].T / rate - 1).mean()


def test_items_with_opposite_seasons_each_get_their_own():
    rate = 400 + 150 * np.outer([1, -1, 1, -1], (-1) ** np.arange(60))
    assert error(forecast(poisson(rate[:, :48]), 12), rate[:, 48:]) < 0.06


def test_a_smooth_season_is_not_learnt_with_its_noise():
    rate = 30 + 20 * np.sin(2 * np.pi * (np.arange(116) / 52 + np.arange(20)[:, None] / 20))
    assert error(forecast(poisson(rate[:, :104]), 52), rate[:, 104:]) < 0.14


def test_a_new_item_borrows_the_catalogues_season():
    demand = poisson(50 + 100 * (np.arange(47) % 12 == 11), (20, 47))
    assert forecast([*demand[1:], demand[0, 38:]], 12, [0] * 19 + [38]).path[0, -1] > 120


def test_the_chance_sales_of_slow_movers_make_no_season():
    seasonal = 400 + 200 * np.outer([1, -1] * 5, (-1) ** np.arange(48))  # so own indices win
    path = forecast(poisson(np.vstack([seasonal, np.full((10, 48), 0.3)])), 12).path[:, 10:]
    assert (path.std(axis=0) / path.mean(axis=0)).mean() < 0.2


def test_a_trend_is_not_trailed():
    assert forecast([100 + 5.0 * np.arange(60)]).path[0, 0] > 391  # the fast level has 390


def test_a_move_of_the_whole_catalogue_is_seen_before_any_item_could_show_it():
    random = np.random.default_rng(0)
    rate = np.append(2 * np.exp(np.repeat(random.normal(0, 0.5, 14), 4)), [4] * 4)
    assert np.abs(forecast(poisson(rate, (100, 60))).path[0] / 4 - 1).mean() < 0.2


def test_a_catalogue_with_few_sales_hardly_moves_its_items():
    assert forecast([[100] * 4, [100, 100, 100, 300]]).path[0, 0] < 101


def test_an_item_unlike_the_others_goes_by_its_own_errors():
    demand = poisson(400, (20, 80))
    demand[0] = np.repeat([300, 500, 300, 500], 20)
    assert forecast(demand * np.r_[0.02, np.ones(19)][:, None]).alpha[0] > 0.3


def test_items_with_few_errors_go_by_the_catalogues():
    assert forecast(poisson(40, (60, 30))).alpha.std() < 0.015


def test_a_first_few_errors_do_not_make_the_level_fast():
    assert forecast([[40, 44, 48, 52, 56]]).alpha[0] < 0.13


def test_slow_movers_that_are_alike_share_their_level_but_a_large_one_keeps_its_own():
    demand = poisson(0.4, (100, 12))
    demand[0] = 1000 * (np.arange(12) % 2)
    demand[0, -1] = demand[1] = 0
    found = forecast(demand).path[0]
    assert 250 < found[0] < 500 and found[1] == 0
    alike = forecast(demand[2:]).path[0]
    assert np.abs(alike - 0.4).mean() < 0.8 * np.abs(demand[2:].mean(axis=1) - 0.4).mean()


def test_one_sale_does_not_carry_off_the_forecast_of_a_slow_mover_alone():
    demand = np.zeros(30)
    demand[[3, 14, 28, 29]] = 10
    assert forecast([demand]).path[0, 0] == pytest.approx(demand.mean(), rel=0.5)
    assert forecast([np.tile([5] + [0] * 7, 4)]).alpha[0] < 0.035  # the slowest level alone


@pytest.mark.parametrize("height", [3, -0.7])
def test_a_peak_or_trough_at_the_first_turn_of_the_year_is_counted_once(height):
    rate = 100 * (1 + height * np.exp(-np.square(((np.arange(58) + 26) % 52 - 26) / 7)))
    assert forecast([rate[:52]], 52).path[:2, 0] == pytest.approx(rate[52:54], rel=0.15)


def test_the_error_grows_and_falls_with_the_forecast():
    rate = np.geomspace(1000, 100, 60)
    steady, fallen = forecast(poisson(100, (20, 60))), forecast(poisson(rate, (20, 60)))
    assert fallen.sd.mean() < 1.7 * steady.sd.mean()


def test_errors_from_before_the_season_was_known_count_less():
    rate = 400 + 150 * (-1) ** (np.arange(30) // 3)
    assert forecast(poisson(rate, (10, 30)), 12).sd.mean() < 90


def test_items_of_one_size_share_what_they_know_of_their_errors():
    sd = forecast(poisson(100, (80, 14))).sd
    assert sd.std() / sd.mean() < 0.22


def test_a_slow_movers_error_comes_from_the_size_of_its_sales():
    found = forecast([np.tile([20] + [0] * 19, 4)], span=1)
    by_sales = np.sqrt(20 * found.lead_demand[0])  # the sd of a compound Poisson demand
    assert found.sd[0] == pytest.approx(0.75 * by_sales, rel=0.15)


def test_one_error_of_almost_0_neither_empties_nor_inflates_the_safety_stock():
    demand = poisson(40, (30, 4))
    demand[0] = [40, 34, 46, 40.2]  # the three periods after the first sum to its forecast
    sd = forecast(demand, span=3).sd
    assert 0.3 < sd[0] / np.median(sd) < 2
