"""The statistical forecast: several levels times several seasonal indices, weighted by errors."""

import numpy as np

from orderupto.advice.arithmetic import Flags, ratio
from orderupto.advice.forecasting.record import DemandRecord
from orderupto.advice.forecasting.seasons import SeasonalIndices
from orderupto.advice.forecasting.slow_movers import RegressionToTheMean
from orderupto.advice.forecasting.uncertainty import COMMON_SPAN, Delayed, error_weight, lead_sum
from orderupto.declaration import Floats, Integers

_ALPHAS = np.array([0.03, 0.15, 0.5])
_SCORE_ALPHA = 0.03
_SHARPNESS = 14  # a candidate with 5 % more squared error gets half the weight
# The say of an item's own errors beside the catalogue's: at most, and half of that after so many.
_MOST_OWN_SAY, _ERRORS_FOR_HALF = 0.65, 10
# Before there are errors to go by, the faster levels are taken to be the worse. This counts
# for as much as the errors of three lead times.
_PRIOR_SCORES, _PRIOR_LEAD_TIMES = np.array([1.0, 1.15, 1.5, 1.4, 1.1])[:, None, None], 3
_PRIOR_FOR_A_SEASON = 0.3  # added to those; after a restart, the old indices may not hold
_SALES_FOR_HALF_A_MOVE = 10  # a period; with fewer, the catalogue's move is mostly chance
_LEAST_SHARE_SOLD = 0.1


class Blend:
    """The candidates are levels × indices × items.

    Three levels are smoothed slowly, moderately and fast. The fourth follows a trend. The fifth is
    the slow one, moved by as much as the whole catalogue has lately moved.
    """

    def __init__(self, record: DemandRecord, spans: Integers) -> None:
        self._record, self._seasons = record, SeasonalIndices(record)
        self._smoothed = record.smoothed(_ALPHAS[:, None, None])
        self._twice_smoothed = record.smoothed(_ALPHAS[1])
        self._own = _Scores(record, spans)
        common = np.full_like(spans, COMMON_SPAN)
        self._common = self._own if (spans == common).all() else _Scores(record, common)
        self._regression = RegressionToTheMean(record, _ALPHAS[0])

    def add(self, share_sold: Floats, horizon: int) -> tuple[Floats, Floats, Floats]:
        """Take the record's latest period. Returns the path, the level and alpha."""
        live = self._record.live
        self._seasons.learn()
        indices = self._seasons.ahead(horizon + 1)
        levels, later = self._levels(indices[:, 0], share_sold), indices[:, 1:]
        for each in {self._own, self._common}:
            each.add(levels, later, share_sold)
        seen = self._own.errors_seen
        own_say = _MOST_OWN_SAY * seen / (seen + _ERRORS_FOR_HALF)
        pooled = np.log(self._common.pooled(live, share_sold))
        weights = np.log(self._own.by_item())  # a large array, so it is changed in place
        weights -= pooled
        weights *= -_SHARPNESS * own_say
        weights -= _SHARPNESS * pooled
        weights -= weights.max(axis=(0, 1))
        np.exp(weights, out=weights)
        weights /= weights.sum(axis=(0, 1))
        shares = np.einsum("lki,lki->ki", weights, levels) * self._regression.factor(share_sold)
        alphas = np.append(_ALPHAS, [1 - (1 - _ALPHAS[1]) ** 2, _ALPHAS[0]])
        path = np.einsum("ki,khi->hi", shares, later)
        return path, shares.sum(axis=0), alphas @ weights.sum(axis=1)

    def _levels(self, index: Floats, share_sold: Floats) -> Floats:
        record = self._record
        demand, periods = record.latest.copy(), record.live.astype(float)
        if record.restarted.any():  # the levels begin again, from the mean since the new start
            rows, counts = record.since_start(record.restarted)
            demand[record.restarted] = rows.sum(axis=0, where=counts)
            periods[record.restarted] = counts.sum(axis=0)
        levels = self._smoothed.add(demand, index * periods)
        if record.period + 1 in record.season_lengths:
            repeated = self._seasons.counted_twice(levels)
            levels /= repeated
            self._smoothed.rescale(1 / repeated)
            self._twice_smoothed.rescale(1 / repeated[1])
        # A smoothed level trails a trend by as much as its own smoothing trails it (Brown).
        caught_up = 2 * levels[1] - self._twice_smoothed.add(levels[1], record.live)
        slow, _, fast = levels
        say = ratio(record.live, np.sqrt(slow[0]), 0)  # as in the shared season
        trust = share_sold.sum() / (share_sold.sum() + _SALES_FOR_HALF_A_MOVE)
        moved = slow * ratio(fast @ say, slow @ say, 1)[:, None] ** trust
        return np.concatenate([levels, [np.maximum(caught_up, 0), moved]])


class _Scores:
    """Each candidate's recent squared error in the demand of so many periods."""

    def __init__(self, record: DemandRecord, spans: Integers) -> None:
        self._record, self._spans = record, spans
        self._expected = Delayed(spans, len(record.demand))
        self._total = self._scores = self._mean = self.errors_seen = np.zeros(())

    def add(self, levels: Floats, indices: Floats, share_sold: Floats) -> None:
        record = self._record
        self._total = self._total + record.latest
        due = self._expected.swap(self._total + levels * lead_sum(indices, self._spans))
        errors = np.square(np.subtract(self._total, due, out=due), out=due)  # a large array
        errors *= error_weight(record, self._spans)
        self._scores = np.add((1 - _SCORE_ALPHA) * self._scores, errors, out=errors)
        self._scores[..., np.flatnonzero(record.restarted)] = 0
        self._mean = self._scores.mean(axis=(0, 1))
        # Periods with no demand do little to tell the candidates apart.
        age = record.period - record.first_forecast
        self.errors_seen = np.maximum(age / self._spans - 1, 0) * share_sold

    @property
    def _prior(self) -> Floats:
        is_seasonal = np.arange(np.size(self._scores, 1))[:, None] > 0
        return _PRIOR_SCORES + _PRIOR_FOR_A_SEASON * is_seasonal

    def by_item(self) -> Floats:
        """Relative to the mean of the item's candidates."""
        doubt = _doubt(self.errors_seen * (self._mean > 0))
        return self._scores * ratio(1 - doubt, self._mean, 0) + doubt * self._prior

    def pooled(self, live: Flags, share_sold: Floats) -> Floats:
        """The catalogue's mean of those, weighted by the size of the errors, as their cost is."""
        say = live * np.sqrt(self._mean)
        relative = ratio(self._scores @ ratio(say, self._mean, 0), say.sum(), 1)[..., None]
        # A fast level leaps at each rare sale, and the stock bought then stays until the next.
        share = max(float(ratio(share_sold @ say, say.sum(), 1)), _LEAST_SHARE_SOLD)
        doubt = _doubt(self.errors_seen @ (say > 0))  # a small catalogue may have few errors, too
        return (1 - doubt) * relative + doubt * (1 + (self._prior - 1) / share)


def _doubt(errors_seen: Floats) -> Floats:
    """The weight of the prior scores."""
    return _PRIOR_LEAD_TIMES / (_PRIOR_LEAD_TIMES + errors_seen)
