"""How wrong a forecast has lately been, which is what safety stock has to cover."""

import numpy as np

from orderupto.advice.arithmetic import ratio
from orderupto.advice.forecasting.record import DemandRecord
from orderupto.advice.forecasting.slow_movers import FEWEST_TO_POOL
from orderupto.declaration import Floats, Integers

FAR = 12  # periods ahead; errors are measured here and one period ahead, for the intervals
COMMON_SPAN = 3  # items pool their errors over so many periods, whatever their lead times
SD_PER_MEAN_ERROR = 1.25  # √(π/2), as for a normal distribution
_ALPHA = 0.05
_LONGEST_QUICK_SEASON, _FIRST_SEASON_WEIGHT = 26, 0.2
_LEAST_FROM_SINGLE_PERIODS = 0.2
_SD_PER_SALE = 0.75  # of the compound Poisson sd, which with the gamma's skew is too much
_FLOOR = 0.1  # of mean demand, added to a forecast's size, since one near 0 can still be wrong
_MOST_POOLED = 0.5


class Uncertainty:
    """The standard deviation of each item's demand over its lead time, about the forecast."""

    def __init__(self, record: DemandRecord, lead_times: Integers) -> None:
        self._record, self._lead_times = record, lead_times
        self._near, self._far, self._common = (
            _RecentErrors(record, np.full_like(lead_times, ahead))
            for ahead in (1, FAR, COMMON_SPAN)
        )
        self._lead = _RecentErrors(record, lead_times)
        self._mean, self._sale_size, self._zero_share = (record.smoothed(_ALPHA) for _ in range(3))
        self._total = np.zeros(len(lead_times))

    def add(self, path: Floats, level: Floats) -> tuple[Floats, Floats, Floats]:
        """Take this period's forecast. Returns that sd, and those 1 and FAR periods ahead."""
        demand, live, seen = self._record.latest, self._record.live, self._record.seen
        spans, total = self._lead_times, self._total + demand
        self._total = total
        mean = self._mean.add(demand, live)
        lead_demand, common_demand = lead_sum(path, spans), path[:COMMON_SPAN].sum(axis=0)
        floor = _FLOOR * mean

        # These four are for a forecast of 1 a period.
        near = self._near.add(demand, path[0], path[0] + floor)
        far = self._far.add(demand, path[FAR - 1], path[FAR - 1] + floor)
        lead = self._lead.add(total, total + lead_demand, lead_demand / spans + floor)
        common = self._common.add(total, total + common_demand, common_demand / COMMON_SPAN + floor)
        near = np.where(self._near.count > 0, near, self._record.first_spread * np.sqrt(level))

        sd = np.sqrt(lead_demand / spans + floor) * _steadied(lead, self._lead.count, spans, near)
        # A few errors can be near 0 by chance, which would make the factor below explode.
        common = np.maximum(common, _steadied(common, self._common.count, COMMON_SPAN, near) / 2)
        sd *= _shrinkage(common * np.sqrt(mean), mean, self._common.count * live)
        near, far = np.sqrt(level + floor) * [near, far]

        # A slow mover's errors are mostly zeros. The size of its sales says more, and sooner.
        sale_size = self._sale_size.add(seen * demand * demand, seen * demand)
        by_sales = _SD_PER_SALE * np.sqrt(lead_demand * np.maximum(sale_size - mean, 0))
        zero_share = self._zero_share.add(seen & (demand == 0), seen)
        return (1 - zero_share) * sd + zero_share * by_sales, near, far


class Delayed:
    """Keeps each item's values until its own number of periods has passed."""

    def __init__(self, delays: Integers, periods: int) -> None:
        self._delays = np.minimum(delays, periods)
        self._is_uniform = not np.ptp(self._delays)
        self._period = 0
        self._kept = np.empty(0)

    def swap(self, latest: Floats) -> Floats:
        """Take this period's values and return those that are due. Items are the last axis."""
        if not self._period:
            self._kept = np.zeros((self._delays.max(), *latest.shape))
        period, self._period = self._period, self._period + 1
        if self._is_uniform:  # the same, only faster
            slot = period % len(self._kept)
            due, self._kept[slot] = self._kept[slot].copy(), latest
            return due
        slots = period % self._delays
        by_item, items = np.moveaxis(self._kept, -1, 0), np.arange(len(slots))
        due, by_item[items, slots] = by_item[items, slots], np.moveaxis(latest, -1, 0)
        return np.ascontiguousarray(np.moveaxis(due, 0, -1))


def error_weight(record: DemandRecord, ahead: Integers) -> Floats:
    """How much the error of a forecast from so many periods ago counts; 0 if none was made.

    Errors from before an item's season was known count less. After a long season they have faded.
    """
    season = max((n for n in record.season_lengths if n <= _LONGEST_QUICK_SEASON), default=0)
    age_then = record.period - ahead - record.first_forecast
    weight = np.where(age_then < season, _FIRST_SEASON_WEIGHT, 1)
    return weight * (record.seen & (age_then >= 0))


def lead_sum(path: Floats, lead_times: Integers) -> Floats:
    """The sum of each item's first `lead_times` rows, along the second-last axis."""
    rows = np.arange(lead_times.max())
    if lead_times.min() == len(rows):  # the same, only faster
        return path[..., : len(rows), :].sum(axis=-2)
    return (path[..., : len(rows), :] * (rows[:, None] < lead_times)).sum(axis=-2)


class _RecentErrors:
    """The sd of forecasts made so many periods `ahead`, over the square root of their size.

    As with counts, errors are taken to grow with that root, in a season and in a trend alike.
    It comes from the mean absolute error, which one promotion upsets less than the squared one.
    """

    def __init__(self, record: DemandRecord, ahead: Integers) -> None:
        self._record, self._ahead = record, ahead
        self._forecasts = Delayed(ahead, len(record.demand))
        self._error = record.smoothed(_ALPHA)
        self.count = np.zeros(len(ahead))  # of errors, with the old ones faded

    def add(self, actual: Floats, forecast: Floats, size: Floats) -> Floats:
        """Score the forecast that is due against `actual`, and keep the new one."""
        due, size = self._forecasts.swap(np.array([forecast, size]))
        known = error_weight(self._record, self._ahead)
        self.count = (1 - _ALPHA) * self.count * ~self._record.restarted + (known > 0)
        error = known * np.abs(actual - due)
        return SD_PER_MEAN_ERROR * self._error.add(error, known * np.sqrt(size))


def _steadied(sd: Floats, count: Floats, spans: Integers | int, near_sd: Floats) -> Floats:
    """Errors over several periods overlap and are few, so those of single periods help out."""
    trust = (1 - _LEAST_FROM_SINGLE_PERIODS) * count / (count + spans)
    return trust * sd + (1 - trust) * np.sqrt(spans) * near_sd


def _shrinkage(sd: Floats, mean: Floats, count: Floats) -> Floats:
    """The factor that moves each `sd` towards that of the catalogue's items of the same size.

    Those lie about a line of log sd against log mean. An item moves further, the fewer errors it
    has (`count`) and the closer the others lie to the line.
    """
    factor = np.ones(len(sd))
    pool = (count > 0) & (mean > 0) & (sd > 1e-3 * mean)
    if pool.sum() >= FEWEST_TO_POOL:
        size, spread = (logs - logs.mean() for logs in (np.log(mean[pool]), np.log(sd[pool])))
        gap = size * ratio((size * spread).sum(), (size * size).sum() + 1e-9) - spread
        chance_variance = 2 / 3 / count[pool]  # of the log of a mean of so many absolute errors
        factor[pool] = np.exp(np.minimum(ratio(chance_variance, gap.var(), 0), _MOST_POOLED) * gap)
    return factor
