"""Items that start to sell, stop, or come back."""

import numpy as np
from scipy.special import gammaln

from orderupto.advice.arithmetic import Flags, ratio
from orderupto.advice.forecasting.record import DemandRecord, year_lengths
from orderupto.declaration import Floats, Integers

_UNLIKELY, _UNLIKELY_START = 0.01, 0.001  # a false start costs more: it discards the history
_SHORTEST_STOP = 4  # weeks of daily data, or periods of any other; twice that for weekly data


class LifeCycle:
    """Follows the periods in which each item sold anything.

    An item has stopped when it has been silent for some weeks, and its share of periods with a
    sale makes that unlikely. When sales then come too densely for the silence to have been
    chance, the item's history restarts at the first of them. So does that of an item which was
    listed long before its launch.
    """

    def __init__(self, record: DemandRecord) -> None:
        self._record = record
        count = len(record.start)
        year = max(year_lengths(record.season_lengths), default=0)
        self.shortest_stop = _SHORTEST_STOP * (2 if year == 52 else max(year // 52, 1))
        self.sales, self.periods, self.silence = np.zeros((3, count), int)
        self._chance_of_silence = np.ones(count)
        self._slept, self._woke_at, self._sales_since = np.zeros((3, count), int)

    @property
    def share_sold(self) -> Floats:
        return ratio(self.sales, self.periods, 0)

    @property
    def is_oddly_silent(self) -> Flags:
        return (self._chance_of_silence < _UNLIKELY) & (self.sales > 0)

    @property
    def has_stopped(self) -> Flags:
        return self.is_oddly_silent & (self.silence >= self.shortest_stop)

    @property
    def periods_awake(self) -> Integers:
        """Since a sale ended a long silence, while that may still be chance; otherwise 0."""
        return (self._record.period + 1 - self._woke_at) * (self._slept > 0)

    @property
    def is_resting(self) -> Flags:
        """In an unlikely silence, or just after a long one."""
        awake = self.periods_awake
        return self.is_oddly_silent | ((awake > 0) & (awake < self.shortest_stop))

    def add(self) -> None:
        """Take the record's latest period."""
        record = self._record
        sold, silent = record.seen & (record.latest > 0), record.seen & (record.latest == 0)
        waking = sold & (self.has_stopped | (self.sales == 0))
        waking &= self.silence >= self.shortest_stop
        self._slept[waking], self._woke_at[waking] = self.silence[waking], record.period
        self._sales_since = self._sales_since * ~waking + sold

        # The chance of one more empty period, given all so far (Jeffreys's prior).
        chance = (self.periods - self.sales + 0.5) / (self.periods + 1)
        self._chance_of_silence *= np.where(silent, chance, 1)
        self._chance_of_silence[sold] = 1
        self.silence = self.silence * ~sold + silent
        self.sales, self.periods = self.sales + sold, self.periods + record.seen

        awake = record.period + 1 - self._woke_at
        started = sold & (awake <= self._slept)
        started[started] = (
            _chance_of_cluster(self._sales_since[started], awake[started], self._slept[started])
            < _UNLIKELY_START
        )
        record.restart(started, self._woke_at)
        self.sales[started], self.periods[started] = self._sales_since[started], awake[started]
        self._slept[started] = 0


def _chance_of_cluster(sales: Integers, awake: Integers, slept: Integers) -> Floats:
    """That the sales before the latest would all fall in the last `awake` periods by chance."""

    def log_ways(periods: Integers) -> Floats:
        return gammaln(periods) - gammaln(periods - sales + 1)

    return np.exp(log_ways(awake) - log_ways(awake + slept))
