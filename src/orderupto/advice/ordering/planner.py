"""The seasonal planner's forecast: Holt-Winters, with the setting that suited the catalogue best.

This is the rival that the saving is measured against. It shares no forecasting with the advice.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from orderupto.advice.arithmetic import Flags, ratio
from orderupto.advice.forecasting.forecast import ItemForecasts
from orderupto.advice.forecasting.record import DAYS_IN_A_WEEK
from orderupto.advice.forecasting.uncertainty import Delayed, lead_sum
from orderupto.advice.inputs.costs import ItemCosts
from orderupto.advice.inputs.history import AlignedDemand
from orderupto.advice.ordering.targets import protection_periods
from orderupto.declaration import Floats, Integers

_SMOOTHINGS = np.array([(0.1, 0), (0.2, 0), (0.4, 0), (0.2, 0.1)])  # alpha and beta
_DAMPING = 0.9
_GAMMA, _DAILY_GAMMA, _SMALLEST_INDEX = 0.3, 0.1, 0.2
_ERRORS_KEPT = {4: 12, 12: 12, 5: 40, 6: 48, 7: 56}  # by the length of the season, or else:
_USUAL_ERRORS_KEPT = 26


@dataclass(frozen=True)
class _Season:
    length: int  # 0 for no season
    is_shared: bool = False


def planner_forecasts(
    matrix: AlignedDemand, costs: ItemCosts, middle_third: Flags, horizon: int
) -> Iterator[ItemForecasts]:
    """With the season and smoothing whose stock cost least in the `middle_third`."""
    seasons = [_Season(0)]
    seasons += [_Season(*each) for each in product(matrix.season_lengths, (False, True))]
    paid = np.array([_stock_costs(matrix, costs, middle_third, season) for season in seasons])
    season, smoothing = np.unravel_index(paid.argmin(), paid.shape)
    spans, chosen = protection_periods(costs), _SMOOTHINGS[smoothing, None]
    alpha = np.full(len(spans), chosen[0, 0])
    for path, mean, sd in _forecasts(matrix, spans, seasons[season], chosen, horizon):
        near_sd = sd[0] / np.sqrt(spans)
        yield ItemForecasts(path[0], path[0, 0], alpha, mean[0], sd[0], near_sd, near_sd)


def normal_quantile(mean: Floats, sd: Floats, z: Floats) -> Floats:
    return np.maximum(mean + z * sd, 0)


def _stock_costs(
    matrix: AlignedDemand, costs: ItemCosts, counted: Flags, season: _Season
) -> Floats:
    """Of each smoothing, when it orders up to its level in every period and backlogs."""
    spans = protection_periods(costs)
    forecasts = _forecasts(matrix, spans, season, _SMOOTHINGS, int(spans.max()))
    paid, sold = np.zeros(len(_SMOOTHINGS)), np.zeros(len(spans))
    supplied, arriving = np.zeros((len(paid), len(spans))), Delayed(spans, len(counted))
    for period in range(np.flatnonzero(counted.any(axis=1)).max(initial=-1) + 1):
        _, mean, sd = next(forecasts)
        sold += matrix.demand[period]
        supplied = np.maximum(supplied, sold + normal_quantile(mean, sd, costs.safety_factor))
        stock = arriving.swap(supplied) - sold
        cost = np.maximum(costs.holding_cost * stock, -costs.backlog_cost * stock)
        paid += cost @ counted[period]
    return paid


def _forecasts(
    matrix: AlignedDemand, spans: Integers, season: _Season, smoothings: Floats, horizon: int
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """The path, its sum over the span, and the rolling root mean square error of that sum."""
    kept = _ERRORS_KEPT.get(max(matrix.season_lengths, default=0), _USUAL_ERRORS_KEPT)
    shape = (len(smoothings), len(spans))
    squares, total, sold = np.zeros((kept, *shape)), np.zeros(shape), np.zeros(len(spans))
    expected = Delayed(spans, len(matrix.demand))
    for period, path in enumerate(_holt_winters(matrix, season, smoothings, horizon)):
        mean, sold = lead_sum(path, spans), sold + matrix.demand[period]
        count = np.clip(period + 1 - matrix.first - spans, 0, kept)
        latest = np.square(sold - expected.swap(sold + mean)) * (count > 0)
        total += latest - squares[period % kept]
        squares[period % kept] = latest
        if period % kept == 0:  # so that rounding errors do not pile up
            total = squares.sum(axis=0)
        yield path, mean, np.sqrt(np.maximum(total, 0) / np.maximum(count, 1))


def _holt_winters(
    matrix: AlignedDemand, season: _Season, smoothings: Floats, horizon: int
) -> Iterator[Floats]:
    """Multiplicative, with a damped trend. Yields smoothings × periods ahead × items."""
    alpha, beta = smoothings.T[:, :, None]
    length = max(season.length, 1)
    gamma = (_DAILY_GAMMA if length in DAYS_IN_A_WEEK else _GAMMA) * (season.length > 0)
    level, trend = np.zeros((2, len(smoothings), len(matrix.first)))
    index = np.ones((len(smoothings), length, 1 if season.is_shared else len(matrix.first)))
    steps = np.arange(1, horizon + 1)
    damped = np.cumsum(_DAMPING**steps)[:, None]
    for period, (demand, live) in enumerate(zip(matrix.demand, matrix.live, strict=True)):
        now, age = index[:, period % length], np.maximum(period - matrix.first, 0)
        expected = level + _DAMPING * trend
        # The first periods are averaged, so that the level does not hang on the very first.
        change = np.maximum(alpha, 1 / (age + 1)) * (demand / now - expected) * live
        level, trend = expected + change, _DAMPING * trend + beta * change * (age * alpha >= 1)
        if season.is_shared and period >= length:
            seen = ratio(demand.sum(), level @ live, 1)[:, None]
            now[:] = np.maximum(now + gamma * (seen - now), _SMALLEST_INDEX)
        elif gamma and not season.is_shared:
            learns = (age >= length) & (level > 0)
            seen = ratio(demand, level, 1)
            now[:] = np.maximum(now + gamma * learns * (seen - now), _SMALLEST_INDEX)
        starting = (age == length - 1) & live & (season.length > 0)
        if season.is_shared:
            starting &= period == length - 1
        if starting.any():
            rows = np.arange(period + 1 - length, period + 1)
            year = matrix.demand[np.ix_(rows[np.argsort(rows % length)], starting)]
            level[:, starting], trend[:, starting] = year.mean(axis=0), 0
            if season.is_shared:
                year = year.sum(axis=1, keepdims=True)
            first_index = np.maximum(ratio(year, year.mean(axis=0), 1), _SMALLEST_INDEX)
            index[..., slice(None) if season.is_shared else starting] = first_index
        path = level[:, None] + (damped * trend[:, None] if beta.any() else 0)
        yield np.maximum(path, 0) * index[:, (period + steps) % length]
