"""Sales that have moved to a far different level, so that the earlier ones no longer count."""

import numpy as np

from orderupto.advice.arithmetic import Flags
from orderupto.advice.forecasting.record import DemandRecord, year_lengths
from orderupto.declaration import Floats, Integers

_TIMES = 3
_SMALL_COUNT = 5  # units; 7 and then 1, 1 is no fall
_LONGEST_OPENING, _SURE_AFTER = 4, 3  # periods
_MOST = 0.7  # of the periods; a shop may be shut on two days of seven


def since_the_opening(record: DemandRecord) -> tuple[Integers, Integers]:
    """For how many periods each item has sold far less, and far more, than in its first few.

    After 600, 300, 20, 25 that is 2 and 0. After 5, 20, 90, 100, 110 it is 0 and 3.
    """
    length = record.period + 1 - record.start
    less, more = np.zeros((2, len(length)), int)
    items = np.flatnonzero(record.seen & (length > 1) & (length <= _LONGEST_OPENING + _SURE_AFTER))
    for count in np.unique(length[items]):
        group = items[length[items] == count]
        rows = record.demand[record.period + 1 - count : record.period + 1, group]
        for split in range(1, min(count, _LONGEST_OPENING + 1)):
            opening, since = rows[:split], rows[split:]
            # Too little stock can be mended by the next order, so a fall is believed sooner.
            times = _TIMES if len(since) > 1 else _TIMES**2
            less[group[_is_above(opening, since, times) & since.all(axis=0)]] = len(since)
            if len(since) >= _SURE_AFTER:
                more[group[_is_above(since, opening, _TIMES)]] = len(since)
    return less, more


def has_collapsed(record: DemandRecord, periods: int) -> Flags:
    """Whether each of the last so many periods sold far less than most of those before them.

    A fall that also came a year earlier is a season.
    """
    end = record.period + 1
    if end < 2 * periods:
        return np.zeros(len(record.start), bool)
    largest = record.demand[end - periods : end].max(axis=0)
    limit = _TIMES * np.maximum(largest, _SMALL_COUNT)
    found = (record.demand[end - 2 * periods : end - periods] > limit).mean(axis=0) >= _MOST
    for year in year_lengths(record.season_lengths):
        if end - year >= periods:
            then = record.demand[end - year - periods : end - year]
            found &= (then.mean(axis=0) > limit / 2) | ~record.on_sale[end - year - periods]
    return found & (largest > 0) & (record.start <= end - 2 * periods)


def _is_above(high: Floats, low: Floats, times: int) -> Flags:
    """In every period, and so many times on average."""
    is_far = high.mean(axis=0) > times * np.maximum(low.mean(axis=0), _SMALL_COUNT)
    return is_far & (high.min(axis=0) > low.max(axis=0))
