"""Forecasts for every item, made one period at a time from the demand up to that period."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orderupto.advice.arithmetic import Flags, Smoothed, ratio
from orderupto.advice.forecasting.seasons import SeasonalIndices
from orderupto.advice.forecasting.slow_movers import RegressionToTheMean
from orderupto.advice.forecasting.uncertainty import (
    COMMON_SPAN,
    FAR,
    Delayed,
    Uncertainty,
    error_weight,
    lead_sum,
)
from orderupto.advice.inputs.history import AlignedDemand
from orderupto.declaration import Floats, Integers

TEXTBOOK_ALPHA = 0.2
_ALPHAS = np.array([0.03, 0.15, 0.5])
_SCORE_ALPHA = 0.03
_SHARPNESS = 10  # a candidate with 7 % more squared error gets half the weight
# Before there are errors to go by, the faster levels are taken to be the worse. This counts
# for as much as the errors of three lead times.
_PRIOR_SCORES, _PRIOR_LEAD_TIMES = np.array([1.0, 1.15, 1.5, 1.4])[:, None, None], 3
_LEAST_SHARE_SOLD = 0.1


@dataclass(frozen=True)
class ItemForecasts:
    """What is expected at the end of a period. The last axis runs over the items."""

    path: Floats  # row k: demand in k + 1 periods
    level: Floats  # demand a period, out of season
    alpha: Floats  # the weight of the latest demand in the level
    lead_demand: Floats  # the sum of the path over the lead time
    sd: Floats  # of the error in that sum
    near_sd: Floats  # of the error in the next period, out of season
    far_sd: Floats  # the same, FAR periods ahead
    surprise: Floats  # this period's demand less its forecast

    def ahead(self, periods: Integers) -> Floats:
        """Demand so many periods ahead, with a number of periods for each item."""
        return self.path[periods - 1, np.arange(self.path.shape[1])]

    @property
    def path_sd(self) -> Floats:
        """Of each row of the path. The variance is taken to grow in a straight line."""
        growth = np.maximum(self.far_sd**2 - self.near_sd**2, 0) / (FAR - 1)
        variance = self.near_sd**2 + growth * np.arange(len(self.path))[:, None]
        return np.sqrt(variance * ratio(self.path, self.level, 1))


def blended_forecasts(
    matrix: AlignedDemand, lead_times: Integers, horizon: int
) -> Iterator[ItemForecasts]:
    """Four levels times each seasonal index, weighted by the item's errors and the catalogue's."""
    blend = _blend(matrix, SeasonalIndices(matrix), lead_times, horizon)
    return _with_errors(blend, matrix, lead_times)


def textbook_forecasts(
    matrix: AlignedDemand, lead_times: Integers, horizon: int
) -> Iterator[ItemForecasts]:
    """Exponential smoothing, with its errors measured in the same way."""
    levels = map(Smoothed(TEXTBOOK_ALPHA).add, matrix.demand, matrix.live)
    shape, alpha = (horizon, len(lead_times)), np.full(len(lead_times), TEXTBOOK_ALPHA)
    flat = ((np.broadcast_to(level, shape), level, alpha) for level in levels)
    return _with_errors(flat, matrix, lead_times)


def _blend(
    matrix: AlignedDemand, seasons: SeasonalIndices, lead_times: Integers, horizon: int
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Yields the path, the level and alpha. Candidates are levels × indices × items."""
    smoothed, twice_smoothed = Smoothed(_ALPHAS[:, None, None]), Smoothed(_ALPHAS[1])
    alphas = np.append(_ALPHAS, 1 - (1 - _ALPHAS[1]) ** 2)
    own, sold = _Scores(matrix, lead_times), np.zeros_like(lead_times)
    common = _Scores(matrix, np.full_like(lead_times, COMMON_SPAN))
    regression = RegressionToTheMean(_ALPHAS[0])
    for period, (demand, live) in enumerate(zip(matrix.demand, matrix.live, strict=True)):
        indices = seasons.ahead(period, range(horizon + 1))
        now, later = indices[:, 0], indices[:, 1:]
        levels = smoothed.add(demand, now * live)
        if period + 1 in matrix.season_lengths:
            repeated = seasons.counted_twice(period, levels)
            levels /= repeated
            smoothed.rescale(1 / repeated)
            twice_smoothed.rescale(1 / repeated[1])
        # A smoothed level trails a trend by as much as its own smoothing trails it (Brown).
        caught_up = 2 * levels[1] - twice_smoothed.add(levels[1], live)
        levels = np.concatenate([levels, np.maximum(caught_up, 0)[None]])

        sold = sold + (demand > 0)
        share_sold = ratio(sold, period + 1 - matrix.first, 0)
        for scores in (own, common):
            scores.add(period, levels, later, share_sold)
        weights = (own.by_item() + common.pooled(live, share_sold)) ** -_SHARPNESS
        weights /= weights.sum(axis=(0, 1))
        shares = (weights * levels).sum(axis=0) * regression.factor(demand, live, share_sold)
        path = np.einsum("ki,khi->hi", shares, later)
        yield path, shares.sum(axis=0), alphas @ weights.sum(axis=1)


class _Scores:
    """Each candidate's recent squared error in the demand of so many periods."""

    def __init__(self, matrix: AlignedDemand, spans: Integers) -> None:
        self._matrix, self._spans = matrix, spans
        self._expected = Delayed(spans, len(matrix.demand))
        self._total = self._scores = self._errors_seen = np.zeros(())

    def add(self, period: int, levels: Floats, indices: Floats, share_sold: Floats) -> None:
        matrix = self._matrix
        self._total = self._total + matrix.demand[period]
        due = self._expected.swap(self._total + levels * lead_sum(indices, self._spans))
        errors = np.square(np.subtract(self._total, due, out=due), out=due)  # a large array
        errors *= error_weight(matrix, period, self._spans)
        self._scores = np.add((1 - _SCORE_ALPHA) * self._scores, errors, out=errors)
        # Periods with no demand do little to tell the candidates apart.
        self._errors_seen = np.maximum((period - matrix.first) / self._spans - 1, 0) * share_sold

    def by_item(self) -> Floats:
        """Relative to the mean of the item's candidates."""
        relative = ratio(self._scores, self._scores.mean(axis=(0, 1)), 1)
        return _with_prior(relative, self._errors_seen, _PRIOR_SCORES)

    def pooled(self, live: Flags, share_sold: Floats) -> Floats:
        """The catalogue's mean of those. A small catalogue may have few errors to go by, too."""
        mean = self._scores.mean(axis=(0, 1))
        telling = live & (mean > 0)
        relative = ratio(self._scores @ ratio(telling, mean, 0), telling.sum(), 1)[..., None]
        # A fast level leaps at each rare sale, and the stock bought then stays until the next.
        share = max(float(ratio(share_sold @ telling, telling.sum(), 1)), _LEAST_SHARE_SOLD)
        return _with_prior(relative, self._errors_seen @ telling, 1 + (_PRIOR_SCORES - 1) / share)


def _with_prior(scores: Floats, errors_seen: Floats, prior: Floats) -> Floats:
    doubt = _PRIOR_LEAD_TIMES / (_PRIOR_LEAD_TIMES + errors_seen)
    return (1 - doubt) * scores + doubt * prior


def _with_errors(
    expectations: Iterator[tuple[Floats, Floats, Floats]],
    matrix: AlignedDemand,
    lead_times: Integers,
) -> Iterator[ItemForecasts]:
    uncertainty, expected = Uncertainty(matrix, lead_times), np.zeros(len(lead_times))
    for period, (path, level, alpha) in enumerate(expectations):
        sd, near_sd, far_sd = uncertainty.add(period, path, level)
        yield ItemForecasts(
            path=path,
            level=level,
            alpha=alpha,
            lead_demand=lead_sum(path, lead_times),
            sd=sd,
            near_sd=near_sd,
            far_sd=far_sd,
            surprise=np.where(period > matrix.first, matrix.demand[period] - expected, 0),
        )
        expected = path[0]
