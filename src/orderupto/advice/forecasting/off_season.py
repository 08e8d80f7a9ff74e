"""Items that sell only in their season, such as paddling pools.

A level times a seasonal index fails for them, because the level dies away between seasons. Their
forecast is the mean of the same periods in the last two years.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orderupto.advice.arithmetic import Flags, ratio
from orderupto.advice.forecasting.record import DemandRecord, year_lengths
from orderupto.declaration import Floats, Integers

_QUIET_SHARE = 0.025  # of a year's demand, in its quietest quarter
_LEAST_UNITS = 10  # sold in the same periods of both years
_SD_OF_NEXT_YEAR = 1.5**0.5  # its own noise, and that of a mean of two years


@dataclass(frozen=True)
class SeasonOnly:
    """The forecasts of some `items`. A demand's variance is `dispersion` times its mean."""

    items: Integers
    path: Floats
    dispersion: Floats
    is_early: Flags  # selling now, where the year before was quiet


class OffSeason:
    def __init__(self, record: DemandRecord) -> None:
        self._record = record
        years = year_lengths(record.season_lengths)
        self._candidates = {year: np.zeros(len(record.start), bool) for year in years if year >= 4}

    def forecasts(self, horizon: int, is_resting: Flags) -> Iterator[SeasonOnly]:
        """For the items whose last two years are alike, if they have a quiet quarter.

        A shorter break, such as a school's holidays, counts only while it lasts.
        """
        record = self._record
        for year in self._candidates:
            overlap = record.period + 1 - year
            if overlap < 1:
                continue
            if (overlap - 1) % _month(year) == 0:  # a search of all items is slow
                both = sum(self._two_years(record.demand, year, slice(None)))
                self._candidates[year] = _has_quiet_quarter(np.asarray(both))
            rested = record.demand[max(overlap - _month(year), 0) : overlap].min(axis=0) == 0
            items = np.flatnonzero(self._candidates[year] | (is_resting & rested))
            if len(items) and overlap >= year // 2:
                yield self._forecast(items, year, min(overlap, year), horizon)

    def _forecast(self, items: Integers, year: int, overlap: int, horizon: int) -> SeasonOnly:
        record, month = self._record, _month(year)
        last, before = self._two_years(record.demand, year, items)
        repeats = _repeats(last[-overlap:], before[-overlap:])
        items, last, before = items[repeats], last[:, repeats], before[:, repeats]
        # So much is added to both sides of the ratio of this month to last year's.
        prior = month / 2 * ratio(np.square(last).sum(axis=0), last.sum(axis=0), 0)
        now, then = last[-month:].sum(axis=0), before[-month:].sum(axis=0)
        years = 1 + self._two_years(record.on_sale, year, items)[1]
        path = ((last + before) / years)[np.arange(horizon) % year] * (now + prior) / (then + prior)
        last, before = last[-overlap:], before[-overlap:]
        dispersion = np.square(last - before).sum(axis=0) / (last + before).sum(axis=0)
        is_back = (now > 0) | (then < 1.5 * prior) | (month == 1)
        return SeasonOnly(
            items[is_back],
            path[:, is_back],
            _SD_OF_NEXT_YEAR**2 * dispersion[is_back],
            (now > 2 * then + prior / 4)[is_back],
        )

    def _two_years(
        self, values: np.ndarray, year: int, items: Integers | slice
    ) -> tuple[Floats, Floats]:
        """The last year's rows, and those of the year before with 0 before the history."""
        end = self._record.period + 1
        rows = values[max(end - 2 * year, 0) : end, items]
        if len(rows) < 2 * year:
            rows = np.pad(rows, ((2 * year - len(rows), 0), (0, 0)))
        return rows[year:], rows[:year]


def _month(year: int) -> int:
    return max(year // 12, 1)


def _has_quiet_quarter(demand: Floats) -> Flags:
    quarter = len(demand) // 4
    running = np.concatenate([demand, demand[:quarter]]).cumsum(axis=0)
    return (running[quarter:] - running[:-quarter]).min(axis=0) < _QUIET_SHARE * demand.sum(axis=0)


def _repeats(last: Floats, before: Floats) -> Flags:
    """Whether two years are more alike than a slow mover's would be by chance."""
    shared = np.minimum(last, before)
    last, before = last - last.mean(axis=0), before - before.mean(axis=0)
    spread = np.sqrt(np.square(last).sum(axis=0) * np.square(before).sum(axis=0))
    correlation = ratio((last * before).sum(axis=0), spread, 0)
    # Large sales can share a period by chance, so the fewer they are, the closer they must match.
    units = shared.sum(axis=0)
    periods = ratio(units * units, np.square(shared).sum(axis=0), 0)
    return (correlation > np.interp(periods, [1, 5], [0.95, 0.5])) & (units >= _LEAST_UNITS)
