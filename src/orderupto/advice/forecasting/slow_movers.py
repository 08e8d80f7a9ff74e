"""What a catalogue's slow movers tell about each other."""

import numpy as np

from orderupto.advice.forecasting.record import DemandRecord
from orderupto.declaration import Floats

_SLOW_BELOW = 0.6  # share of periods with any demand
FEWEST_TO_POOL = 6
_LEAST_TRUE_SPREAD = 0.1  # of the variance between items; its estimate can fall below 0


class RegressionToTheMean:
    """A level that rests on a few sales is partly luck, which will not last.

    Each slow mover is drawn towards their mean by the share of their differences that chance
    explains (empirical Bayes, for lognormal levels). None moves by more than its standard error,
    so an item that is truly unlike the rest stays so.
    """

    def __init__(self, record: DemandRecord, alpha: float) -> None:
        self._record = record
        self._mean, self._mean_square = record.smoothed(alpha), record.smoothed(alpha)
        self._squared_weights = record.smoothed(1 - (1 - alpha) ** 2)

    def factor(self, share_sold: Floats) -> Floats:
        """Take the record's latest period. Returns what to multiply each item's level by."""
        demand, live = self._record.latest, self._record.live
        mean, mean_square = self._mean.add(demand, live), self._mean_square.add(demand**2, live)
        self._squared_weights.add(live)
        factor = np.ones(len(demand))
        pool = live & (share_sold < _SLOW_BELOW) & (mean**2 > 1e-12 * mean_square)
        if pool.sum() >= FEWEST_TO_POOL:
            periods = self._mean.weight[pool] ** 2 / self._squared_weights.total[pool]
            chance = np.maximum(mean_square[pool] / mean[pool] ** 2 - 1, 1e-9) / periods
            logs = np.log(mean[pool])
            spread = max(logs.var() - chance.mean(), _LEAST_TRUE_SPREAD * logs.var())
            shift = chance / (chance + spread) * (logs.mean() + spread / 2 - logs)
            factor[pool] = np.exp(np.clip(shift, -np.sqrt(chance), np.sqrt(chance)))
        return factor
