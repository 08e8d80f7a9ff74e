"""Seasonal indices: how far each period's demand lay above or below that of the year around it.

That year ends half a year after the period, so each index is learnt half a year late. None is
handed out before the history has a whole year.
"""

import numpy as np

from orderupto.advice.arithmetic import ratio
from orderupto.advice.forecasting.record import DAYS_IN_A_WEEK, DemandRecord
from orderupto.declaration import Floats

_KEPT_A_YEAR, _KEPT_A_WEEK = 0.7, 0.95
_PRIOR_SALES = 8  # a slow mover's index moves half-way from its prior after about so many sales
_SMALLEST_INDEX = 0.05
_KINDS = 3  # of index for each length of season


class SeasonalIndices:
    """No season; and for each length the catalogue's index, the item's own, and that smoothed."""

    def __init__(self, record: DemandRecord) -> None:
        self._record = record
        self._seasons = [_LearntSeason(record, length) for length in record.season_lengths]

    def learn(self) -> None:
        """Take the record's latest period."""
        for season in self._seasons:
            season.learn()

    def ahead(self, count: int) -> Floats:
        """Indices × periods × items, for `count` periods from the latest on."""
        period = self._record.period
        found = np.empty((1 + _KINDS * len(self._seasons), count, len(self._record.start)))
        found[0] = 1
        for place, season in enumerate(self._seasons):
            rows = found[1 + _KINDS * place :][:_KINDS]
            if period < season.length - 1:
                rows[:] = 1
            else:
                times = period % season.length + np.arange(count)
                season.indices.take(times, axis=1, mode="wrap", out=rows)
        return found

    def counted_twice(self, levels: Floats) -> Floats:
        """The factor of each level that its index is about to repeat: 1, except after one year.

        With no index, a level has followed the first year's peaks and troughs. Where it ends that
        year on the same side of the mean as the year began, what the two share is season. A trend
        leaves them on opposite sides.
        """
        record, factor = self._record, np.ones(levels.shape)
        for place, season in enumerate(self._seasons):
            if record.period == season.length - 1:
                year = record.demand[: season.length]
                counts = np.arange(season.length)[:, None] >= record.start
                mean = ratio((year * counts).sum(axis=0), counts.sum(axis=0))
                rows = slice(1 + _KINDS * place, 1 + _KINDS * (place + 1))
                end = ratio(levels[:, rows], mean, 1)
                start = season.indices[:, : max(season.length // 12, 1)].mean(axis=1)
                factor[:, rows] = np.clip(start, np.minimum(end, 1), np.maximum(end, 1))
        return factor


class _LearntSeason:
    """`indices` are kinds × times of year × items."""

    def __init__(self, record: DemandRecord, length: int) -> None:
        self._record, self.length = record, length
        self._kept = _KEPT_A_WEEK if length in DAYS_IN_A_WEEK else _KEPT_A_YEAR
        self._year = _centred_weights(length)
        width = min(max(2, length // 10), length // 2)
        self._nearby = np.convolve(_centred_weights(width), _centred_weights(width)) / width
        self.indices = np.ones((_KINDS, length, len(record.start)))
        # For each index and time of year: demand, and what it would have been with no season.
        self._totals = np.zeros((length, _KINDS, 2, len(record.start)))

    def learn(self) -> None:
        record = self._record
        centre = record.period - self.length // 2
        if centre < 0:
            return

        def around(values: np.ndarray, weights: Floats) -> tuple[Floats, Floats]:
            reach = len(weights) // 2
            rows = values[max(centre - reach, 0) : centre + reach + 1]
            return weights[-len(rows) :], rows

        weights, year = around(record.demand, self._year)
        demand, on_sale = record.demand[centre], record.on_sale[centre]
        periods, total = np.matmul(*around(record.on_sale, self._year)), weights @ year
        mean = ratio(total, periods, 0) * on_sale
        # One sale of a slow mover says little about its season, so its index is held near a prior.
        sale_size = ratio(np.einsum("t,ti,ti->i", weights, year, year), total, 0)
        zero_share = np.maximum(1 - ratio(weights @ (year > 0), periods, 1), 0)
        prior_weight = _PRIOR_SALES * sale_size * zero_share * on_sale
        # Large items tell more about the catalogue's season, but must not drown the rest.
        say = ratio(1, np.sqrt(mean), 0)
        pooled_weight = ratio(say @ (prior_weight * say * mean), say @ mean, 0)
        nearby, nearby_periods = (
            np.matmul(*around(each, self._nearby)) for each in (record.demand, record.on_sale)
        )
        totals = self._totals[centre % self.length]
        totals *= self._kept
        totals[0] += [[say @ demand], [say @ mean]]
        totals[1:] += [[demand, mean], [nearby, nearby_periods * mean]]

        def index(kind: int, weight: Floats, prior: Floats | float) -> Floats:
            """NaN where nothing is known of that time of year."""
            sold, usual = totals[kind]
            return np.maximum(ratio(sold + weight * prior, usual + weight), _SMALLEST_INDEX)

        shared = np.nan_to_num(index(0, pooled_weight, 1), nan=1)
        own, smooth = index(1, prior_weight, shared), index(2, prior_weight, 1)
        found = np.where(np.isnan(own), shared, [shared, own, smooth])
        self.indices[:, centre % self.length] = found


def _centred_weights(length: int) -> Floats:
    """Of `length` periods around one. With an even length, the two ends count half."""
    weights = np.ones(length // 2 * 2 + 1)
    if length % 2 == 0:
        weights[[0, -1]] = 0.5
    return weights
