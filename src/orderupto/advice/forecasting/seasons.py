"""Seasonal indices: how far each period's demand lay above or below that of the year around it.

Arrays are periods × items. Row t of an index sums up that time of year in period t and in all
earlier years. It looks half a year ahead of t, so `SeasonalIndices` hands it out only then, and
none before the history has a whole year.
"""

import numpy as np

from orderupto.advice.arithmetic import ratio
from orderupto.advice.inputs.history import AlignedDemand
from orderupto.declaration import Floats

_KEPT_A_YEAR, _KEPT_A_WEEK = 0.7, 0.95
_DAYS_IN_A_WEEK = (5, 6, 7)
_PRIOR_SALES = 4  # a slow mover's index moves half-way from its prior after about so many sales
_SMALLEST_INDEX = 0.05


class SeasonalIndices:
    """No season; and for each length the catalogue's index, the item's own, and that smoothed."""

    def __init__(self, matrix: AlignedDemand) -> None:
        self._matrix = matrix
        self._indices = [
            (length, index) for length in matrix.season_lengths for index in _learn(matrix, length)
        ]

    def ahead(self, period: int, horizons: range) -> Floats:
        """Indices × horizons × items, as known in `period`. Horizon 0 is that period itself."""
        steps = np.array(horizons)
        found = np.ones((1 + len(self._indices), len(steps), len(self._matrix.names)))
        for rows, (length, index) in zip(found[1:], self._indices, strict=True):
            if period < length - 1:
                continue
            years_back = np.ceil((steps + length // 2) / length).astype(int)
            source = period + steps - length * years_back
            rows[source >= 0] = index[source[source >= 0]]
        return found

    def counted_twice(self, period: int, levels: Floats) -> Floats:
        """The factor of each level that its index is about to repeat: 1, except after one year.

        With no index, a level has followed the first year's peaks and troughs. Where it ends that
        year on the same side of the mean as the year began, what the two share is season. A trend
        leaves them on opposite sides.
        """
        matrix, factor = self._matrix, np.ones(levels.shape)
        for row, (length, index) in enumerate(self._indices, start=1):
            if period == length - 1:
                mean = ratio(matrix.demand[:length].sum(axis=0), matrix.live[:length].sum(axis=0))
                end, start = ratio(levels[:, row], mean, 1), index[: max(length // 12, 1)]
                factor[:, row] = np.clip(start.mean(axis=0), np.minimum(end, 1), np.maximum(end, 1))
        return factor


def _learn(matrix: AlignedDemand, length: int) -> tuple[Floats, Floats, Floats]:
    demand = matrix.demand
    on_sale = matrix.live & np.maximum.accumulate(demand > 0)
    periods, total = _centred_sum(on_sale, length), _centred_sum(demand, length)
    mean = ratio(total, periods, 0) * on_sale
    # One sale of a slow mover says little about its season, so its index is held near a prior.
    sale_size = ratio(_centred_sum(np.square(demand), length), total, 0)
    zero_share = 1 - ratio(_centred_sum(demand > 0, length), periods, 1)
    prior_weight = _PRIOR_SALES * sale_size * zero_share * on_sale

    def index(sold: Floats, usual: Floats, weight: Floats, prior: Floats | float) -> Floats:
        """NaN where nothing is known of that time of year."""
        sold, usual = _over_years(sold, length), _over_years(usual, length)
        return np.maximum(ratio(sold + weight * prior, usual + weight), _SMALLEST_INDEX)

    # Large items tell more about the catalogue's season, but must not drown the rest.
    say = ratio(1, np.sqrt(mean), 0)

    def pooled(values: Floats) -> Floats:
        return (say * values).sum(axis=1, keepdims=True)

    pooled_weight = ratio(pooled(prior_weight * say * mean), pooled(mean), 0)
    shared = np.nan_to_num(index(pooled(demand), pooled(mean), pooled_weight, 1), nan=1)
    width = min(max(2, length // 10), length // 2)
    nearby, nearby_periods = (
        _centred_sum(_centred_sum(each, width), width) / width for each in (demand, on_sale)
    )
    own = index(demand, mean, prior_weight, shared)
    smooth = index(nearby, nearby_periods * mean, prior_weight, 1)
    is_new = np.isnan(own)
    return shared, np.where(is_new, shared, own), np.where(is_new, shared, smooth)


def _centred_sum(values: np.ndarray, length: int) -> Floats:
    """Over `length` periods around each. With an even length, the two ends count half."""
    margin, count = length // 2, len(values)
    running = np.pad(values.astype(float, copy=False), ((margin + 1, margin), (0, 0)))
    np.cumsum(running, axis=0, out=running)

    def within(reach: int) -> Floats:
        return running[margin + reach + 1 :][:count] - running[margin - reach :][:count]

    return (within(margin) + within((length - 1) // 2)) / 2


def _over_years(values: Floats, length: int) -> Floats:
    """Each period's value plus the fading values of the same time in earlier years."""
    kept = _KEPT_A_WEEK if length in _DAYS_IN_A_WEEK else _KEPT_A_YEAR
    total = values.copy()
    for start in range(length, len(total), length):
        year = total[start : start + length]
        year += kept * total[start - length : start - length + len(year)]
    return total
