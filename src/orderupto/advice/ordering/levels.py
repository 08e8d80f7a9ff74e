"""From a forecast and the costs to levels of stock. Every function works item by item."""

import numpy as np
from scipy.special import ndtr, ndtri

from orderupto.advice.arithmetic import ratio
from orderupto.declaration import Floats, Integers
from orderupto.models.normal import density

_MOST_SKEWED = 3  # sd over mean; beyond it the approximation of the gamma quantile fails
_NEWTON_STEPS, _HALVINGS = 8, 14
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


def cycle_level(means: Floats, sds: Floats, weights: Floats, aim: Floats) -> Floats:
    """The level that covers gamma demands, one in each row, with the weighted mean chance `aim`.

    Here 6 of 7 days are safe, and the seventh needs an even chance:

    >>> means, sds = 100.0 * np.arange(1, 8)[:, None], np.ones((7, 1))
    >>> cycle_level(means, sds, sds / 7, np.array([6.5 / 7])).round()
    array([700.])
    """
    each = quantile(means, sds, ndtri(aim))
    low, high = each.min(axis=0), each.max(axis=0)
    sds = np.maximum(sds, 1e-9 * high + 1e-100)
    skew = np.clip(ratio(sds, means, _MOST_SKEWED), 1e-6, _MOST_SKEWED)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        root = np.cbrt(1 + skew * (middle - means) / sds)  # `quantile`, solved for z
        is_enough = (weights * ndtr((root - 1) * 3 / skew + skew / 3)).sum(axis=0) >= aim
        low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)
    return high


def lot_slack(lot: Floats, sd: Floats, z: Floats) -> Floats:
    """How far below the newsvendor level to order a `lot`, for the same chance of a shortage.

    The position is spread evenly over the lot's width, and errors are normal. The slack is half
    of a small lot, and tends to the share 1 − Φ(z) of a large one.

    >>> lot_slack(np.array([2.0, 1000.0]), np.array([100.0, 1e-6]), ndtri(0.9)).round()
    array([  1., 100.])
    """
    sd = np.maximum(sd, 1e-4 * lot)
    width = np.maximum(ratio(lot, sd, 0), 1e-4)
    allowed = width * ndtr(-z)
    point = np.minimum(z, -allowed)  # near the answer for a large lot
    point = np.maximum(point, z - width / 2)
    for _ in range(_NEWTON_STEPS):  # on the log of the shortage, which is concave
        ends = np.array([point, point + width])
        beyond = ndtr(-ends)
        shortage = np.subtract(*(density(ends) - ends * beyond))
        point = point + np.log(shortage / allowed) * shortage / (beyond[0] - beyond[1])
    return (z - point) * sd * (lot > 0)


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
        cost = density(ends) + ends * slope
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
        in_stock, edge = np.where(sd > 0, ndtr(z), mean > 0), sd * density(z)
        left = mean * in_stock + edge
        spread = np.maximum((mean * mean + sd * sd) * in_stock + mean * edge - left * left, 0)
        # Normal demand can be negative, but stock does not grow by itself.
        projected = np.where(ahead < lead_times, np.clip(left, 0, projected + due), projected)
    return projected
