"""From a forecast and the costs to levels of stock. Every function works item by item."""

import numpy as np
from scipy.special import ndtr, ndtri

from orderupto.advice.arithmetic import ratio
from orderupto.declaration import Floats, Integers

_MOST_SKEWED = 3  # sd over mean; beyond it the approximation of the gamma quantile fails
_NEWTON_STEPS = 8
# In the band, the costs of shares nearer to 0 or 1 than this are lost to rounding.
_MOST_LOPSIDED = 1e-6


def quantile(mean: Floats, sd: Floats, z: Floats | float) -> Floats:
    """Of gamma-distributed demand, at the normal score `z` (Wilson and Hilferty's cube).

    It is the normal mean + z sd for a fast mover, and skewed as a slow mover's demand is.

    >>> quantile(np.array([1000.0, 1.0]), np.array([10.0, 1.0]), ndtri(0.95)).round(1)
    array([1016.5,    3. ])
    """
    skew = np.minimum(ratio(sd, mean, _MOST_SKEWED), _MOST_SKEWED)
    root = np.maximum(1 - skew * skew / 9 + z * skew / 3, 0)
    return np.maximum(mean + sd * ratio(root * root * root - 1, skew, 0), 0)


def band(area: Floats, service: Floats) -> tuple[Floats, Floats]:
    """How far below and above the newsvendor level to let the position roam, in sd.

    A position spread evenly over a band costs the mean of the newsvendor cost C over it, plus
    A / width for pushing it back in: by set-ups, or by overtime and idle time. At the best ends C
    equals that sum. `area` is A / ((h + b) sd²), and `service` is b / (h + b).

    With little uncertainty the width is the economic order quantity, here √(2 × 900 / 0.25):

    >>> [float(end.round()) for end in band(np.array(900.0), np.array(0.5))]
    [42.0, 42.0]
    """
    service = np.clip(service, _MOST_LOPSIDED, 1 - _MOST_LOPSIDED)
    area = area + 1e-6  # at 0 the two ends meet, where the slope is 0
    z, width = ndtri(service), np.sqrt(2 * area / (service * (1 - service)))
    ends = z + np.array([-(1 - service) * width - 0.5, service * width + 0.5])
    for _ in range(_NEWTON_STEPS):
        slope = ndtr(ends) - service
        cost = _density(ends) + ends * slope
        integral = (ends * cost + slope) / 2
        mean_cost = (area + integral[1] - integral[0]) / (ends[1] - ends[0])
        ends = ends - (cost - mean_cost) / slope
    return z - ends[0], ends[1] - z


def projected_stock(
    stock: Floats, under_way: Floats, path: Floats, variance: Floats, lead_times: Integers
) -> Floats:
    """The stock expected just before a new order arrives, when unmet demand is lost.

    Each period adds what is due, takes away demand with the mean in `path` and its share of the
    lead time's `variance`, and cuts the result off at 0.
    """
    projected, spread = stock, np.zeros(len(stock))
    for ahead, (due, demand) in enumerate(zip(under_way, path, strict=False), start=1):
        mean, sd = projected + due - demand, np.sqrt(spread + variance[ahead - 1])
        z = np.clip(ratio(mean, sd, 0), -30, 30)
        in_stock, edge = np.where(sd > 0, ndtr(z), mean > 0), sd * _density(z)
        left = mean * in_stock + edge
        spread = np.maximum((mean * mean + sd * sd) * in_stock + mean * edge - left * left, 0)
        projected = np.where(ahead < lead_times, left, projected)
    return projected


def _density(z: Floats) -> Floats:
    return np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
